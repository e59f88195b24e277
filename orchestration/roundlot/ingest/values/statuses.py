"""A trade's status and type of rate: a report's codes, the words for them, or a back office's."""

import re

from roundlot.core.datasets import Field
from roundlot.ingest.job import listed
from roundlot.ingest.refusals import quoted
from roundlot.ingest.staging import Column
from roundlot.ingest.values.evidence import Evidence, Parser
from roundlot.ingest.values.words import MISSING, SPACES, lookup

_SPELLINGS = {
    "NEWT": "newt new ny",
    "AMND": "amnd amend amended amendment modi modified endret",
    "CORR": "corr corrected correction korrigert",
    "CANC": "canc cancel cancelled canceled cancellation cancelation cxl cxld cncl void voided "
    "delete deleted reversed annulled eror kansellert annullert makulert slettet makulerad "
    "annullerad annulleret storniert storno annulé annulée",
}
_CODES = {word: code for code, words in _SPELLINGS.items() for word in words.split()}
_STANDING = frozenset(("live", "active", "done", "confirmed", "verified", "settled", "matured"))
_FIXED = re.compile(r"(fix|fast).*")
_FLOATING = re.compile(r"(vari|float|flyt).*|var|flt|frn")
_DECORATION = re.compile(r"\b(trade|deal|transaction|fully|\d+|(by|av) .*)\b")


def status_parser(field: Field, column: Column, evidence: Evidence) -> Parser:
    """An unknown word is a back office's own, and the trade counts."""
    words = {each.text: each.text.strip(SPACES).lower() for each in evidence.every(column)}
    codes = {text: code for text, word in words.items() if (code := _code(word))}
    unknown = [
        text for text, word in words.items() if not (text in codes or word in MISSING | _STANDING)
    ]
    job = evidence.job
    if unknown and not job.layout.only:
        advice = job.advice(f'only = {{ {quoted(column.header)} = "ITS VALUE" }}')
        job.warn(
            f"Rows whose {quoted(column.header)} is {listed(list(map(quoted, unknown)))} count as "
            f"new trades, even if rejected. {advice}"
        )
    return Parser(lookup(column.sql, codes, field.sql_type), "true", "")


def rate_type_parser(field: Field, column: Column, evidence: Evidence) -> Parser:
    """An unknown word leaves the rate fixed."""
    types, unknown = {}, []
    for each in evidence.every(column):
        word = each.text.strip(SPACES).lower()
        if _FIXED.fullmatch(word) or _FLOATING.fullmatch(word):
            types[each.text] = "fixed" if _FIXED.fullmatch(word) else "floating"
        elif word not in MISSING:
            unknown.append(quoted(each.text))
    if unknown:
        evidence.job.warn(
            f"Rows whose {quoted(column.header)} is {listed(unknown)} count as trades at a fixed "
            'rate. If they are not, write "floating".'
        )
    return Parser(lookup(column.sql, types, field.sql_type), "true", "")


def _code(status: str) -> str | None:
    """Any other word may turn the meaning, as in "cancellation rejected"."""
    words = re.findall(r"[^\W_]+", _DECORATION.sub("", status.replace("_", " ")))
    meanings = {_CODES.get(word) for word in words}
    return meanings.pop() if len(meanings) == 1 else None
