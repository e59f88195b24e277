"""From staged text to typed Parquet, in one pass of DuckDB that stops at the first bad value."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

import duckdb

from roundlot.core.datasets import Field, Kind
from roundlot.core.sqltext import identifier, literal
from roundlot.ingest.contract_dates import with_contract_dates
from roundlot.ingest.job import Job
from roundlot.ingest.keys import made_id
from roundlot.ingest.refusals import MOST_SHOWN, Refusal, Refused
from roundlot.ingest.rules import NEEDED_WHEN, rules_of
from roundlot.ingest.staging import ASK, NUMERIC_KINDS, PARQUET, Column, Irregular, Staged
from roundlot.ingest.tables.headers import DAY_FROM_TIME
from roundlot.ingest.values.business_day import settlement_day
from roundlot.ingest.values.currencies import currency_parser
from roundlot.ingest.values.dates import date_parsers
from roundlot.ingest.values.evidence import Evidence, Parser
from roundlot.ingest.values.floats import warn_of_coarse_floats
from roundlot.ingest.values.numbers import number_parsers
from roundlot.ingest.values.statuses import rate_type_parser, status_parser
from roundlot.ingest.values.words import MISSING, is_among, word_parser

_BAD_ROW = "a row does not fit"
_DATE_KINDS = (Kind.DATE, Kind.TIMESTAMP)


@dataclass(frozen=True)
class _Check:
    column: str
    failed: str
    reason: str
    of_rule: bool = False


def write_rows(staged: Staged, job: Job, path: Path, file_id: str) -> None:
    """Write the staged rows as the dataset's columns, or refuse all that are bad."""
    warn_of_coarse_floats(staged, job)
    staged = with_contract_dates(_as_text_where_needed(staged, job), job.dataset)
    try:
        with _in_any_order(job) if len(staged.samples) > 1 else nullcontext():
            written = _write(staged, job, path, file_id)
    except (Refused, duckdb.InvalidInputException, duckdb.ConversionException):
        if staged.certain:
            raise
        raise Irregular from None
    if written != staged.rows and not staged.certain:
        raise Irregular
    job.skip("with no value", staged.rows - written)


@contextmanager
def _in_any_order(job: Job) -> Iterator[None]:
    """DuckDB scans the pieces of a union side by side only when it need not keep their order."""
    [(before,)] = job.query("select current_setting('preserve_insertion_order')")
    job.query("set preserve_insertion_order = false")
    try:
        yield
    finally:
        job.query(f"set preserve_insertion_order = {before}")


def _write(staged: Staged, job: Job, path: Path, file_id: str) -> int:
    # An enum is written as text, without hashing every row.
    file = f"{literal(file_id)}::enum({literal(file_id)})"
    for thorough in (False, True):
        earlier = job.findings.copy()
        evidence = Evidence(staged, job, thorough)
        rows, checks = _typed(staged, _parsers(staged, evidence), job)
        stop = " ".join(f"when {check.failed} then error('{_BAD_ROW}')" for check in checks)
        try:
            [(written,)] = job.query(
                f"copy (select {_stored(staged, job)}, {file} as file_id, "
                f"case {stop or 'when false then 0'} else source_row end::bigint as source_row, "
                f"source_part from {rows}) to {literal(path)} "
                f"({PARQUET}, preserve_order {len(staged.samples) <= 1})"
            )
        except duckdb.InvalidInputException as error:
            if not str(error).endswith(_BAD_ROW):
                raise
            if evidence.complete:
                break
            job.findings.restore(earlier)
        else:
            return int(written)
    raise _refusals(rows, checks, staged, job) if staged.certain else Irregular


def _as_text_where_needed(staged: Staged, job: Job) -> Staged:
    """A Parquet column of another type than its field's is read from its text."""
    kinds = {field.name: field.kind for field in job.dataset.fields}
    columns = dict(staged.columns)
    for name, column in columns.items():
        kind, value = kinds[name.removesuffix(ASK)], column.sql
        dated = kind in _DATE_KINDS and column.type.startswith(("DATE", "TIMESTAMP"))
        if re.search(r"\]$|^(STRUCT|MAP|UNION)", column.type):
            reason = f"It has the type {column.type}. Expected one value in each row."
            raise Refused([Refusal(reason, column=column.header)])
        if column.type == "VARCHAR" or dated:
            continue
        if column.type == "BLOB":
            text = f"decode({value})"
        elif kind in NUMERIC_KINDS:
            continue
        elif column.type.startswith(("DOUBLE", "FLOAT", "DECIMAL")):
            # pandas turns whole numbers into floats when one is missing.
            text = f"nullif(regexp_replace({value}::varchar, '\\.0+$', ''), 'nan')"
        else:
            text = f"({value}::varchar)"
        columns[name] = replace(column, sql=text, type="VARCHAR")
    return replace(staged, columns=columns)


def _parsers(staged: Staged, evidence: Evidence) -> dict[str, Parser]:
    given: dict[str, tuple[Field, Column]] = {
        name: (field, staged.columns[name])
        for field in evidence.job.dataset.fields
        for name in (field.name, field.name + ASK)
        if name in staged.columns
    }
    parsers: dict[str, Parser] = {}
    doubts = []
    for decide, kinds in ((date_parsers, _DATE_KINDS), (number_parsers, NUMERIC_KINDS)):
        try:
            parsers |= decide(
                {n: pair for n, pair in given.items() if pair[0].kind in kinds}, evidence
            )
        except Refused as refused:
            doubts += refused.refusals
    if doubts:
        raise Refused(doubts)
    for name, (field, column) in given.items():
        if column.verbatim:
            parsers[name] = Parser(column.sql, "true", "")
        elif name == "status":
            parsers[name] = status_parser(field, column, evidence)
        elif name == "currency" and evidence.job.dataset.name == "trades":
            parsers[name] = currency_parser(field, column, evidence)
        elif name == "rate_type":
            parsers[name] = rate_type_parser(field, column, evidence)
        elif name not in parsers:
            parsers[name] = word_parser(field, column, evidence)
    return parsers


