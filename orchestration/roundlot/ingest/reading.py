"""From a user's file to typed Parquet, or to a refusal. Formats are known by content."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from roundlot.core.datasets import Dataset
from roundlot.core.datasets.trades import TRADES
from roundlot.ingest.formats.delimited import Delimited
from roundlot.ingest.formats.json_lines import json_sheets
from roundlot.ingest.formats.parquet import Parquet
from roundlot.ingest.formats.sheet import Sheet
from roundlot.ingest.formats.text import decode, opening
from roundlot.ingest.formats.unpacking import Part, unpack
from roundlot.ingest.histories import tidy_histories
from roundlot.ingest.job import Job, exactly
from roundlot.ingest.keys import make_keys_unique
from roundlot.ingest.messages.collecting import Messages, message_format
from roundlot.ingest.parsing import write_rows
from roundlot.ingest.refusals import MOST_SHOWN, Refusal, Refused, quoted, refuse
from roundlot.ingest.remedies import with_remedy
from roundlot.ingest.staging import Irregular, rewrite
from roundlot.ingest.tables.choosing import Stage, tables
from roundlot.ingest.tables.long import long_header
from roundlot.ingest.trade_reports.collecting import TradeReports
from roundlot.ingest.trade_reports.report_columns import write_trades
from roundlot.ingest.trade_reports.revisions import keep_first_repeats, keep_last_revisions
from roundlot.settings import Settings
from roundlot.settings.layouts import Layout

READER_VERSION = 3
"""Raise it when a change could read a file that was accepted before as other rows."""

_MESSAGES = "messages.parquet"
_DAMAGE = (
    duckdb.InvalidInputException,
    duckdb.ConversionException,
    duckdb.OutOfRangeException,
    duckdb.NotImplementedException,
    duckdb.SerializationException,
)


@dataclass
class Reading:
    rows: int
    total: Decimal | None
    """The sum of the dataset's control total."""
    assumptions: dict[str, str]
    warnings: list[str]


def reading_options(name: str, dataset: Dataset, settings: Settings) -> str:
    """All settings that can change how this file is read. If they change, read it again."""
    _, layout = settings.layout_for(name, dataset.name)
    keys = layout.model_dump_json(exclude_unset=True, exclude={"files"})
    market = settings.market
    shape = f"{dataset.name}({', '.join(dataset.columns)})"
    clock = market.timezone
    if market.day_opens:
        clock += f" {market.day_opens} {market.calendar} {market.extra_holidays}"
    return f"reader {READER_VERSION}; {shape}; {clock}; {market.currency}; {keys}"


def read_file(
    source: Path,
    name: str,
    dataset: Dataset,
    settings: Settings,
    target: Path,
    file_id: str,
    connection: duckdb.DuckDBPyConnection,
    messages_target: Path | None = None,
    is_frame: bool = False,
) -> Reading:
    """Write the rows in `source` to `target` as Parquet, or raise `Refused` and write nothing.

    `name` is the path that the user knows and that layouts match. The columns are the dataset's,
    then file_id, source_row and source_part. Rows are in no set order, and those from one line of
    a wide table share a source_row. If the file holds payment messages, all that they say is
    written to `messages_target`, to be weighed with other files'. So are the days that
    reports of trades are for. A file that `is_frame` has a caller's frame, to which none of
    the user's layouts applies.
    """
    labels, layout = ((), Layout()) if is_frame else settings.layout_for(name, dataset.name)
    with TemporaryDirectory(prefix=".reading-", dir=target.parent.absolute()) as scratch:
        job = Job(name, dataset, settings.market, layout, Path(scratch), connection, is_frame)
        for label in labels:
            job.assume("layout", label)
        attempt = partial(_read, source, file_id)
        try:
            path = attempt(job)
        except Refused as refused:
            size = sum(each.stat().st_size for each in (source, *job.scratch.iterdir()))
            raise with_remedy(refused, job, size, settings.layouts, attempt) from None
        rows, total = _totals(path, job)
        path.replace(target)
        if messages_target and (job.scratch / _MESSAGES).exists():
            (job.scratch / _MESSAGES).replace(messages_target)
    if not rows:
        job.warn("It holds no rows.")
    return Reading(rows, total, job.findings.assumptions(), job.findings.warnings())


