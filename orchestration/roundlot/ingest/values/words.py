"""Ids, names, currencies, tenors, choices and booleans."""

import re
from collections.abc import Callable
from functools import partial

from roundlot.core.datasets import Field, Kind
from roundlot.core.sqltext import literal
from roundlot.core.tenors import parse_tenor
from roundlot.ingest.formats.sheet import UNREADABLE
from roundlot.ingest.refusals import quoted
from roundlot.ingest.staging import Column
from roundlot.ingest.values.evidence import Evidence, Parser

_NO_NAME = ("", "-", "--", "–", "—", "n/a", "#n/a", "null", "none", "nan", "<na>", "\\n", "(null)")
MISSING = frozenset(
    (*_NO_NAME, "na", "#na", "n.a.", "n.a", "#n/a n/a", "nd", "nat", "nil", "missing", "#i/t")
) | {".", "..", "...", "…", ":", "−"}
"""Spellings of "no value", in lower case. They count only where no name is expected."""

SPACES = " \t\r\n\u00a0\u2007\u2009\u202f\u200b\ufeff"
_NOT_TEXT = rf"[\x00-\x08\x0e-\x1f{UNREADABLE}]"
_BIC = "[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}"
_PLAIN_NAME = "[A-Z0-9_]*[A-WYZ0-9]"
_MOST_USUAL = 250
_TRUE = ("true", "t", "yes", "y", "ja", "j", "1", "1.0", "x", "sann", "wahr", "oui", "vrai")
_FALSE = (
    "false",
    "f",
    "no",
    "n",
    "nei",
    "nej",
    "nein",
    "0",
    "0.0",
    "usann",
    "falsch",
    "non",
    "faux",
)
_CHOICES = {
    "estimated": "estimate",
    "estimat": "estimate",
    "trade": "traded",
    "handlet": "traded",
    "depo": "deposit",
    "certificate_of_deposit": "cd",
    "commercial_paper": "cp",
    "dpst": "deposit",
    "ceod": "cd",
    "copr": "cp",
    "abcp": "cp",
    "cacm": "call",
    "call_account": "call",
    "frnt": "frn",
    "othr": "other",
    "irs": "swap",
    "basis": "basis_swap",
    "basisswap": "basis_swap",
}


def trimmed(sql: str) -> str:
    return f"trim({sql}, {literal(SPACES)})"


def is_among(sql: str, words: frozenset[str] | tuple[str, ...]) -> str:
    """The condition that a value is NULL or, trimmed and in lower case, one of the words."""
    listed = ", ".join(map(literal, sorted(words)))
    found = f"list_contains([{listed}], lower({trimmed(sql)}))"
    return f"case when {sql} is null then true else {found} end"


def let(name: str, value: str, body: str) -> str:
    """SQL that works `value` out once, where a CASE would repeat it at each use."""
    return f"list_transform([{value}], lambda {name}: {body})[1]"


def lookup(sql: str, table: dict[str, str], sql_type: str) -> str:
    """SQL that finds a text in a table by hashing, and gives NULL if it is not there."""
    table = {text: value for text, value in table.items() if "\0" not in text}
    if not table:
        return f"null::{sql_type}"
    values = f"string_split({literal('|'.join(table.values()))}, '|')::{sql_type}[]"
    texts = ", ".join(map(literal, table))
    return f"({values})[enum_code(try_cast({sql} as enum({texts})))::bigint + 1]"


def is_clock_time(text: str) -> bool:
    return bool(
        re.fullmatch(r"(?i)\s*\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|[-+][\d:]+)?\s*", text)
    )


def word_parser(field: Field, column: Column, evidence: Evidence) -> Parser:
    text = column.sql
    if field.kind is Kind.BANK or field.name == "benchmark":
        if field.name == "group" and any(w.text == "NA" for w in evidence.some(column)):
            evidence.job.warn('"NA" was read as the name of a group. For none, leave it empty.')
        seen = [witness.text for witness in evidence.some(column)]
        if seen and all(map(is_clock_time, seen)):
            evidence.job.warn(
                f"{field.name} is read from {quoted(column.header)}, which holds times of day, "
                f"such as {quoted(seen[0])}. Is it the right column?"
            )
        return _name(text, field, seen)
    if field.kind is Kind.TEXT and not field.choices and field.name != "pair":
        _warn_of_rounded_ids(field, column, evidence)
        return _free_text(text, one_line=field.name != "name")
    parse, expected = _vocabulary(field)
    table = {}
    for witness in evidence.some(column):
        if (value := parse(witness.text.strip(SPACES))) is not None:
            table[witness.text] = value
    # A spot start is stored as none, so that it has one key however it is spelt.
    no_value = MISSING | {"0", "0d", "0m", "0y", "spot"} if field.name == "start" else MISSING
    table = {text: value for text, value in table.items() if text.strip().lower() not in no_value}
    sql = lookup(text, table, field.sql_type)
    if field.kind is Kind.CURRENCY:
        # A rare currency far down a large file should not cost a second scan.
        code = f"regexp_full_match({text}, '[A-Z]{{3}}') and not ({is_among(text, no_value)})"
        sql = f"coalesce({sql}, case when {code} then {text} end)"
    return Parser(sql, is_among(text, no_value), expected)


