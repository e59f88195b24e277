"""ISO 20022 auth.013, the statistical report of the unsecured money market.

A report has a header, which names the reporting agent and the period, and then its transactions,
or a code that says there were none. Values are passed on as text, to be parsed as a table's are.

A file may hold many reports. The sister reports auth.012, 014, 015 and 028 are skipped with a
warning. A transaction's row is the line on which it begins.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from roundlot.core.calendars import FIRST_DAY, LAST_DAY
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job
from roundlot.ingest.messages.nodes import Node, local_name
from roundlot.ingest.messages.xml_stream import elements
from roundlot.ingest.refusals import Refusal, refuse

_REPORT, _MARKET = "MnyMktUscrdMktSttstclRpt", "UscrdMktRpt"
_OTHERS = {
    "MnyMktScrdMktSttstclRpt": "auth.012",
    "MnyMktFXSwpsSttstclRpt": "auth.014",
    "MnyMktOvrnghtIndxSwpsSttstclRpt": "auth.015",
    "MnyMktSttstclRptStsAdvc": "auth.028",
}
_WANTED: dict[str, tuple[str, ...]] = {
    "RptHdr": (_REPORT,),
    "DataSetActn": (_MARKET,),
    # The other markets' transactions are asked for only so that they leave the memory.
    "Tx": (_MARKET, "ScrdMktRpt", "FXSwpsRpt", "OvrnghtIndxSwpsRpt"),
    **dict.fromkeys(("AppHdr", _REPORT, *_OTHERS), ()),
}
_CODES = {
    "RptdTxSts": ("NEWT", "AMND", "CORR", "CANC"),
    "TxTp": ("LEND", "BORR"),
    "RateTp": ("FIXE", "VARI"),
    "InstrmTp": ("DPST", "CEOD", "COPR", "ABCP", "FRNT", "CACM", "OTHR"),
}
_DATE_WITH_ZONE = re.compile(r"\d{4}-\d\d-\d\d(Z|[+-]\d\d:\d\d)")
_MIDNIGHT = re.compile(r"\d{4}-\d\d-\d\dT00:00:00(\.0+)?(Z|[+-]\d\d:\d\d)?")


@dataclass(frozen=True)
class Header:
    row: int
    reporter: str
    first: datetime
    last: datetime


class Transaction(NamedTuple):
    """After its row, the dataset's columns."""

    row: int
    trade_date: str
    trade_id: str
    traded_at: str
    start_date: str
    maturity_date: str
    lender: str
    borrower: str
    principal: str
    rate: str
    instrument: str
    currency: str
    reporter: str
    status: str
    reported_at: str
    sent_at: str
    counterparty_sector: str
    rate_type: str
    uti: str
    counterparty_trade_id: str
    novated_trade_id: str


ELEMENTS = {
    "trade_date": "TradDt",
    "trade_id": "PrtryTxId",
    "traded_at": "TradDt/DtTm",
    "start_date": "SttlmDt",
    "maturity_date": "MtrtyDt",
    "principal": "TxNmnlAmt",
    "rate": "DealRate",
    "currency": "TxNmnlAmt/@Ccy",
}
"""What a refusal calls a column."""


def contents(part: Part, job: Job, others: list[str]) -> Iterator[Header | Transaction | Refusal]:
    """`others` is given the type of each of the sister reports, which are not read."""
    header, as_of, sent_at, known, told = None, "", "", False, False
    for name, element in elements(part, _WANTED, job):
        row = element.sourceline or 0
        if name == "Tx" and local_name(element.getparent().tag) == _MARKET:
            if header is None:
                raise refuse("It has no RptHdr before its transactions.", row, part=part.name)
            told = True
            yield _transaction(Node(element), header.reporter, as_of, sent_at, part, job)
        elif name == "RptHdr":
            header = _header(Node(element), row, part)
            as_of = header.last.isoformat()
            yield header
        elif name == "DataSetActn":
            told = True
        elif name == "AppHdr":
            created = Node(element).text("CreDt")
            sent_at = _moment(created, "CreDt", row, part).isoformat() if created else ""
        elif name == _REPORT or name in _OTHERS:
            if name in _OTHERS:
                others.append(_OTHERS[name])
            elif header is None or not told:
                reason = f"A report needs RptHdr, and Tx or DataSetActn inside {_MARKET}."
                raise refuse(reason, row, part=part.name)
            header, sent_at, known, told = None, "", True, False
    if not known:
        raise refuse(
            "It is XML, but holds no auth.013 report. Payment messages go in inbox/payments.",
            part=part.name,
        )


