"""From reports to live trades. Each case has its own amount and term, and one build has all."""

from datetime import date, datetime, timedelta
from itertools import permutations

import pytest

from tests.support.models import Models
from tests.support.trade_reports import BANKS, LEI, report, row, tx


def at(hour):
    return {"traded_at": datetime(2021, 3, 2, hour)}


CASES = {
    1: [row("a", rate="3", at=4, status="CORR"), row("a", rate="2", at=3, status="AMND"), row("a")],
    2: [row("b", at=3, status="CANC", rate=None), row("b", at=2)],
    3: [row("c"), row("c", day=3, at=4, status="CORR")],
    4: [row("d", "B", uti="U4"), row("e", uti="U4")],
    5: [row("f", uti="U5"), row("g", "B", uti="U5", rate="1.3", nights=2)],
    6: [row("h"), row("i"), row("j", "B"), row("k", "B")],
    7: [row("l"), row("m", "B", rate="1.26")],
    8: [row("n", uti="U8"), row("o", "B", rate="1.26", uti="U9")],
    9: [row("p", **at(9)), row("q", "B", rate="1.26", **at(14))],
    10: [row("r", status="CANC", at=3), row("r", at=2), row("s", "B")],
    11: [row("t", currency="EUR"), row("u", "B", currency="EUR")],
    12: [row("v", rate=None, rate_type="floating")],
    13: [row("w", LEI["A"], lender=LEI["A"], borrower="BANK C"), row("x", "C", borrower="C")],
    14: [row("y", borrower=None, counterparty_sector="S.122"), row("z", "D", borrower="D")],
    15: [row("aa", borrower=None, counterparty_sector="S11"), row("ab", "D", borrower="D")],
    16: [row("ac"), row("ad", "B"), row("ae", None)],
    17: [row("af", nights=7), row("ag", day=4, nights=5, borrower="C", novated_trade_id="af")],
    18: [row("ah", None), row("ah", None, day=3, status="CANC")],
    19: [row("ai", "C", lender="C"), row("ai", "D", lender="D")],
    20: [row("aj", counterparty_trade_id="ak"), row("ak", "B", status="AMND", rate="2", nights=3)],
    21: [row("al", status="CANC", at=3), row("al", at=5)],
    22: [row("1", "X", lender="X", day=day) for day in (2, 3)]
    + [row("1", "X", lender="X", day=3, status="CANC")],
}


@pytest.fixture(scope="module")
def models():
    rows = [
        each | {"principal": case * 10**6, "maturity_date": each["maturity_date"] + timedelta(case)}
        for case, rows in CASES.items()
        for each in rows
    ]
    rows = [each | {"source_row": number} for number, each in enumerate(rows)]
    return Models().given("raw.banks", BANKS).given("raw.trades", rows)


def of(models, case, columns, table="trades"):
    return models.rows(
        f"select {columns} from marts.{table} where principal = {case}e6 order by all"
    )


def differences(models, trade_id):
    return models.rows(f"""
        select column_name, value, other_value from marts.trade_disagreements
        where trade_id = '{trade_id}' order by all
    """)


def test_the_latest_revision_holds_and_may_move_the_trade_to_another_day(models):
    assert of(models, 1, "rate, status") == [(3, "CORR")]
    assert of(models, 3, "day(trade_date)") == [(3,)]


def test_an_id_that_is_used_each_day_is_cancelled_only_on_its_own(models):
    assert of(models, 18, "day(trade_date)") == of(models, 22, "day(trade_date)") == [(2,)]


@pytest.mark.parametrize(
    ("case", "counted", "reasons"),
    [
        (2, [], ["cancelled"]),
        (4, ["e"], ["reported twice"]),
        (6, ["h", "i"], ["reported twice"] * 2),
        (7, ["l"], ["reported twice"]),
        (8, ["n", "o"], []),
        (9, ["p", "q"], []),
        (10, ["s"], ["cancelled"]),
        (11, [], ["other currency", "reported twice"]),
        (12, [], ["floating rate"]),
        (13, ["w"], ["reported twice"]),
        (14, ["y"], ["reported twice"]),
        (15, ["aa", "ab"], []),
        (16, ["ac"], ["reported twice"] * 2),
        (17, ["af"], ["novation"]),
        (20, ["ak"], ["reported twice"]),
        (21, [], ["cancelled"]),
    ],
)
def test_each_report_counts_or_has_its_reason(models, case, counted, reasons):
    assert [each for (each,) in of(models, case, "trade_id")] == counted
    assert [each for (each,) in of(models, case, "reason", "trades_left_out")] == reasons


