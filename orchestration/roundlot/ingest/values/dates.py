"""Columns of dates and times: the order of day and month, and the move to market time.

A time follows a date or stands alone, as 14:05:09.25+01:00 or 14.05.09. All are stored as market
time.
"""

import re
from dataclasses import dataclass
from datetime import date

from roundlot.core.calendars import FIRST_DAY, LAST_DAY
from roundlot.core.datasets import Field, Kind
from roundlot.core.sqltext import literal
from roundlot.ingest.job import Job
from roundlot.ingest.refusals import quoted
from roundlot.ingest.staging import Column
from roundlot.ingest.values.clocks import with_colons
from roundlot.ingest.values.days import readings
from roundlot.ingest.values.evidence import Evidence, Parser, Witness
from roundlot.ingest.values.words import MISSING, SPACES, is_among, let, lookup, trimmed
from roundlot.settings.layouts import date_order

# These patterns run both in Python, on witnesses, and in DuckDB, on every value.
_RESPELT = (
    ("[\u00a0\u202f]", " "),
    (r"^(\d{8})[T ]?(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),
    # Db2 joins the time to the date with a hyphen, and SAS with a colon.
    (r"^(?:(\d{4}-\d\d-\d\d)-(\d\d\.)|(\d\d[A-Za-z]{3}\d{2,4}):)", r"\1\3 \2"),
    (r"^(\S*\d[-./]\S*\d,? )(?:kl\.? )?(\d\d?)\.(\d\d)\.(\d\d)", r"\1\2:\3:\4"),
    (r"^(\S*\d[-./]\S*\d,? )(?:kl\.? )?(\d\d?)\.(\d\d)$", r"\1\2:\3"),
    (r"^(\d{5})[.,](\d+)$", r"\1~\2"),
)
_PARTS = (
    r"(?i)^(.*?)(?:~(\d+)|(?:^|[ T,]+|,? kl\.? )(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?"
    r" ?([ap]m)? ?(?:(?:utc|gmt)?([+-]\d\d?)(?::?(\d\d))?|([a-z]{1,4}))?)?$"
)
_PART_NAMES = ["day", "fraction", "hour", "minute", "second", "half", "hours", "minutes", "zone"]
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "est": -5, "edt": -4, "jst": 9}
_WITHOUT_TIME = (
    r"case when {} like '% __:__:__' then {}[:-10] "
    r"else regexp_replace({}, '\d\d?:\d\d(:\d\d([.,]\d+)?)?', '0:00') end"
)
_SECONDS = re.compile(r"[ T]\d\d:\d\d:\d\d(\.\d+)?", re.ASCII)
_ORDERS = {"dmy": "day-first", "mdy": "month-first", "ymd": "year-first", "serial": "excel"}
_FORMATS = ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%Y/%m/%d", "%Y%m%d")
_EXPECTED = f"is no date from {FIRST_DAY.year} to {LAST_DAY.year}, such as 2012-03-31."


@dataclass(frozen=True)
class _Days:
    """A column's written dates, each with its first witness and its possible readings."""

    found: dict[str, tuple[Witness, dict[str, date]]]

    @property
    def open(self) -> list[tuple[Witness, dict[str, date]]]:
        """Those whose meaning depends on the column's format."""
        return [(witness, days) for witness, days in self.found.values() if "any" not in days]

    @property
    def orders(self) -> list[str]:
        """The formats that fit every date."""
        return [order for order in _ORDERS if all(_under(order, days) for _, days in self.open)]

    def read(self, order: str) -> dict[str, date]:
        found = ((text, _under(order, days)) for text, (_, days) in self.found.items())
        return {text: day for text, day in found if day}


def _under(order: str, days: dict[str, date]) -> date | None:
    return days.get("any") or days.get(order)


def _days(witnesses: list[Witness]) -> _Days:
    found: dict[str, tuple[Witness, dict[str, date]]] = {}
    seen = set()
    for witness in witnesses:
        text = witness.text.strip(SPACES)[:80]
        if (untimed := _SECONDS.sub(" 0:00", text)) in seen:
            continue
        seen.add(untimed)
        for pattern, replacement in _RESPELT:
            text = re.sub(pattern, replacement, text)
        parts = re.match(_PARTS, text)
        if parts and (days := readings(parts[1])):
            found.setdefault(parts[1], (witness, days))
    # In a workbook, real dates and bare serial numbers can share a column with written dates.
    if not any(text.isdigit() and len(text) == 6 for text in found) and any(
        "serial" not in days and "any" not in days for _, days in found.values()
    ):
        for text, (witness, days) in found.items():
            found[text] = witness, {"any": days["serial"]} if "serial" in days else days
    return _Days(found)