def _typed(staged: Staged, parsers: dict[str, Parser], job: Job) -> tuple[str, list[_Check]]:
    """A relation with the typed columns beside the staged ones, and the checks on its rows."""
    parsed, completed, checks = [], [], []
    for field in job.dataset.fields:
        own = [name for name in (field.name, field.name + ASK) if name in parsers]
        for name in own:
            parsed.append(f"{parsers[name].sql} as parsed_{name}")
            unread = f"case when parsed_{name} is null then not ({parsers[name].missing}) end"
            if parsers[name].expected:
                checks.append(_Check(name, unread, parsers[name].expected))
        value = f"parsed_{field.name}" if own else "null"
        if len(own) == 2:
            value = f"({value}::decimal(37,10) + {value}{ASK}) * 0.5"
        if default := staged.defaults.get(field.name) or _if_empty(field, parsers, job):
            value = f"coalesce({value}, {default})"
        completed.append((field, f"({value})::{field.sql_type}"))
        if not field.optional:
            absent = " or ".join(f"({parsers[name].missing})" for name in own) or "true"
            if needed := NEEDED_WHEN.get((job.dataset.name, field.name)):
                absent = f"({absent}) and {needed}"
            empty = f"case when {identifier(field.name)} is null then {absent} end"
            reason = f"is no value, and {field.name} needs one."
            checks.append(_Check(field.name, empty, reason, of_rule=not own))
    checks += [_Check(*rule, of_rule=True) for rule in rules_of(job.dataset)]
    skipped = staged.blank
    if job.dataset.name == "series" and not staged.reshaped and staged.certain:
        sides = (column for name, column in staged.columns.items() if name.startswith("value"))
        skipped = " or ".join(is_among(f"{column.sql}::varchar", MISSING) for column in sides)
    rows = f"(select {', '.join(['*', *parsed])} from {staged.sql} where not ({skipped}))"
    # A default can name another column, so those that have one come later.
    for turn in range(3):
        step = [
            f"{value} as {identifier(field.name)}"
            for field, value in completed
            if turn == (2 if field.name == "start_date" else field.name in DAY_FROM_TIME)
        ]
        rows = f"(select *, {', '.join(step)} from {rows})" if step else rows
    return rows, checks


def _if_empty(field: Field, parsers: dict[str, Parser], job: Job) -> str | None:
    if field.default:
        return literal(field.default)
    if field.name == "start_date" and "trade_date" in job.dataset.columns:
        return "trade_date"
    if field.name == "index_tenor" and job.implies_index_tenor and "instrument" in parsers:
        tenor = "parsed_tenor" if "tenor" in parsers else "null"
        return f"if(parsed_instrument = 'ois', 'ON', {tenor})"
    if field.name == "value_date" and "settled_at" in parsers:
        return settlement_day("settled_at", job.market)
    time = DAY_FROM_TIME.get(field.name)
    return f"{time}::date" if time in job.dataset.columns else None


def _stored(staged: Staged, job: Job) -> str:
    columns = {name: identifier(name) for name in job.dataset.columns}
    if job.dataset.name == "payments":
        columns["payment_id"] = f"coalesce(payment_id, {made_id(job.market.currency)})"
        if "payment_id" not in staged.columns:
            job.assume("payment ids", "made from each row's content")
    if job.dataset.name == "panel_reports":
        columns["volume"] = "nullif(volume, 0)::decimal(18,2)"
    return ", ".join(f"{value} as {identifier(name)}" for name, value in columns.items())


def _refusals(rows: str, checks: list[_Check], staged: Staged, job: Job) -> Refused:
    def shown(check: _Check) -> str:
        column = staged.columns.get(check.column)
        return f"coalesce({column.sql}::varchar, '')" if column else "''"

    unread = " ".join(f"when {check.failed} then true" for check in checks if not check.of_rule)
    faults = ", ".join(
        f"case when {'not unread and ' * check.of_rule}({check.failed}) "
        f"then {{number: {number}, value: {shown(check)}}} end"
        for number, check in enumerate(checks)
    )
    found = (
        f"(select source_row, source_part, {'origin' if staged.reshaped else 'null'} as origin, "
        f"unnest(list_filter([{faults}], lambda fault: fault is not null)) as fault from "
        f"(select *, case {unread or 'when false then true'} else false end as unread from {rows}))"
    )
    numeric = {field.name for field in job.dataset.fields if field.kind in NUMERIC_KINDS}
    refusals = []
    for row, part, origin, number, value in job.query(
        "select source_row, source_part, origin, fault.number, fault.value "
        f"from {found} order by source_part, source_row, fault.number limit {MOST_SHOWN}"
    ):
        check = checks[number]
        header = staged.columns[check.column].header if check.column in staged.columns else None
        if check.column.removesuffix(ASK) in numeric:
            header, value = origin or header, re.sub(r"(?<=\d)e0(%?)$", r"\1", value)
        reason = check.reason
        if reason.startswith("is no date") and re.fullmatch(r"\d{4}([-/ ][MQ]?|[MQ])\d\d?", value):
            reason = "is a month or a quarter, and its figure cannot stand for a day's."
        refusals.append(Refusal(reason, row, header or check.column, value, part))
    count = len(refusals)
    if count == MOST_SHOWN:
        [(count,)] = job.query(f"select count(*) from {found}")
    return Refused(list(dict.fromkeys(refusals)), count if count > MOST_SHOWN else 0)
