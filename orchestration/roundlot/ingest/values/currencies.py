"""A trade's currency, as a code, a number, a sign or a name."""

import re

from roundlot.core.datasets import Field
from roundlot.ingest.job import listed
from roundlot.ingest.refusals import quoted
from roundlot.ingest.staging import Column
from roundlot.ingest.values.evidence import Evidence, Parser
from roundlot.ingest.values.words import MISSING, SPACES, lookup

_SPELLINGS = {
    "NOK": "578 nkr norskekroner norskekr norwegiankrone norwegiankroner",
    "SEK": "752 skr svenskakronor svenskekroner swedishkrona swedishkronor",
    "DKK": "208 dkr danskekroner danishkrone danishkroner",
    "EUR": "978 € euro euros",
    "USD": "840 us$ usdollar usdollars",
    "GBP": "826 £ stg sterling pound pounds poundsterling",
    "CHF": "756 sfr swissfranc swissfrancs",
    "JPY": "392 ¥ yen japaneseyen",
    "CAD": "124 c$ ca$ canadiandollar canadiandollars",
    "AUD": "036 36 a$ au$ australiandollar australiandollars",
}
_CODES = {word: code for code, words in _SPELLINGS.items() for word in words.split()}
_NO_CURRENCY = "XXX"
# A shared name is the market's currency if it can be, and otherwise the first of these.
_SHARED = {
    **dict.fromkeys(
        ("kr", "krone", "kroner", "krona", "kronor"), (_NO_CURRENCY, "NOK", "SEK", "DKK", "ISK")
    ),
    **dict.fromkeys(("$", "dollar", "dollars"), ("USD", "CAD", "AUD", "NZD")),
}


def currency_parser(field: Field, column: Column, evidence: Evidence) -> Parser:
    """A word that names no currency leaves the trade in the market's own, with a warning."""
    job, own = evidence.job, evidence.job.market.currency
    words = {each.text: each.text.strip(SPACES).lower() for each in evidence.every(column)}
    words = {text: word for text, word in words.items() if word not in MISSING}
    codes = {text: code for text, word in words.items() if (code := _code(word, own))}
    for text, code in codes.items():
        if words[text] != code.lower():
            job.assume("currency", f"{quoted(text)} is {code}")
    if unknown := [quoted(text) for text in words if text not in codes]:
        job.warn(
            f"Rows whose {quoted(column.header)} is {listed(unknown)} count as trades in {own}. "
            "If they are not, give the currency's three-letter code."
        )
    return Parser(lookup(column.sql, codes, field.sql_type), "true", "")


def _code(text: str, own: str) -> str | None:
    word = re.sub(r"[\s.]", "", text)
    if word in _SHARED:
        return own if own in _SHARED[word] else _SHARED[word][0]
    if word in ("lcy", "local"):
        return own
    if word in _CODES:
        return _CODES[word]
    if re.fullmatch("[a-z]{3}", word):
        return word.upper()
    # As in "EUR - Euro".
    first = re.split(r"\W", text)[0].upper()
    return first if first in _SPELLINGS else None
