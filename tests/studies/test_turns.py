"""Premia planted in simulated trades, by a calendar that is not the models'."""

import random
from datetime import date
from decimal import Decimal
from fractions import Fraction
from statistics import mean, pvariance

import numpy as np
import pandas as pd
import pytest

from roundlot.definitions.assets.studies import measure_turns
from roundlot.studies.turns import turn_premia
from tests.benchmarks.market import deal, later, policy, with_trades

DAYS = [later("2021-06-01", n) for n in range(460)]
YEAR_ENDS = [date(year, 12, 31) for year in (2021, 2022, 2023)]
QUARTER_ENDS = [date(end.year, *each) for end in YEAR_ENDS for each in ((3, 31), (6, 30), (9, 30))]


def premia(trades, series=()):
    models = with_trades("", trades).given("raw.series", list(series))
    models.build("int_turn_days")
    models.build("int_policy_rates")
    measure_turns(models.warehouse)
    return {(row.tenor, row.turn): row for row in models.rows("from marts.turn_premia")}


@pytest.fixture(scope="module")
def found():
    """Rates climb from below zero to 4% by steps, and the walk around them is rough in 2022."""
    rng, trades, walk = random.Random(2), [], 0.0
    steps = [("2021-01-04", "-0.5"), *((DAYS[40 * n], str(n / 2 - 0.5)) for n in range(1, 10))]
    for n, today in enumerate(DAYS):
        walk += rng.gauss(0, 0.02 if today.year == 2022 else 0.01)
        level = min(n // 40, 9) / 2 - 0.5 + walk
        for tenor in ("ON", "1M", "1M", "3M", "3M", "3M", *["6M"] * (rng.random() < 0.4)):
            start = today if tenor == "ON" else later(today, 2)
            off = 0 if tenor == "ON" else rng.choice([0, 0, -2, 3])
            trade = deal(start, 50, 0, tenor, off, trade_date=today)
            year, quarter = (
                any(start <= end < trade["maturity_date"] for end in ends)
                for ends in (YEAR_ENDS, QUARTER_ENDS)
            )
            premium = 0.2 if year else 0.08 * (quarter and tenor in ("ON", "1M"))
            trades.append(trade | {"rate": str(round(rng.gauss(level + premium, 0.03), 4))})
    return premia(trades, policy(*steps))


@pytest.mark.parametrize(
    ("tenor", "turn", "planted", "compared_with"),
    [
        ("3M", "year", 20, "quarter"),
        ("6M", "year", 20, "quarter"),
        ("1M", "year", 20, "month"),
        ("1M", "quarter", 8, "month"),
        ("ON", "year", 20, "none"),
        ("ON", "month", 0, "none"),
    ],
)
def test_a_planted_premium_comes_back(found, tenor, turn, planted, compared_with):
    row = found[tenor, turn]
    assert abs(row.premium_bp - planted) < 2 * row.std_error_bp < 9
    assert (row.compared_with, row.note) == (compared_with, None)


def test_a_turn_that_every_deal_spans_has_no_premium(found):
    row = found["6M", "quarter"]
    assert (row.premium_bp, row.note) == (None, "Every deal spans a quarter end.")


def test_rates_without_noise_give_the_premium_exactly():
    trades = [deal(start, 50, 2, "1M") for start in DAYS[100:200]]
    for trade in trades:
        if trade["maturity_date"].year > trade["start_date"].year:
            trade["rate"] = "2.2"
    row = premia(trades)["1M", "year"]
    assert row.premium_bp == 20 and "no policy rate" in row.note


def test_no_premium_is_given_where_the_policy_rate_moved_at_the_only_edge():
    starts = [later("2021-11-01", n) for n in range(40)]
    trades = [deal(start, 50, 2 + (start.month == 12) / 4, "1M") for start in starts]
    row = premia(trades, policy(("2021-01-04", "1"), ("2021-12-01", "1.25")))["1M", "year"]
    assert row.premium_bp is None and "move in the market" in row.note
    assert "Too few days" in premia(trades[18:26])["1M", "year"].note


def test_a_days_sums_are_exact_in_whatever_order_its_deals_come():
    """The scatter of such rates often ends in a 5, which a float's noise would round either way."""
    rng, trades, expected = random.Random(3), [], []
    for today in DAYS[:60]:
        rates = [Decimal(rng.randrange(40000, 60000)) / 10000 for _ in range(8)]
        trades += [deal(today, 50, 0, "ON") | {"rate": str(rate)} for rate in rates]
        exact = [100 * Fraction(rate) for rate in rates]
        expected.append(pytest.approx((mean(exact), 8 * pvariance(exact)), rel=1e-14))
    sums = "select rate_bp, scatter from intermediate.int_turn_days order by trade_date"
    one, other = (with_trades("", rng.sample(trades, len(trades))).rows(sums) for _ in range(2))
    assert one == other == expected


def test_the_last_digit_of_a_float_does_not_move_a_premium():
    """Another machine's arithmetic must give the figures that were published."""
    rng, days = np.random.default_rng(4), np.arange(110)
    cells = pd.DataFrame({"trade_date": days, "day_number": days, "deals": 40, "policy_bp": 0.0})
    cells["turn"] = np.where(days % 21 == 20, "month", "none")
    cells["scatter"] = 900 * rng.chisquare(39, 110)
    rates = 400 + rng.normal(0, 12, 110).cumsum() + rng.normal(0, 8, 110)
    nudged = (rates * (1 + 2e-16 * rng.standard_normal(110)) for _ in range(8))
    found = {next(turn_premia(cells.assign(rate_bp=each))) for each in nudged}
    assert len(found) == 1
    assert found.pop().premium_bp is not None
