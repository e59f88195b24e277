"""Numbers: which mark is the decimal one, and the exact value.

Thousands may be grouped, as in 1,234.5, and a minus may be the typographic one or trail, as in
0.5-. 1,250 is 1.25 in a column of rates, in a series named as a rate (EURIBOR_3M), and for a major
currency pair. In a comma-separated file, 1.250 is 1.25 in any series.

An amount with more than two decimals is refused, unless the rest is a float's noise, as in
1866877.3400000001. A row of a series with no value is skipped and counted, as is an empty cell of a
wide table.
"""

import re
from dataclasses import dataclass

from roundlot.core.datasets import Field, Kind
from roundlot.core.sqltext import literal
from roundlot.ingest.refusals import quoted
from roundlot.ingest.staging import Column, is_numeric
from roundlot.ingest.values.evidence import Evidence, Parser, Witness
from roundlot.ingest.values.words import MISSING, is_among, let

_ODD, _PLAIN = "−–‐‑\u00a0\u2007\u2009\u202f\t’‘`", "----     '''"
_NAMES = {".": "point", ",": "comma"}
_SIGNS = ((r"^\((.*)\)$", r"-\1"), (r"^([^-]*\d)-$", r"-\1"), (r"^([-+]) ", r"\1"), (" ?%$", ""))
_MAJOR = "(USD|EUR|GBP|NOK|SEK|DKK|CHF|CAD|AUD|NZD|PLN|CZK|JPY)"
_SMALL_FIGURES = {
    "value": (
        "series",
        r"(?i)\s*(\w+_)?(NOWA|SOFR|ESTR|SONIA|EFFR|TONA|EONIA|KLIEM|\w*IBOR|OIS|RATE|TOM_NEXT)"
        r"(_AVERAGE)?(_\d+[DWMY])?\s*",
    ),
    "rate": ("pair", f"(?i){_MAJOR}.?{_MAJOR}"),
}
_SHAPE = r"(regexp_replace({}, '\d', '9', 'g'), regexp_matches({}, '^\D*0'))"


