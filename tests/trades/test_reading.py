"""auth.013 reports, and tables with the same columns."""

import gzip
import random
from contextlib import suppress

import pytest

from roundlot.ingest import limits
from roundlot.ingest.refusals import Refused
from tests.ingest.test_damage import damaged
from tests.support.payment_messages import mt, transfer
from tests.support.reading import read, refusal
from tests.support.saved_files import zipped
from tests.support.trade_reports import LEI, report, tx

HEADER = "trade_date,trade_id,maturity_date,principal,rate"
SECURED = report(tx()).replace("Uscrd", "Scrd").replace("auth.013", "auth.012")
VARIED = report(
    tx(UnqTxIdr="U1", CtrPtyPrtryTxId="007"),
    tx("T2", side="BORR", CtrPtyId="<SctrAndLctn><Sctr>S125</Sctr><Lctn>NO</Lctn></SctrAndLctn>"),
    tx("T3", CtrPtyId="<NmAndLctn><Nm>Bø &amp; Co</Nm><Lctn>NO</Lctn></NmAndLctn>"),
    tx("T4", RateTp="VARI", DealRate=None, InstrmTp="FRNT", TradDt="<Dt>2021-03-01+01:00</Dt>"),
    tx("T5", Ccy="KWD", TxNmnlAmt="1000.125", DealRate="-.5"),
    tx("T6", NvtnSts="NOVA", RltdPrtryTxId="T0", TxNmnlAmt="+250000.00000", DealRate="1.250"),
)


def test_a_report_gives_each_transaction_from_its_reporters_side():
    first, second, third, floating, foreign, novation = read(VARIED, "trades").rows
    assert {name: value for name, value in first.items() if value} == {
        **{"trade_date": "2021-03-02", "trade_id": "T1", "traded_at": "2021-03-02 10:30:00"},
        **{"start_date": "2021-03-02", "maturity_date": "2021-03-03", "instrument": "deposit"},
        **{"lender": LEI["A"], "borrower": LEI["B"], "reporter": LEI["A"], "currency": "NOK"},
        **{"principal": "100000000.00", "rate": "1.25", "rate_type": "fixed", "status": "NEWT"},
        **{"reported_at": "2021-03-02 18:00:00", "uti": "U1", "counterparty_trade_id": "007"},
        "row": 3,
    }
    assert (second["lender"], second["borrower"]) == (None, LEI["A"])
    assert (second["counterparty_sector"], third["borrower"]) == ("S125", "BØ & CO")
    assert (floating["rate"], floating["rate_type"]) == (None, "floating")
    assert (floating["trade_date"], floating["instrument"]) == ("2021-03-01", "frn")
    assert (foreign["currency"], foreign["rate"]) == ("KWD", "-0.5")
    assert (novation["novated_trade_id"], novation["principal"]) == ("T0", "250000.00")
    assert novation["rate"] == "1.25"


def test_prefixes_envelopes_extensions_and_packing_change_nothing():
    extension = "<Envlp><Document><Tx><DealRate>9</DealRate></Tx></Document></Envlp>"
    prefixed = report(tx()).replace("<", "<a:").replace("<a:/", "</a:").replace("<a:?", "<?")
    for content in (
        prefixed.replace("xmlns=", "xmlns:a="),
        report(tx(SplmtryData=extension), created="2021-03-02T19:00:00Z"),
        gzip.compress(report(tx()).encode()),
        report(tx()).replace("UTF-8", "UTF-16").encode("utf-16"),
        report(reporter="C") + report(tx()),
    ):
        found = read(content, "trades").of("trade_id", "lender", "rate")
        assert found == [("T1", LEI["A"], "1.25")]


def test_of_revisions_on_one_line_the_last_holds():
    revisions = (("CORR", "2"), ("AMND", "3"), ("CORR", "4"), ("NEWT", "1"))
    content = report(*(tx(status=status, DealRate=rate) for status, rate in revisions))
    found = read(content.replace("\n", ""), "trades").of("status", "rate")
    assert sorted(found) == [("CORR", "4"), ("NEWT", "1")]


def test_a_day_without_trades_is_a_report_and_a_sister_report_is_skipped():
    result = read(zipped({"a.xml": report().encode(), "b.xml": SECURED.encode()}), "trades")
    assert result.rows == []
    assert "auth.012" in result.warnings


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (report(tx(status="GONE")), 'row 3, column "RptdTxSts": "GONE" is not one of NEWT'),
        (report(tx(side="SELL")), '"SELL" is not one of LEND, BORR'),
        (report(tx(DealRate=None)), '"DealRate": "" is no value'),
        (report(tx(DealRate="1,25")), '"DealRate": "1,25"'),
        (report(tx(SttlmDt=None)), "has no SttlmDt"),
        (report(tx(TradDt=None)), '"TradDt"'),
        (report(tx(MtrtyDt="2021-03-02")), "is not after the trade's start"),
        (report(tx(TxNmnlAmt="0")), "is not above zero"),
        (report(tx(), tx(DealRate="2")), "has the same key"),
        (report(tx(), day="2021-02-30"), "RefPrd/FrDtTm"),
        (report(tx()).replace("RptHdr", "Hdr"), "no RptHdr"),
        (report(tx()).replace("Tx>", "Trade>"), "Tx or DataSetActn"),
        (SECURED, "Found auth.012"),
        (transfer(), "Payment messages go in inbox/payments"),
        (mt(), "gives payments but not trades"),
        (report(period=("1990-01-01T00:00:00", "2021-01-01T00:00:00")), "limit"),
        ("<a>" * 100 + "</a>" * 100, "limit"),
        (report(tx("&e;")).replace("<Doc", '<!DOCTYPE d [<!ENTITY e "x">]><Doc'), "never followed"),
    ],
    ids=lambda value: value[:24],
)
def test_a_faulty_report_is_refused_with_its_fault(content, words):
    assert words in refusal(content, "trades")


def test_one_endless_transaction_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "XML_RECORD_BYTES", 1000)
    assert "limit" in refusal(report(tx(SplmtryData="<b/>" * 10**6)), "trades")


def test_a_truncated_report_is_refused_whole():
    for share in (0.2, 0.7, 0.99):
        assert refusal(VARIED[: int(len(VARIED) * share)], "trades").startswith("file.csv")


def test_random_damage_gives_rows_or_a_refusal():
    rng = random.Random(13)
    for _ in range(60):
        with suppress(Refused):
            read(damaged(VARIED.encode(), rng), "trades")


def test_a_table_may_spell_statuses_and_leave_a_cancellations_terms_out():
    table = f"{HEADER},Status\n2021-03-02,1,2021-03-03,5,1.5,New\n2021-03-02,1,,,,Cancelled\n"
    assert read(table, "trades").of("status", "rate") == [("NEWT", "1.5"), ("CANC", None)]
    assert "needs one" in refusal(table.replace("Cancelled", "Amended"), "trades")


def test_a_back_offices_own_status_counts_with_a_warning():
    table = f"{HEADER},status\n2021-03-02,1,2021-03-03,5,1.5,%s\n2021-03-02,2,2021-03-03,5,1.5,%s\n"
    result = read(table % ("Settled", "Held"), "trades")
    assert result.of("status") == [None, None]
    assert '"Held" count as new trades' in result.warnings
    assert '"CNAC" count as new trades' in read(table % ("NEWT", "CNAC"), "trades").warnings


def test_a_uti_is_the_id_of_a_table_that_has_no_other():
    table = f"{HEADER.replace('trade_id', 'UTI')}\n2021-03-02,U1,2021-03-03,5,1.5\n"
    assert read(table, "trades").of("trade_id") == ["U1"]