def _header(node: Node, row: int, part: Part) -> Header:
    if not (reporter := node.text("RptgAgt")):
        raise refuse("The report names no reporting agent.", row, "RptgAgt", part=part.name)
    first, last = (
        _moment(node.text(path), path, row, part) for path in ("RefPrd/FrDtTm", "RefPrd/ToDtTm")
    )
    return Header(row, reporter, first, last)


def _moment(text: str, path: str, row: int, part: Part) -> datetime:
    try:
        moment = datetime.fromisoformat(text.replace("T24:00:00", "T00:00:00"))
    except ValueError:
        moment = None
    if moment is None or not FIRST_DAY <= moment.date() <= LAST_DAY:
        reason = f"is no time from {FIRST_DAY.year} to {LAST_DAY.year}, as 2024-03-14T18:00:00Z is."
        raise refuse(reason, row, path, text, part.name)
    return moment + timedelta("T24:00:00" in text)


def _transaction(
    node: Node, reporter: str, as_of: str, sent_at: str, part: Part, job: Job
) -> Transaction | Refusal:
    row = node.element.sourceline or 0
    codes = {name: node.text(name) for name in _CODES}
    cancels = codes["RptdTxSts"] == "CANC"
    for name, code in codes.items():
        if code not in _CODES[name] and (code or not cancels):
            return Refusal(f"is not one of {', '.join(_CODES[name])}.", row, name, code, part.name)
    party, start = node["CtrPtyId"], node.text("SttlmDt")
    amount, currency = node.money("TxNmnlAmt")
    # A table may leave these out, but here a default would hide a damaged report.
    if not (cancels or (start and currency and party)):
        lacking = "SttlmDt" if not start else "CtrPtyId" if currency else "TxNmnlAmt with its Ccy"
        return Refusal(f"The transaction has no {lacking}.", row, part=part.name)
    if currency != job.market.currency:
        # Some currencies have three decimals. Such a trade enters no figure.
        amount = re.sub(r"(\.\d\d)\d+$", r"\1", amount)
    other = party.text("LEI", "NmAndLctn/Nm")
    lender, borrower = (other, reporter) if codes["TxTp"] == "BORR" else (reporter, other)
    day, moment = _day(node.text("TradDt/Dt")), node.text("TradDt/DtTm")
    if _MIDNIGHT.fullmatch(moment):
        # A system that knows only the day writes this. In market time it may be the day before.
        day, moment = moment[:10], ""
    return Transaction(
        row=row,
        trade_date=day,
        trade_id=node.text("PrtryTxId"),
        traded_at=moment,
        start_date=_day(start),
        maturity_date=_day(node.text("MtrtyDt")),
        lender=lender,
        borrower=borrower,
        principal=amount,
        rate=node.text("DealRate"),
        instrument=codes["InstrmTp"],
        currency=currency,
        reporter=reporter,
        status=codes["RptdTxSts"],
        reported_at=as_of,
        sent_at=sent_at,
        counterparty_sector=party.text("SctrAndLctn/Sctr"),
        rate_type=codes["RateTp"],
        uti=node.text("UnqTxIdr"),
        counterparty_trade_id=node.text("CtrPtyPrtryTxId"),
        novated_trade_id=node.text("RltdPrtryTxId") if node.text("NvtnSts") == "NOVA" else "",
    )


def _day(text: str) -> str:
    """XML lets a date carry a time zone, which says nothing of the day."""
    return text[:10] if len(text) > 10 and _DATE_WITH_ZONE.fullmatch(text) else text