def date_parsers(columns: dict[str, tuple[Field, Column]], evidence: Evidence) -> dict[str, Parser]:
    job = evidence.job
    stated = date_order(job.layout.date_format) if job.layout.date_format else None
    found = {}
    for name, (_, column) in columns.items():
        if column.type == "VARCHAR":
            found[name] = days = _days(evidence.some(column, _WITHOUT_TIME))
            if days.open and len(days.orders) != 1 and not stated and not evidence.complete:
                found[name] = _days(evidence.every(column, _WITHOUT_TIME))
    # What may yet prove to be a time of day, such as 09.30.12, settles nothing.
    settled = {
        days.orders[0]
        for name, days in found.items()
        if len(days.orders) == 1
        and (columns[name][0].kind is Kind.DATE or any(len(w.text) > 8 for w, _ in days.open))
    } - {"serial"}
    parsers: dict[str, Parser] = {}
    for name, (field, column) in columns.items():
        # A time of day with no date belongs to the row's first date.
        own_day = next((parser.sql for parser in parsers.values()), "null::date")
        timed = name in found and field.kind is Kind.TIMESTAMP
        if timed and (clock := with_colons(column, own_day, evidence)):
            parsers[name] = _from_text(field, clock, _Days({}), "ymd", own_day, job)
        elif name in found:
            order = stated if stated and found[name].orders != ["serial"] else None
            order = order or _decide(found[name], settled, job)
            parsers[name] = _from_text(field, column, found[name], order, own_day, job)
        else:
            parsers[name] = _from_typed(field, column, job)
    return parsers


def _decide(days: _Days, settled: set[str], job: Job) -> str:
    orders = days.orders
    if not orders:
        first, first_days = days.open[0]
        common = set(first_days)
        for witness, others in days.open:
            if not common & set(others):
                raise witness.refusal(
                    f"cannot be in the same order of day, month and year as {quoted(first.text)} "
                    f"in row {first.row}. Mend the one that is wrong."
                )
            if common - set(others):
                first, common = witness, common & set(others)
    if len(orders) > 1 and len(settled) == 1 and settled <= set(orders):
        return next(iter(settled))
    if len(orders) > 1 and "ymd" in orders and days.open and _year_is_last(days):
        orders.remove("ymd")
    doubtful = [w for w, meanings in days.open if len({meanings[order] for order in orders}) > 1]
    if not doubtful:
        return orders[0]
    witness = doubtful[0]
    if orders == ["dmy", "mdy"] and all(re.match(r"\s*\d+\.\d+\.", w.text) for w in doubtful):
        job.warn(f"{quoted(witness.text)} was read day-first, as dates with points are written.")
        return "dmy"
    meanings = next(meanings for other, meanings in days.open if other is witness)
    choices = " or ".join(f'"{_ORDERS[order]}"' for order in orders)
    raise witness.refusal(
        f"could be {' or '.join(dict.fromkeys(str(meanings[order]) for order in orders))}. "
        + job.advice(f"date_format = {choices}", *({"date_format": _ORDERS[o]} for o in orders))
    )


def _year_is_last(days: _Days) -> bool:
    """Whether 13/10/11 is not 2013. Days read as years scatter a table over decades."""

    def span(order: str) -> int:
        read = [meanings[order] for _, meanings in days.open]
        return (max(read) - min(read)).days

    others = min(span(order) for order in days.orders if order != "ymd")
    year_first_is_usual = re.match(r"\s*(\d\d-\d\d-|\d{6})", days.open[0][0].text)
    return span("ymd") > 10 * others if year_first_is_usual else span("ymd") >= others


def _market_time(utc: str, job: Job) -> str:
    return f"timezone({literal(job.market.timezone)}, make_timestamptz(epoch_us({utc})))"


def _from_local(moment: str, column: Column, job: Job) -> str:
    """A time with no offset, moved to market time if the file keeps another clock."""
    zone = job.layout.timezone or ("UTC" if column.utc else job.market.timezone)
    job.assume("times with no offset", zone)
    if zone == job.market.timezone:
        return moment
    return f"timezone({literal(job.market.timezone)}, timezone({literal(zone)}, {moment}))"


def _from_typed(field: Field, column: Column, job: Job) -> Parser:
    value = column.sql
    if column.type.endswith("TIME ZONE"):
        utc = f"make_timestamp(epoch_us({value}))"
        sql = _market_time(utc, job)
        if field.kind is Kind.DATE:
            sql = f"case when {utc}::time = time '00:00' then {utc} else {sql} end::date"
    elif field.kind is Kind.DATE:
        sql = f"{value}::date"
    else:
        sql = _from_local(f"{value}::timestamp", column, job)
    return Parser(sql, f"{value} is null", _EXPECTED)


