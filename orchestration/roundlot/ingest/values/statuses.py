"""A trade's status: a report's four codes, the words for them, or a back office's own."""

from roundlot.core.datasets import Field
from roundlot.ingest.job import listed
from roundlot.ingest.refusals import quoted
from roundlot.ingest.staging import Column
from roundlot.ingest.values.evidence import Evidence, Parser
from roundlot.ingest.values.words import MISSING, SPACES, is_among, lookup

_SPELLINGS = {
    "NEWT": "newt new ny",
    "AMND": "amnd amend amended amendment modi modified endret",
    "CORR": "corr corrected correction korrigert",
    "CANC": "canc cancel cancelled canceled cancellation void voided deleted kansellert annullert",
}
_CODES = {word: code for code, words in _SPELLINGS.items() for word in words.split()}
_STANDING = frozenset(("live", "active", "done", "confirmed", "verified", "settled", "matured"))


def status_parser(field: Field, column: Column, evidence: Evidence) -> Parser:
    """Among the codes an unknown word is a fault. Without them it is a back office's own word,
    and the trade counts."""
    words = {each.text: each.text.strip(SPACES).lower() for each in evidence.every(column)}
    codes = {text: _CODES[word] for text, word in words.items() if word in _CODES}
    unknown = [
        text for text, word in words.items() if not (text in codes or word in MISSING | _STANDING)
    ]
    sql = lookup(column.sql, codes, field.sql_type)
    if any(word.upper() in field.choices for word in words.values()):
        missing = is_among(column.sql, MISSING | _STANDING)
        return Parser(sql, missing, f"is not one of {', '.join(field.choices)}.")
    job = evidence.job
    if unknown and not job.layout.only:
        advice = job.advice(f'only = {{ {quoted(column.header)} = "ITS VALUE" }}')
        job.warn(
            f"Rows whose {quoted(column.header)} is {listed(list(map(quoted, unknown)))} count as "
            f"new trades, even if rejected. {advice}"
        )
    return Parser(sql, "true", "")
