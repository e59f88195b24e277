"""Loans over several periods: what new days may change, and how claims cross a bound."""

import random
from datetime import date, timedelta

import pytest

from roundlot.matching.learnt import paths
from roundlot.simulation import write_market
from tests.support.models import Models
from tests.support.payment_book import PaymentBook

pytestmark = pytest.mark.slow

M = 1_000_000
MAX_DAYS = 35
TABLES = (
    *("loans", "loan_payments", "loan_candidates", "false_match_rates", "sensitivity"),
    *("exposures", "maturity_structure", "market_structure", "borrowing_spreads"),
)


@pytest.fixture(autouse=True, scope="module")
def _fewer_paths():
    """Most of a build would go to facilities, of which this market has none."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(paths, "MOST_PATHS", 60)
        yield


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """The settings and raw tables of 21 simulated months near zero, where every kind occurs."""
    root = tmp_path_factory.mktemp("history")
    write_market(root, "zero-rate", seed=2, days=440, banks=7, payments_per_day=120)
    settings = (root / "roundlot.toml").read_text()
    assert "[term]" not in settings
    models = Models.from_folder(root)
    raw = {name: models.sql(f"from raw.{name}").to_arrow_table() for name in ("payments", "series")}
    return f"{settings}\n[term]\nmax_days = {MAX_DAYS}\n", raw


@pytest.fixture(scope="module")
def kept(history):
    """A test goes on from whichever days another has left built."""
    return Models(history[0]).by_period()


def load(models, raw, payments="true", series="*"):
    models.connection.register("all_payments", raw["payments"])
    models.connection.register("all_series", raw["series"])
    models.given("raw.series", f"select {series} from all_series")
    return models.given("raw.payments", f"from all_payments where {payments}")


def results(models):
    return {name: models.rows(f"from marts.{name} order by all") for name in TABLES}


def test_late_days_and_corrections_give_what_building_whole_gives(history, kept):
    settings, raw = history
    rng = random.Random(1)
    days = sorted(set(raw["payments"]["value_date"].to_pylist()))
    last, bound = days[300], next(day for day in days if day >= days[0] + timedelta(365))
    missing = ", ".join(f"'{day}'" for day in [*rng.sample(days[:300], 3), bound])
    moved = f"* replace (if(date = '{rng.choice(days[:300])}', value + 0.25, value) as value)"
    seen = []
    for payments, series in (
        (f"value_date between '{days[9]}' and '{last}' and value_date not in ({missing})", moved),
        (f"value_date between '{days[9]}' and '{days[302]}'", "*"),
        (f"value_date <= '{last}' and (value_date != '{days[150]}' or sender < receiver)", "*"),
    ):
        seen.append(results(load(kept, raw, payments, series)))
        if len(seen) > 1:
            assert seen[-1] == results(load(Models(settings), raw, payments, series)) != seen[-2]
    assert len({loan.kind for loan in seen[-1]["loans"]}) == 5


def test_each_day_built_alone_gives_what_building_whole_gives(history):
    settings, raw = history
    first = min(raw["payments"]["value_date"].to_pylist())
    weeks = f"value_date < '{first + timedelta(16)}'"
    alone = results(load(Models(settings).by_period(1), raw, weeks))
    assert alone == results(load(Models(settings), raw, weeks))
    assert len({loan.kind for loan in alone["loans"]}) >= 4


def test_new_days_leave_the_loans_of_earlier_periods_as_they_are(history, kept):
    _, raw = history
    days = sorted(set(raw["payments"]["value_date"].to_pylist()))
    today = days[-40]
    settled = (
        f"from marts.loans where maturity_date < '{today - timedelta(MAX_DAYS + 92)}' order by all"
    )
    before = load(kept, raw, f"value_date <= '{today}'").rows(settled)
    kept.batches.clear()
    assert load(kept, raw).rows(settled) == before
    assert len(before) > 1000
    assert min(first for _, first, _ in kept.batches) > today - timedelta(2 * MAX_DAYS + 92)
    assert min(kept.days_built("int_term_search"))[0] > today


def periods(*months):
    """The bounds, for so many payments on each business day of each month from March 2012."""
    traffic = ", ".join(map(str, months))
    models = Models().given(
        "int_loan_days",
        f"""
        select date, day_number, 0 as placebos,
            [{traffic}][date_diff('month', date '2012-03-01', date) + 1] as payments
        from settings.business_days where date >= '2012-03-01' and payments is not null
        """,
    )
    return models.rows("from intermediate.int_periods order by period")


def test_the_first_period_runs_until_it_has_enough_and_later_ones_are_quarters():
    thin = periods(*[1000] * 17)
    assert [each.period for each in thin] == [
        date(2012, 3, 1),
        *(date(2013, month, 1) for month in (1, 4, 7)),
    ]
    assert thin[-1].period_days == 250
    assert [each.period.month for each in periods(*[20_000] * 8)] == [3, 7, 10]


def test_a_busy_month_makes_the_next_a_period_and_moves_no_earlier_bound():
    quiet, busy = periods(*[60_000] * 6), periods(*[60_000] * 6, *[900_000] * 4)
    assert [each.period.month for each in quiet] == [3, 4, 7]
    assert [each.period.month for each in busy] == [3, 4, 7, 10, 11, 12]
    assert busy[:2] == quiet[:2]


@pytest.mark.parametrize(("probability", "kind"), [(0.2, "term"), (0.9, "split")])
def test_a_likely_loan_takes_a_payment_from_an_earlier_period_only_if_that_was_doubtful(
    probability, kind
):
    book = PaymentBook("2012-03-01", "2013-01-31")
    book.pay("2012-12-10", "A>B", 73 * M)
    book.pay("2012-12-11", "B>A", 73 * M)
    book.pay("2012-12-11", "B>A", 4_100)
    # 31 days at 2.5%.
    book.pay("2013-01-10", "B>A", 73 * M + 155_000)
    models = book.models()
    models.given(
        "int_probabilities",
        f"""
        select turn, kind, maturity_date, 0e0 as accidents, null as evidence,
            date_trunc('year', maturity_date)::date as period,
            if(kind = 'split', {probability}, 0.9)::double as probability
        from {models.build("int_candidates")}
        """,
    )
    [loan] = models.rows("from marts.loans")
    assert loan.kind == kind
    assert models.rows("select lost_to from marts.loan_candidates where not won") == [
        (loan.loan_id,)
    ]
