"""Inferred loans against reported trades: planted cases, and a simulated market."""

import csv
from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from roundlot.report.page import with_content
from roundlot.report.sections import validation
from roundlot.report.source import Source
from roundlot.simulation import write_market
from tests.support.models import Models
from tests.support.trade_reports import BANKS, report, row, tx

pytestmark = pytest.mark.slow


def paid(millions, rate=1.25, lender="A", borrower="B", day=2, nights=1, customer=""):
    interest = round(millions * 10**6 * rate / 100 * nights / 365, 2)
    return (
        f"2021-03-{day:02},{lender},{borrower},{millions}000000,{customer}\n"
        f"2021-03-{day + nights:02},{borrower},{lender},{millions * 10**6 + interest:.2f},\n"
    )


def trade(millions, rate=1.25, day=2, **more):
    dates = {"TradDt": f"<Dt>2021-03-0{day}</Dt>", "SttlmDt": f"2021-03-0{day}"}
    terms = {"MtrtyDt": f"2021-03-0{day + 1}", "TxNmnlAmt": millions * 10**6, "DealRate": rate}
    return tx(str(millions), **dates | terms | more)


def sector(code):
    return f"<SctrAndLctn><Sctr>{code}</Sctr><Lctn>NO</Lctn></SctrAndLctn>"


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    """Only A reports: trades on 2 March, no trades on the 3rd, and nothing on the 4th."""
    root = tmp_path_factory.mktemp("planted")
    payments = [
        *(paid(millions) for millions in (101, 113, 113, 127, 131, 149, 151, 157)),
        paid(163, borrower="D"),
        paid(139, customer="FUND"),
        paid(167, lender="C", borrower="D"),
        paid(173, day=3),
        paid(179, day=4),
        paid(181, lender="D", borrower="A"),
        "2021-03-02,A,B,191000000,\n",
    ]
    trades = [
        *(trade(101), trade(113), trade(127, 1.254), trade(131, 1.255)),
        *(trade(149, other="C"), trade(151, CtrPtyId=sector("S122"))),
        *(trade(157), trade(157, status="CANC"), trade(191), trade(193), trade(211, other="X")),
        *(trade(63, other="D"), trade(100, other="D")),
        *(trade(197, CtrPtyId=sector("S11")), trade(199, MtrtyDt="2021-04-06")),
        trade(192, day=3),
    ]
    files = {
        "payments/p.csv": "value_date,sender,receiver,amount,originator\n" + "".join(payments),
        "series/s.csv": "date,series,value\n2021-02-01,NOK_POLICY_RATE,1.25\n",
        "banks/b.csv": "bank,lei\n" + "".join(f"{b['bank']},{b['lei']}\n" for b in BANKS),
        "trades/2.xml": report(*trades),
        "trades/3.xml": report(period=("2021-03-02T17:00:00Z", "2021-03-03T17:00:00Z")),
    }
    for name, text in files.items():
        (root / "inbox" / name).parent.mkdir(parents=True, exist_ok=True)
        (root / "inbox" / name).write_text(text)
    (root / "roundlot.toml").write_text('preset = "nok"')
    return Models.from_folder(root)


def outcomes(models, side):
    return models.rows(f"""
        select (principal / 1e6)::integer, coalesce(not_compared, cause, matched_by)
        from marts.deal_matches where side = '{side}' order by all
    """)


def test_each_loan_that_the_reports_cover_is_confirmed_or_has_its_cause(planted):
    assert outcomes(planted, "inferred") == [
        *((101, "terms"), (113, "terms"), (113, "unreported"), (127, "terms")),
        *((131, "other terms"), (139, "for a customer"), (149, "for a customer")),
        *((151, "one bank"), (157, "report cancelled"), (163, "sums")),
        *((173, "unreported"), (181, "unreported")),
    ]


def test_each_trade_is_found_or_has_its_cause(planted):
    assert outcomes(planted, "reported") == [
        *((63, "sums"), (100, "sums"), (101, "terms"), (113, "terms"), (127, "terms")),
        *((131, "other terms"), (149, "for a customer"), (151, "one bank")),
        *(
            (191, "paid but not inferred"),
            (192, "paid but not inferred"),
            (193, "settled elsewhere"),
        ),
        *((197, "not between banks"), (199, "outside the payments"), (211, "unknown bank")),
    ]


def test_the_report_leads_with_both_shares(planted):
    for model in ("loan_validation", "trades", "trades_left_out", "trade_disagreements", "banks"):
        planted.build(model)
    source = Source(planted.connection)
    assert [tile.value for tile in validation.tiles(source)] == ["41.7%", "54.5%"]
    assert "confirm 41.7% of the loans" in with_content(validation.section(source)).lead


@pytest.mark.parametrize("loans", [1, 2])
@pytest.mark.parametrize(("reporter", "unnamed"), [("A", "borrower"), ("B", "lender")])
def test_a_confirmed_loan_is_not_matched_again_to_a_trade_that_names_one_bank(
    loans, reporter, unnamed
):
    facts = {"kind": "overnight", "confidence": 1.0, "for_customer": False}
    models = Models().given(
        "int_loans", [row("") | facts | {"loan_id": f"L{n}"} for n in range(loans)]
    )
    models.given(
        "int_loan_nights", "select *, start_date as date, 1 as days from intermediate.int_loans"
    )
    models.given("int_observed_days", [{"date": date(2021, 3, n), "payments": 1} for n in (2, 3)])
    models.given("raw.trades", [row("both", reporter), row("one", reporter, **{unnamed: None})])
    found = models.rows("""
        select deal_id, matched_by from intermediate.int_compared_deals
        inner join intermediate.int_deal_matches using (id) order by matched_by desc, deal_id
    """)
    pairs = [("L0", "terms"), ("both", "terms"), ("L1", "one bank"), ("one", "one bank")]
    assert found == pairs[: 2 * loans]