def _read(source: Path, file_id: str, job: Job) -> Path:
    path = _combined(_read_parts(source, job, file_id), job)
    if job.dataset is TRADES:
        keep_last_revisions(path, job)
        keep_first_repeats(path, job)
    [(rows,)] = job.query(f"select count(*) from read_parquet({exactly(path)})")
    make_keys_unique(path, rows, job)
    return path


def _read_parts(source: Path, job: Job, file_id: str) -> list[Path]:
    """A Parquet file for each table. The refusals of all parts are raised together."""
    paths: list[Path] = []
    refusals: list[Refusal] = []
    count = 0
    collector: Messages | TradeReports = (TradeReports if job.dataset is TRADES else Messages)(job)
    with collector as messages:
        for part in unpack(source, job):
            try:
                start = opening(part, job) if part.kind == "text" else ""
                if kind := message_format(start):
                    messages.add(part, kind)
                else:
                    paths += _read_tables(part, start, job, file_id)
            except Refused as refused:
                refusals += refused.refusals[: MOST_SHOWN - len(refusals)]
                count += refused.count
    if refusals:
        raise Refused(refusals, count)
    if messages.seen:
        paths.append(messages.finish(file_id, job.scratch / _MESSAGES))
    if not paths:
        raise refuse("The archive holds no file to read.")
    return paths


def _read_tables(part: Part, start: str, job: Job, file_id: str) -> Iterator[Path]:
    sheets: list[Sheet] = []
    try:
        sheets = _sheets(part, start, job)
        for table_job, stage in tables(sheets, part.name, job):
            yield _write(stage, table_job, file_id)
    except Refused:
        job.doubts.sheets = job.doubts.sheets or sheets
        raise
    except duckdb.Error as error:
        machine = isinstance(error, duckdb.OutOfMemoryException | duckdb.InterruptException)
        if machine or "No space left" in str(error):
            raise
        if part.kind != "parquet" and not isinstance(error, _DAMAGE):
            raise
        fault = re.sub(r"""(['"])/.*?\1""", "it", str(error).splitlines()[0])
        raise refuse(
            f"It is cut short or damaged: {quoted(fault)}. Copy or export it again.", part=part.name
        ) from None


def _sheets(part: Part, start: str, job: Job) -> list[Sheet]:
    if part.kind == "parquet":
        job.assume("format", "Parquet")
        return [Parquet(part, job)]
    if part.kind == "workbook":
        from roundlot.ingest.formats.workbooks import worksheets

        job.assume("format", "workbook")
        return worksheets(part)
    if re.match(r'\{\s*["}]|\[\s*[{\]]', start):
        job.assume("format", "JSON")
        return json_sheets(part, start, job, lambda flat: not long_header(flat, job).missing)
    job.assume("format", "delimited text")
    return [Delimited(decode(part, job), part.name, job)]


def _write(stage: Stage, job: Job, file_id: str) -> Path:
    path, earlier = job.new_file(), job.findings.copy()
    write = write_trades if job.dataset is TRADES else write_rows
    try:
        write(stage(True), job, path, file_id)
    except Irregular:
        job.findings.restore(earlier)
        write(stage(False), job, path, file_id)
    tidy_histories(path, job)
    return path


def _combined(paths: list[Path], job: Job) -> Path:
    if len(paths) > 1:
        rewrite(paths[0], f"from read_parquet({exactly(*paths)})", job)
    return paths[0]


def _totals(path: Path, job: Job) -> tuple[int, Decimal | None]:
    total = f"sum({job.dataset.control_total})" if job.dataset.control_total else "null"
    [(rows, amount)] = job.query(f"select count(*), {total} from read_parquet({exactly(path)})")
    return rows, amount