def _warn_of_rounded_ids(field: Field, column: Column, evidence: Evidence) -> None:
    for witness in evidence.some(column, "contains({}, 'E+')") if "_id" in field.name else ():
        if "E+" in witness.text and re.fullmatch(r"\d[.,]\d+E\+\d\d", witness.text):
            evidence.job.warn(
                f"Row {witness.row} gives {field.name} as {quoted(witness.text)}. A spreadsheet "
                "has dropped its last digits, so different rows may have come to share an id."
            )
            return


def _unwrapped(text: str, one_line: bool = True) -> str:
    """Trimmed, and without the ="007" by which exports keep Excel from dropping zeros."""
    bare = f"""regexp_replace({trimmed(text)}, '^="(.*)"$', '\\1')"""
    # A line break in an id means that a stray quote has swallowed the rows below it.
    unfit = _NOT_TEXT + r"|\S\s*\n\s*\S" * one_line
    return f"case when not regexp_matches({text}, '{unfit}') then nullif({bare}, '') end"


_UNREADABLE = "holds a line break, something that is not text, or a letter lost in conversion."


def _free_text(text: str, one_line: bool) -> Parser:
    # ASCII that neither begins with = nor has a space or a sign at either end needs no cleaning.
    plain = f"{text} >= '0' and ascii({text}) != 61 and strlen({text}) = length({text})"
    plain += f" and {text}[-1] >= '0' and not contains({text}, chr(10))"
    sql = f"case when {plain} then {text} else {_unwrapped(text, one_line)} end"
    return Parser(sql, is_among(text, ("",)), _UNREADABLE)


def _name(text: str, field: Field, seen: list[str]) -> Parser:
    spaced = f"regexp_replace({_unwrapped(text)}, {literal(f'[{SPACES}]+')}, ' ', 'g')"
    general = f"upper(nfc_normalize({spaced}))"
    if field.kind is Kind.BANK:
        general = f"regexp_replace({general}, '^({_BIC}) ?XXX$', '\\1')"
    # NA is left out of the words for nothing, because a bank can be called that.
    missing = is_among(text, _NO_NAME if field.optional else ("",))
    plain = f"regexp_full_match({text}, '{_PLAIN_NAME}')"
    if field.optional:
        plain += f" and {text} not in ('NULL', 'NONE', 'NAN')"
    # Hashing is twice as quick as the pattern, and a market has few banks.
    usual = [n for n in seen if re.fullmatch(_PLAIN_NAME, n) and n.lower() not in _NO_NAME]
    if 0 < len(usual) == len(seen) <= _MOST_USUAL:
        among = f"try_cast({text} as enum({', '.join(map(literal, usual))})) is not null"
        plain = f"{among} then {text} when {plain}"
    head_office = f"regexp_full_match({text}, '{_BIC}XXX') and {field.kind is Kind.BANK}"
    sql = (
        f"case when {plain} then {text} when {head_office} then left({text}, 8) "
        f"when not ({missing}) then {general} end"
    )
    return Parser(sql, missing, _UNREADABLE)


def _vocabulary(field: Field) -> tuple[Callable[[str], str | None], str]:
    if field.kind is Kind.BOOLEAN:
        words = dict.fromkeys(_TRUE, "true") | dict.fromkeys(_FALSE, "false")
        return lambda text: words.get(
            text.lower()
        ), "is neither yes nor no, true nor false, 1 nor 0."
    if field.kind is Kind.TENOR:
        return _tenor, "is no tenor, such as ON, 1W, 3M or 2Y."
    if field.kind is Kind.CURRENCY:
        return partial(_letters, count=3), "is no three-letter currency code, such as NOK."
    if field.name == "pair":
        return partial(_letters, count=6), "is no pair of currencies, such as EURUSD."
    return partial(_choice, field.choices), f"is not one of {', '.join(field.choices)}."


def _tenor(text: str) -> str | None:
    try:
        return parse_tenor(text)
    except ValueError:
        return None


def _letters(text: str, count: int) -> str | None:
    code = re.sub(r"(?<=^...)[-/ _.](?=...$)", "", text).upper()
    return code if re.fullmatch(f"[A-Z]{{{count}}}", code) else None


def _choice(choices: tuple[str, ...], text: str) -> str | None:
    word = re.sub(r"[-\s]+", "_", text.lower())
    word = _CHOICES.get(word, word)
    return word if word in choices else None