def _grammar(mark: str | None, grouped: bool) -> str:
    """A number with this decimal mark. With none, a number that both marks read alike."""
    groups = [" ", "'"] + ([{".": ",", ",": r"\."}[mark]] if mark and grouped else [])
    whole = "|".join([r"\d+", *(rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+" for group in groups)])
    plain = rf"(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+" if mark else whole
    return rf"[-+]?(?:{plain}|\d+(?:[.,]\d*)?[eE][-+]?\d{{1,3}})"


@dataclass(frozen=True)
class _Marks:
    """The first value that needs each decimal mark, and the first that changes with it."""

    needed: dict[str, Witness]
    doubtful: Witness | None


def _marks(witnesses: list[Witness], grouped: bool) -> _Marks:
    patterns = {mark: re.compile(_grammar(mark, grouped), re.ASCII) for mark in _NAMES}
    needed: dict[str, Witness] = {}
    doubtful = None
    for witness in witnesses:
        text = witness.text[:80]
        if not text.replace(".", "").isdigit():
            text = text.translate(str.maketrans(_ODD, _PLAIN)).strip()
            for pattern, replacement in _SIGNS:
                text = re.sub(pattern, replacement, text)
        fitting = [mark for mark, pattern in patterns.items() if pattern.fullmatch(text)]
        if len(fitting) == 1:
            needed.setdefault(fitting[0], witness)
        elif fitting and re.search("[.,]", text) and "e" not in text.lower():
            doubtful = doubtful or witness
    return _Marks(needed, doubtful)


def _may_be_grouped(field: Field, column: Column) -> bool:
    """No rate in percent runs to thousands, so its 1,250 is not in doubt."""
    return field.kind is not Kind.RATE or column.shift < 0


def number_parsers(
    columns: dict[str, tuple[Field, Column]], evidence: Evidence
) -> dict[str, Parser]:
    job, stated = evidence.job, evidence.job.layout.decimal
    found = {}
    for name, (field, column) in columns.items():
        if column.type == "VARCHAR" and not stated:
            grouped = _may_be_grouped(field, column)
            witnesses = evidence.some(column, _SHAPE)
            found[name] = _marks(witnesses, grouped)
            if found[name].doubtful and not found[name].needed:
                found[name] = _marks(evidence.every(column, _SHAPE), grouped)
            _warn_of_lost_digits(field, witnesses, evidence)
    in_file = {mark for marks in found.values() for mark in marks.needed}
    parsers = {}
    for name, (field, column) in columns.items():
        mark = _decide(field, found[name], in_file, evidence) if name in found else stated
        if mark and column.type == "VARCHAR":
            job.assume("decimal mark", _NAMES[mark])
        parsers[name] = _parser(field, column, mark, evidence.staged.reshaped)
    return parsers


def _warn_of_lost_digits(field: Field, witnesses: list[Witness], evidence: Evidence) -> None:
    for witness in witnesses if field.kind is Kind.AMOUNT and evidence.staged.separator else ():
        if re.fullmatch(r"\d[.,]\d+E\+\d\d", witness.text):
            evidence.job.warn(
                f"Row {witness.row} gives {field.name} as {quoted(witness.text)}. "
                "A spreadsheet that saves a number like that may have dropped its last digits."
            )
            return


def _decide(field: Field, marks: _Marks, in_file: set[str], evidence: Evidence) -> str | None:
    if len(marks.needed) == 2:
        (mark, first), (other, second) = marks.needed.items()
        raise second.refusal(
            f"has a decimal {_NAMES[other]}, but {quoted(first.text)} in row {first.row} has a "
            f"decimal {_NAMES[mark]}. Mend the one that is wrong."
        )
    if marks.needed or not marks.doubtful:
        return next(iter(marks.needed), None)
    text = marks.doubtful.text
    if len(in_file) == 1:
        return next(iter(in_file))
    # Series and exchange rates often have three decimals, and commas between cells say which.
    if field.kind is Kind.NUMBER and "." in text and evidence.staged.separator in (",", " "):
        return "."
    if by_subject := _by_subject(field, evidence):
        return by_subject
    digits = re.sub(r"[^\d.,]", "", text).replace(",", ".")
    small = digits.rstrip("0").rstrip(".")
    advice = evidence.job.advice('decimal = "," or "."', {"decimal": ","}, {"decimal": "."})
    raise marks.doubtful.refusal(f"could be {small} or {digits.replace('.', '')}. {advice}")


def _by_subject(field: Field, evidence: Evidence) -> str | None:
    """The mark in a figure that cannot be in the thousands, to judge by its series or its pair."""
    columns, subject = evidence.staged.columns, _SMALL_FIGURES.get(field.name)
    if not subject or subject[0] not in columns or columns[field.name].shift < 0:
        return None
    value, name = columns[field.name].sql, columns[subject[0]].sql
    marks = evidence.job.query(
        rf"select distinct regexp_extract({value}, '^\D*\d+([.,])\d{{3}}\D*$', 1) "
        f"from {evidence.staged.sql} where regexp_full_match({name}, '{subject[1]}')"
    )
    found = {mark for (mark,) in marks if mark}
    return found.pop() if len(found) == 1 else None


def _parser(field: Field, column: Column, mark: str | None, reshaped: bool) -> Parser:
    value, is_amount = column.sql, field.kind is Kind.AMOUNT
    expected = "is not a number" + (f" with a decimal {_NAMES[mark]}" if mark else "")
    if is_amount:
        expected += ", or has more than two decimals or 16 whole digits."
    else:
        expected += ", or is too large."
    text = value if column.type == "VARCHAR" else f"{value}::varchar"
    missing = is_among(text, MISSING)
    if column.type != "VARCHAR":
        mark = "."
    if column.type == "FLOAT" and is_amount:
        return Parser(
            f"case when abs({value}) < 65536 then {_general(text, field, mark, True, '0')} end"
            if not column.shift
            else "null",
            missing,
            "is stored as a 32-bit float, which cannot hold an amount. Export it as a decimal.",
        )
    shift = "shift::integer" if reshaped else str(column.shift)
    sql = _general(text, field, mark, _may_be_grouped(field, column), shift)
    unscaled = "shift = '0'" if reshaped else str(not column.shift)
    if is_numeric(column.type) and column.type != "FLOAT":
        cast = f"try_cast({value} as {field.sql_type})"
        if column.type == field.sql_type:
            exact = "true"
        elif column.type == "DOUBLE":
            exact = f"abs({value}) < 1e13 and round({value}, 2) = {value} and {is_amount}"
        else:
            exact = f"{cast} = {value}"
        return Parser(
            f"case when {unscaled} and {exact} then {cast} else {sql} end", missing, expected
        )
    fraction = rf"(?:[{mark}]\d{{1,{2 if is_amount else 10}}})?" if mark else ""
    plain = rf"-?\d{{1,16}}{fraction}" + ("" if is_amount else r"|-?\d{1,8}(?:\.\d{1,10})?e0")
    pointed = f"replace({text}, ',', '.')" if mark == "," else text
    return Parser(
        f"case when {unscaled} and regexp_full_match({text}, '{plain}') "
        f"then try_cast({pointed} as {field.sql_type}) else {sql} end",
        missing,
        expected,
    )


def _general(text: str, field: Field, mark: str | None, grouped: bool, shift: str) -> str:
    bare = f"trim(translate({text}, {literal(_ODD)}, {literal(_PLAIN)}))"
    for pattern, replacement in _SIGNS:
        bare = f"regexp_replace({bare}, '{pattern}', '{replacement}')"
    grouping = " '" + {".": ",", ",": ".", None: ""}[mark]
    digits = (
        "replace(case when contains(n, 'e') then split_part(n, 'e', 1) "
        f"else translate(n, {literal(grouping)}, '') end, ',', '.')"
    )
    # Scaling moves the exponent, so it is exact. A percent sign says that the value needs none.
    exponent = (
        "coalesce(try_cast(split_part(n, 'e', 2) as integer), 0) "
        f"+ case when contains({text}, '%') then 0 else {shift} end"
    )
    fits = f"regexp_full_match(n, {literal(_grammar(mark, grouped))})"
    spelt = f"{digits} || 'e' || ({exponent})"
    if field.kind is Kind.AMOUNT:
        fits += f" and not contains({text}, '%')"
        # Digits past the 15th are the noise of a binary float, and no part of the amount.
        cents = "try_cast(x as decimal(18,2))"
        noise = f"abs(x - {cents})::double <= least(abs(x)::double * 1e-15, 1e-3)"
        value = let(
            "x", f"try_cast({spelt} as decimal(38,18))", f"case when {noise} then {cents} end"
        )
    else:
        value = f"try_cast({spelt} as {field.sql_type})"
    return let("n", f"lower({bare})", f"case when {fits} then {value} end")
