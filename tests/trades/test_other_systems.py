"""Reports as other banks' systems write them: what could count twice, and what they cover."""

from datetime import date, timedelta

import pytest

from tests.support.models import Models
from tests.support.reading import read
from tests.support.trade_reports import BANKS, LEI, report, row, tx

pytestmark = pytest.mark.slow

TO_A_BANK = {"borrower": None, "counterparty_sector": "S122"}
CASES = {
    1: [row("a", uti="N/A"), row("b", "C", lender="C", borrower="D", uti="N/A", nights=2)],
    2: [row("c", **TO_A_BANK), row("d", **TO_A_BANK), row("e", "B"), row("f", "C", borrower="C")],
    3: [row("g", borrower=None, counterparty_sector="Bank"), row("h", "B")],
    4: [row("i", borrower=None, counterparty_sector="122"), row("j", "B")],
    5: [row("k", day=2), row("k", day=4), row("l"), row("l", day=3, status="CORR")],
    6: [row("m", None), row("m", rate="1.3")],
    7: [row("n", borrower="BANK B ASA"), row("o", "B")],
    8: [row("p", **TO_A_BANK), row("q", "B", lender=None, counterparty_sector="S122")],
    9: [row("r", None), row("r", None, day=3, status="CORR")],
    10: [row("s"), row("s", borrower="C", status="AMND"), row("t", "C", borrower="C")],
}


@pytest.fixture(scope="module")
def models():
    rows = [
        each | {"principal": case * 10**6, "maturity_date": each["maturity_date"] + timedelta(case)}
        for case, rows in CASES.items()
        for each in rows
    ]
    return Models().given("raw.banks", BANKS).given("raw.trades", rows)


def test_each_trade_counts_once(models):
    counts = dict(models.rows("select principal // 1e6, count(*) from marts.trades group by all"))
    expected = {1: 2, 2: 2, 3: 1, 4: 1, 5: 3, 6: 1, 10: 1}
    assert {case: counts[case] for case in expected} == expected


def test_trades_that_may_count_twice_warn(models):
    assert sorted(models.failures("trade_reports_leave_no_doubt")) == [
        ("2021-03-02, trade n of A: may repeat trade o of B",),
        ("2021-03-02, trade p of A: may repeat trade q of B",),
        ("2021-03-03, trade r: may repeat trade r on 2021-03-02",),
    ]


def test_midnight_in_another_zone_is_a_day_without_a_time():
    content = report(tx(TradDt="<DtTm>2021-03-02T00:00:00.000+02:00</DtTm>"))
    assert read(content, "trades").of("trade_date", "traded_at") == [("2021-03-02", None)]


def covered(models):
    query = "select bank, list(day(date) order by date) from intermediate.int_reported_days"
    return dict(models.rows(f"{query} where side = 'lender' group by bank"))


def test_late_trades_revisions_and_other_currencies_cover_no_days(tmp_path):
    first = {"TradDt": "<Dt>2021-03-01</Dt>"}
    week = ("2021-03-01T00:00:00", "2021-03-05T18:00:00")
    reports = (
        report(tx("1"), tx("2"), tx("late", **first)),
        report(tx("old", "CORR", other="C", **first), reporter="B", period=week),
        report(tx(Ccy="EUR"), reporter="C"),
        report(tx(), reporter="D", day="2021-03-03"),
        report(reporter="X", period=week),
    )
    (tmp_path / "roundlot.toml").write_text('preset = "nok"')
    (inbox := tmp_path / "inbox" / "trades").mkdir(parents=True)
    (inbox / "reports.xml").write_text("".join(reports))
    found = covered(Models.from_folder(tmp_path))
    assert found == {LEI["A"]: [2], LEI["B"]: [5], LEI["D"]: [2], LEI["X"]: [1, 2, 3, 4, 5]}


def test_a_table_covers_a_quiet_bank_but_not_a_missing_file_or_an_old_revision():
    month = list(range(1, 31))
    days = {"A": month, "B": month[:10] + month[20:], "C": [1, 30], "D": [29, 30]}
    rows = [
        row(str(day), bank, day, lender=bank, borrower="X") for bank in days for day in days[bank]
    ]
    rows.append(row("old", "D", lender="D", borrower="X", status="CORR"))
    assert covered(Models().given("raw.trades", rows)) == days | {"C": month}


def test_payments_and_banks_are_staged_without_the_trades():
    models = Models()
    models.connection.execute("drop table raw.trades")
    assert models.rows("select * from staging.stg_payments, staging.stg_banks") == []


def test_a_successor_that_traded_before_its_day_warns():
    banks = [{"bank": "OLD", "successor": "B", "successor_from": date(2021, 3, 3)}, {"bank": "B"}]
    models = Models().given("raw.banks", banks).given("raw.trades", [row("a"), row("b", day=3)])
    [(problem,)] = models.failures("every_successor_is_a_new_id")
    assert problem.startswith("OLD to B from 2021-03-03: it has a trade on 2021-03-02")