def test_disagreements_are_listed_by_column(models):
    assert differences(models, "e") == []
    assert differences(models, "f") == [
        ("maturity_date", "2021-03-08", "2021-03-09"),
        ("rate", "1.25", "1.3"),
    ]
    assert differences(models, "s") == [("status", "NEWT", "CANC")]
    assert differences(models, "n") == [("reported", "true", "false")]


def test_banks_and_sectors_are_filled_in(models):
    assert of(models, 13, "reporter, lender, borrower, sector") == [("A", "A", "C", "S122")]
    assert of(models, 14, "borrower, counterparty_sector") == [("D", "S122")]


def test_two_reporters_with_one_id_give_two_inputs(models):
    assert of(models, 19, "deal_id") == [("ai/C",), ("ai/D",)]


def test_doubts_and_disagreements_warn(models):
    assert sorted(models.failures("trade_reports_leave_no_doubt")) == [
        ("2021-03-02, trade al of A: reported again after its cancellation",),
        ("2021-03-03, trade ah: cancels no known trade",),
    ]
    warned = models.failures("both_sides_of_a_trade_agree")
    assert ("2021-03-02, trade l: A gives rate 1.25, and B gives 1.26",) in warned


def test_an_lei_follows_its_bank_to_a_new_id_and_an_unknown_one_warns():
    banks = [
        {"bank": "OLD", "lei": LEI["A"], "successor": "NEW", "successor_from": date(2021, 3, 3)}
    ]
    rows = [row(str(day), LEI["X"], day, lender=LEI["A"], borrower=LEI["X"]) for day in (2, 3)]
    models = Models().given("raw.banks", banks).given("raw.trades", rows)
    assert models.rows("select lender from marts.trades") == [("OLD",), ("NEW",)]
    [(problem,)] = models.failures("trade_reports_leave_no_doubt")
    assert problem == f"No bank has the LEI {LEI['X']}, which reports 2 trades"


def test_a_corrected_slip_and_another_currencys_rate_block_nothing():
    rows = [row("a", rate="125"), row("a", status="CORR"), row("b", rate="140", currency="ARS")]
    outcomes = Models().given("raw.trades", rows).expectations("trades")
    assert [name for name, outcome in outcomes.items() if not outcome.passed] == []


@pytest.mark.slow
def test_files_give_the_same_trades_in_any_order_of_arrival(tmp_path):
    """Each trade has its three reports in another order of files."""
    later = {"day": "2021-03-03"}
    lives = {
        "amended": [
            ({"DealRate": "1"}, {}),
            ({"status": "CORR", "DealRate": "2"}, later | {"created": "2021-03-03T17:00:00Z"}),
            ({"status": "AMND", "DealRate": "3"}, later | {"created": "2021-03-03T17:05:00Z"}),
        ],
        "cancelled": [({}, {}), ({"status": "AMND"}, later), ({"status": "CANC"}, later)],
    }
    (tmp_path / "roundlot.toml").write_text('preset = "nok"')
    (inbox := tmp_path / "inbox" / "trades").mkdir(parents=True)
    models = None
    for turn in range(3):
        reports = (
            report(tx(f"{name}{number}", **order[turn][0]), **order[turn][1])
            for name, life in lives.items()
            for number, order in enumerate(permutations(life))
        )
        (inbox / f"{turn}.xml").write_text("".join(reports))
        models = models or Models.from_folder(tmp_path)
        models.take_in()
    found = models.rows("select trade_id, rate from marts.trades order by all")
    assert found == [(f"amended{number}", 3) for number in range(6)]
