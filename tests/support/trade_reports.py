"""auth.013 reports and rows of trades, written from the schema and not by the simulator."""

from datetime import date, datetime
from decimal import Decimal

LEI = {bank: f"{bank * 4}00TESTBANK000000"[:18] + "42" for bank in "ABCDX"}
BANKS = [{"bank": bank, "name": f"Bank {bank}", "lei": LEI[bank]} for bank in "ABCD"]


def tx(trade_id="T1", status="NEWT", other="B", side="LEND", **changes):
    """`changes` replace an element's content, or drop it with None."""
    content = {
        "RptdTxSts": status,
        "NvtnSts": None,
        "UnqTxIdr": None,
        "PrtryTxId": trade_id,
        "RltdPrtryTxId": None,
        "CtrPtyPrtryTxId": None,
        "CtrPtyId": f"<LEI>{LEI[other]}</LEI>",
        "TradDt": "<DtTm>2021-03-02T09:30:00Z</DtTm>",
        "SttlmDt": "2021-03-02",
        "MtrtyDt": "2021-03-03",
        "TxTp": side,
        "InstrmTp": "DPST",
        "TxNmnlAmt": "100000000",
        "DealPric": "100",
        "RateTp": "FIXE",
        "DealRate": "1.25",
        "SplmtryData": None,
    } | changes
    currency = {"TxNmnlAmt": f' Ccy="{content.pop("Ccy", "NOK")}"'}
    inner = (f"<{k}{currency.get(k, '')}>{v}</{k}>" for k, v in content.items() if v is not None)
    return f"<Tx>{''.join(inner)}</Tx>\n"


def report(*transactions, reporter="A", day="2021-03-02", period=None, created=None):
    first, last = period or (f"{day}T00:00:00+01:00", f"{day}T18:00:00+01:00")
    document = (
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:auth.013.001.02">'
        f"<MnyMktUscrdMktSttstclRpt><RptHdr><RptgAgt>{LEI[reporter]}</RptgAgt><RefPrd>"
        f"<FrDtTm>{first}</FrDtTm><ToDtTm>{last}</ToDtTm></RefPrd></RptHdr>\n<UscrdMktRpt>"
        f"{''.join(transactions) or '<DataSetActn>NOTX</DataSetActn>'}"
        "</UscrdMktRpt></MnyMktUscrdMktSttstclRpt></Document>"
    )
    if created:
        document = f"<Msg><AppHdr><CreDt>{created}</CreDt></AppHdr>{document}</Msg>"
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{document}\n'


def row(trade_id, reporter="A", day=2, millions=100, rate="1.25", nights=1, at=None, **more):
    """A row of raw.trades in March 2021, from A to B. `at` is the day of its report."""
    return {
        "trade_date": date(2021, 3, day),
        "trade_id": trade_id,
        "start_date": date(2021, 3, day),
        "maturity_date": date(2021, 3, day + nights),
        "lender": "A",
        "borrower": "B",
        "principal": Decimal(millions) * 10**6,
        "rate": rate and Decimal(rate),
        "instrument": "deposit",
        "reporter": reporter,
        "reported_at": at and datetime(2021, 3, at, 18),
    } | more
