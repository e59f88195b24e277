"""Tables with a row for each of the dataset's rows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from roundlot.core.sqltext import literal
from roundlot.ingest.formats.delimited import Delimited
from roundlot.ingest.formats.sheet import Exact, Sheet, cell_at, is_blank
from roundlot.ingest.job import Job, listed
from roundlot.ingest.refusals import quoted, refuse
from roundlot.ingest.staging import ASK, NUMERIC_KINDS, Column, Staged, figure_of, spool
from roundlot.ingest.tables.body import Body
from roundlot.ingest.tables.headers import Header, find_header, require
from roundlot.ingest.tables.synonyms import heading

_STATUS = re.compile("(payment|settlement|transaction|trade|deal)?(status|state)(code)?")


def long_header(sheet: Sheet, job: Job) -> Header:
    needed = [field.name for field in job.dataset.fields if not field.optional]
    if job.dataset.name == "fx_quotes":
        needed.append("rate")
    if job.dataset.name == "curve_quotes":
        needed = list(dict.fromkeys([*needed, "tenor", "rate"]))
    if job.implies_index_tenor:
        needed.remove("index_tenor")
    quoted_both_ways = ["bid", "ask"] if figure_of(job.dataset) in ("rate", "value") else []
    return find_header(sheet, job, [*job.dataset.columns, *quoted_both_ways], needed)


def shift_of(column: str, job: Job) -> int | None:
    """The power of ten that the layout gives a column."""
    scales = job.layout.scale
    bare = scales.get("*") if column == job.dataset.control_total else None
    scale = scales.get(column, bare)
    return None if scale is None else scale.adjusted()


def as_number(cell: str) -> str:
    """Spell a stored number with an exponent, which no thousands mark can be mistaken for."""
    if type(cell) is not Exact or "e" in cell or "E" in cell or not cell.rstrip("%")[-1].isdigit():
        return cell
    return f"{cell[:-1]}e0%" if cell.endswith("%") else f"{cell}e0"


def stage_long(sheet: Sheet, header: Header, job: Job, directly: bool) -> Staged:
    require(header, sheet, job)
    places = dict(header.places)
    if "bid" in places:
        figure = str(figure_of(job.dataset))
        places[figure], places[figure + ASK] = places.pop("bid"), places.pop("ask")
        job.assume(figure, "the mean of bid and ask")
    columns = _columns(places, header, job)
    body = Body(sheet, header, job)
    filtered = job.layout.only or job.layout.first_row
    scan = sheet.scan(header.row, len(header.cells)) if directly and not filtered else None
    if scan and (scan.certain or _ends_in_data(sheet, body, header.row + scan.rows)):
        body.check_titles()
        for name, place in places.items():
            columns[name] = replace(columns[name], type=scan.types[place])
        part = literal(sheet.part) if sheet.part else "null"
        sql, *samples = (
            f"(select *, {part}::varchar as source_part from {rows})"
            for rows in (scan.sql, *scan.samples)
        )
        blank = " and ".join(f"c{place} is null" for place in places.values())
        return Staged(
            sql,
            columns,
            scan.rows,
            sheet.separator,
            certain=scan.certain,
            samples=tuple(samples),
            blank=blank if scan.certain and blank else "false",
        )
    numeric = {field.name for field in job.dataset.fields if field.kind in NUMERIC_KINDS}
    figures = {place for name, place in places.items() if name.removesuffix(ASK) in numeric}
    read = sorted(set(places.values()))
    sql, rows = spool(job, [f"c{place}" for place in read], _records(body, read, figures))
    return Staged(sql, columns, rows, sheet.separator)


def _columns(places: dict[str, int], header: Header, job: Job) -> dict[str, Column]:
    kinds = {field.name: field.kind for field in job.dataset.fields}
    constants = {name: text for name, text in job.layout.constants.items() if name in kinds}
    columns = {}
    for name, place in places.items():
        title = header.cells[place].strip()
        said, shift = heading(title), shift_of(name.removesuffix(ASK), job)
        if kinds[name.removesuffix(ASK)] not in NUMERIC_KINDS:
            shift = 0
        elif shift is None:
            # Forward points and a series' values have units of their own.
            shift = 0 if name == "points" or (name == "value" and said.shift > 2) else said.shift
        if shift:
            job.assume("scale", f"{name} is multiplied by {10**shift:,}")
        if said.currency and name in ("amount", "principal") and "currency" not in places:
            constants.setdefault("currency", said.currency)
        if title != name:
            job.assume("columns", f"{name} from {quoted(title)}")
        columns[name] = Column(f"c{place}", title, shift=shift, utc=said.utc)
    for name, text in constants.items():
        if name in places:
            advice = job.advice(f'columns = {{ {name} = "" }}, or remove the constant,')
            raise refuse(f"It has a column for {name}, and its layout has a constant. {advice}")
        job.assume("constants", f"{name} is {quoted(text)}")
        columns[name] = Column(f"({literal(text)}::varchar)", name)
    unread = [cell for i, cell in enumerate(header.cells) if i not in places.values() and cell]
    if unread:
        job.assume("columns not read", listed([quoted(cell) for cell in unread]))
    status = [cell for cell in unread if _STATUS.fullmatch(heading(cell).name)]
    if status and job.dataset.name in ("payments", "trades") and not job.layout.only:
        advice = job.advice(f'only = {{ {quoted(status[0])} = "ITS VALUE" }}')
        job.warn(f"Every row counts, whatever its {quoted(status[0])}, even if rejected. {advice}")
    return columns


def _ends_in_data(sheet: Sheet, body: Body, last_row: int) -> bool:
    """Whether no row in sight, at either end, is of a sort that only `Body.rows` can set aside."""
    assert isinstance(sheet, Delimited)
    header, last = body.header, sheet.last_rows()
    # Every text passes for a bank, so a stray row in a list of banks would not fail to parse.
    if body.job.dataset.name == "banks" or not last or is_blank(last[-1]):
        return False
    if body.is_note(last[-1], after_gap=True) or any("\n" in cell for cell in header.cells):
        return False
    body.check_ending(last_row, last[-1])
    return True


def _records(body: Body, read: list[int], figures: set[int]) -> Iterator[list[Any]]:
    short, part, width = [], body.sheet.part, max(read, default=0) + 1
    for row, cells in body.rows():
        if len(cells) < width:
            short.append(row)
            cells = [cell_at(cells, place) for place in range(width)]
        yield [row, part, *(as_number(cells[at]) if at in figures else cells[at] for at in read)]
    if short:
        body.job.warn(
            f"Some rows have fewer cells than the header: {len(short):,}, from row {short[0]}. "
            "Their last columns were taken as empty.",
            part,
        )