def test_a_rolled_loan_is_confirmed_only_if_each_of_its_nights_is_reported():
    def nights(millions):
        return [row(f"{millions}-{day}", day=day, millions=millions) for day in (2, 3)]

    loans = [
        row("", millions=millions, nights=2)
        | {"loan_id": str(millions), "kind": "rollover", "confidence": 1.0, "for_customer": False}
        for millions in (10, 20)
    ]
    owed = [
        night | {"loan_id": str(millions), "date": night["start_date"], "days": 1}
        for millions in (10, 20)
        for night in nights(millions)
    ]
    models = Models().given("int_loans", loans).given("int_loan_nights", owed)
    models.given(
        "int_observed_days", [{"date": date(2021, 3, n), "payments": 1} for n in (2, 3, 4)]
    )
    models.given("raw.trades", nights(10) + nights(20)[:1])
    assert models.rows("""
        select deal_id from intermediate.int_compared_deals
        inner join intermediate.int_deal_matches using (id) order by all
    """) == [("10",), ("10-2",), ("10-3",), ("20-2",)]


def terms(row):
    days = (date.fromisoformat(str(row[name])) for name in ("start_date", "maturity_date"))
    figures = (round(Decimal(str(row[name])), 4) for name in ("principal", "rate"))
    return (row["lender"] or None, row["borrower"], *days, *figures)


class Market:
    def __init__(self, root):
        write_market(root, "norway", seed=3, days=25, payments_per_day=1000, trade_reports=True)
        self.models = Models.from_folder(root)
        with (root / "true_trades.csv").open() as file:
            self.truth = list(csv.DictReader(file))
        self.panel = {
            bank for (bank,) in self.models.rows("select bank from raw.banks where panel")
        }
        [(self.last_day,)] = self.models.rows("select max(value_date) from raw.payments")

    def planted(self, *fates):
        return Counter(terms(row) for row in self.truth if row["fate"] in fates)

    def repaid(self, *fates):
        return Counter(each for each in self.planted(*fates).elements() if each[3] <= self.last_day)

    def table(self, query):
        return Counter(terms(row._asdict()) for row in self.models.rows(query))


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    return Market(tmp_path_factory.mktemp("market"))


def test_the_simulated_reports_give_each_live_trade_once(market):
    statuses = market.models.rows("select distinct status from raw.trades order by all")
    assert statuses == [("AMND",), ("CANC",), ("CORR",), ("NEWT",)]
    live = market.planted("settled here", "settled elsewhere", "certificate")
    assert market.table("from marts.trades where lender is null or lender like 'BANK%'") == live
    [(of_customers,)] = market.models.rows(
        "select count(*) from marts.trades where lender like 'SIMU%'"
    )
    told = [row for row in market.truth if row["by_borrower"] == "True"]
    assert of_customers == sum(row["fate"] == "for a customer" for row in told) > 0


def test_the_planted_disputes_are_the_disagreements(market):
    disputed = {(f"L{row['deal']}", "rate") for row in market.truth if row["disputed"] == "True"}
    found = market.models.rows("select trade_id, column_name from marts.trade_disagreements")
    assert set(found) == disputed != set()


def test_the_figures_are_those_of_the_planted_truth(market):
    loans = market.table("from marts.loans").elements()
    inferred = Counter(each for each in loans if market.panel & set(each[:2]))
    inferred -= market.planted("floating rate")
    reported = market.repaid("settled here", "settled elsewhere")
    matched = inferred & market.repaid("settled here")
    assert matched.total() < min(inferred.total(), reported.total())
    for breakdown, subject in {
        "all": lambda deal: "all",
        "lender": lambda deal: deal[0],
        "borrower": lambda deal: deal[1],
        "month": lambda deal: f"{deal[2]:%Y-%m}",
    }.items():
        trades, loans, both = (
            Counter(map(subject, deals.elements())) for deals in (reported, inferred, matched)
        )
        found = market.models.rows(f"""
            select subject, reported, inferred, matched, share_confirmed, share_found
            from marts.loan_validation where breakdown = '{breakdown}'
        """)
        assert {name: tuple(figures) for name, *figures in found} == {
            name: (
                *(trades[name], loans[name], both[name]),
                both[name] / loans[name] if loans[name] else None,
                both[name] / trades[name] if trades[name] else None,
            )
            for name in trades | loans
        }


@pytest.mark.parametrize(
    ("cause", "fate"),
    [
        ("settled elsewhere", "settled elsewhere"),
        ("for a customer", "for a customer"),
        ("unreported", "unreported"),
        ("floating rate", "floating rate"),
    ],
)
def test_the_causes_are_the_planted_ones(market, cause, fate):
    planted = market.repaid(fate)
    if fate != "settled elsewhere":
        planted &= market.table("from marts.loans")
    found = market.table(f"from marts.deal_matches where coalesce(cause, not_compared) = '{cause}'")
    assert found == planted != Counter()


def test_reports_change_no_other_file_but_for_the_banks_leis(tmp_path):
    def files(name, **options):
        write_market(root := tmp_path / name, days=3, payments_per_day=100, **options)
        paths = (path for path in root.rglob("*") if path.is_file())
        return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}

    plain, reported = files("a"), files("b", trade_reports=True)
    assert files("c", trade_reports=True) == reported
    changed = {name for name in plain if plain[name] != reported.get(name)}
    assert changed == {"SIMULATED.txt", "inbox/banks/banks.csv", "inbox/trades/trades.csv"}