def _from_text(
    field: Field, column: Column, days: _Days, order: str, own_day: str, job: Job
) -> Parser:
    text, table = column.sql, days.read(order)
    forms = (form for form in _FORMATS if date_order(form) in (order, "ymd"))
    uniform = next(
        (form for form in forms if all(day.strftime(form) == t for t, day in table.items())), None
    )
    if table:
        shown = re.sub("%(.)", lambda c: c[1].upper() * (4 if c[1] == "Y" else 2), uniform or "")
        example = "{} is {}".format(*next((quoted(t), day) for t, day in table.items()))
        job.assume("date format", shown or example)
    length = len(FIRST_DAY.strftime(uniform or ""))

    def day_of(sql: str) -> str:
        if not uniform:
            return lookup(sql, {t: day.isoformat() for t, day in table.items()}, "date")
        return f"case when strlen({sql}) = {length} then try_strptime({sql}, '{uniform}')::date end"

    quick = day_of(text) if field.kind is Kind.DATE else "null"
    if field.kind is Kind.TIMESTAMP and uniform:
        mark = "T" if any("T" in witness.text for witness, _ in days.found.values()) else " "
        moment = f"try_strptime({text}, '{uniform}{mark}%H:%M:%S')"
        quick = (
            f"case when strlen({text}) = {length + 9} then {_from_local(moment, column, job)} end"
        )
    if field.kind is Kind.TIMESTAMP:
        quick += ", " + _from_iso(column, job)
    general = _general(field, column, day_of("p.day"), own_day, job)
    expected = _EXPECTED
    if days.open:
        expected = f"is no date in the column's format, which is {_ORDERS[order]}."
    if field.kind is Kind.TIMESTAMP:
        expected = "is no date and time, such as 2012-03-31 14:05:00."
    return Parser(f"coalesce({quick}, {general})", is_among(text, MISSING), expected)


def _from_iso(column: Column, job: Job) -> str:
    """A quicker way for what machines write, with fractions of a second or an offset."""
    text, moment = column.sql, r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?"
    local = _from_local(f"try_cast({text} as timestamp)", column, job)
    moved = _market_time(f"try_cast({text} as timestamptz)", job)
    offset = r"(Z|[+-](0\d|1[0-4])(:[0-5]\d)?)"
    return (
        f"case when regexp_full_match({text}, '{moment}') then {local} "
        f"when regexp_full_match({text}, '{moment}{offset}') then {moved} end"
    )


def _general(field: Field, column: Column, day: str, own_day: str, job: Job) -> str:
    text = trimmed(column.sql)
    for pattern, replacement in _RESPELT:
        text = f"regexp_replace({text}, '{pattern}', '{replacement}', 'g')"
    hour = (
        "case when p.half = '' then p.hour::integer when p.hour::integer <= 12 "
        "then p.hour::integer % 12 + if(lower(p.half) = 'pm', 12, 0) end"
    )
    second = "coalesce(replace(nullif(p.second, ''), ',', '.'), '00')"
    clock = f"{hour} || ':' || p.minute || ':' || {second}"
    # A serial's fraction is rounded to the second, since few exports keep more digits than that.
    microseconds = (
        "case when p.fraction != '' "
        "then round(('0.' || p.fraction)::double * 86400)::bigint * 1000000 "
        f"when p.hour = '' then 0 else epoch_us(try_cast({clock} as time)) end"
    )
    if field.kind is Kind.TIMESTAMP:
        day = f"case when p.day = '' and p.hour != '' then {own_day} else {day} end"
    zones = " ".join(f"when '{name}' then {hours * 60}" for name, hours in _ZONES.items())
    offset = (
        f"case when p.zone != '' then case lower(p.zone) {zones} end "
        "when abs(p.hours::integer) <= 14 then p.hours::integer * 60 "
        "+ if(p.hours[1] = '-', -1, 1) * coalesce(try_cast(p.minutes as integer), 0) end"
    )
    moved = _market_time(f"m - to_minutes({offset})", job)
    naive = "p.zone = '' and p.hours = ''"
    if field.kind is Kind.DATE:
        # Midnight is how a plain date is written with a time, whatever offset follows it.
        result = f"case when {naive} or m::time = time '00:00' then m else {moved} end::date"
    else:
        result = f"case when {naive} then {_from_local('m', column, job)} else {moved} end"
    moment = let("m", f"({day}) + to_microseconds({microseconds})", result)
    return let("p", f"regexp_extract({text}, '{_PARTS}', {_PART_NAMES})", moment)
