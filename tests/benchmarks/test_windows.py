import math
import random
from decimal import Decimal

import pytest
import QuantLib as ql

from tests.benchmarks.market import (
    MILLION,
    NORWAY,
    benchmark,
    day,
    deal,
    due,
    fixing,
    inputs,
    later,
    missing,
    with_loans,
    with_trades,
)


def window(name, keys="", source="trades"):
    return benchmark(name, source, "window", keys)


@pytest.fixture(scope="module")
def paper():
    trades = [
        deal("2013-02-28", 50, 9, "3M", trade_id="before"),
        deal("2013-03-01", 50, 1, "3M", trade_id="first"),
        deal("2013-03-15", 50, 2, "3M", trade_id="last"),
        deal("2013-03-18", 50, 9, "3M", trade_id="after"),
        deal("2013-03-15", 40, 1, "1M", off=5),
        deal("2013-03-15", 60, 2, "1M", off=-5),
        deal("2013-03-15", 60, 9, "1M", off=6, trade_id="long"),
        deal("2013-03-15", 24, 9, "1M", trade_id="small"),
        deal("2013-03-15", 60, 9, trade_id="overnight"),
        deal("2013-03-15", 60, 3, "1W"),
    ]
    settings = window("TERM", 'min_principal = 25_000_000\ntenors = ["1W", "1M", "3M"]')
    settings += window("DECAY", "decay = 0.933") + window("BOTH", "two_sided = true")
    settings += window("WIDE", "lag_days = 2\nmin_volume = 100_000_000")
    return with_trades(settings, trades)


def test_a_lag_of_ten_runs_from_1_to_15_march(paper):
    assert set(inputs(paper, "TERM", "2013-03-15", "3M")) == {"first", "last"}


def test_loans_of_40_and_60_million_give_a_noise_of_0_72(paper):
    found = fixing(paper, "TERM", "2013-03-15", "1M")
    assert (round(found.noise, 2), found.rate) == (0.72, Decimal("1.6"))


def test_decay_raises_the_noise_from_0_707_to_0_745(paper):
    noises = [fixing(paper, name, "2013-03-15", "3M").noise for name in ("TERM", "DECAY")]
    assert [round(noise, 3) for noise in noises] == [0.707, 0.745]


def test_near_misses_are_listed_with_their_reason(paper):
    found = inputs(paper, "TERM", "2013-03-15", "1M")
    assert found["long"].reason == "maturity outside the tenor"
    assert found["small"].reason == "below the minimum principal"


def test_a_week_does_not_take_in_overnight_loans(paper):
    assert fixing(paper, "TERM", "2013-03-15", "1W").rate == 3


def test_nor_does_the_week_of_easter_which_has_two_business_days():
    trades = [deal("2021-03-30", 60, 9), deal("2021-03-30", 60, 3, "1W")]
    models = with_trades(window("TERM", 'tenors = ["1W"]'), trades)
    assert fixing(models, "TERM", "2021-03-30").rate == 3


def test_the_days_own_figures_stand_beside_the_fixing(paper):
    found = fixing(paper, "TERM", "2013-03-15", "3M")
    assert (found.day_rate, found.day_inputs, found.day_volume) == (2, 1, 50 * MILLION)


def test_a_two_sided_window_is_incomplete_until_its_last_day_is_in(paper):
    found = fixing(paper, "BOTH", "2013-03-15", "3M")
    assert (found.rate, found.complete) == (4, False)
    assert fixing(paper, "BOTH", "2013-03-04", "3M").complete


def test_a_window_widens_only_as_far_as_it_must(paper):
    assert fixing(paper, "WIDE", "2013-03-01", "3M").method == "normal"
    found = fixing(paper, "WIDE", "2013-03-15", "3M")
    assert (found.method, found.rate) == ("widened", Decimal("1.5"))
    assert fixing(paper, "WIDE", "2013-02-28", "3M") is None
    assert missing(paper, "WIDE")


@pytest.fixture(scope="module")
def sparse():
    trades = [
        deal("2012-11-01", 40, 1, "12M"),
        deal("2012-11-02", 60, 2, "12M", trade_date=day("2012-10-31"), trade_id="spot"),
        deal("2013-03-15", 1, 9, "12M"),
    ]
    keys = 'tenors = ["1Y"]\ndecay = 0.5\nmin_volume = 90_000_000\nmin_principal = 10_000_000'
    keys += '\ndated_by = "start"'
    published = [{"series": "term_1y", "date": day("2013-03-15"), "value": "1.75"}]
    return with_trades(window("TERM", keys), trades).given("raw.series", published)


def test_decay_keeps_its_proportions_in_a_window_widened_far_back(sparse):
    found = fixing(sparse, "TERM", "2013-03-15")
    assert (found.method, found.rate) == ("widened", (20 * 1 + 60 * 2) / Decimal(80))


def test_dated_by_start_a_deal_counts_from_its_start(sparse):
    assert "spot" not in inputs(sparse, "TERM", "2012-11-01")
    assert inputs(sparse, "TERM", "2012-11-02")["spot"].weight == pytest.approx(0.75)


def test_a_published_series_may_spell_twelve_months_as_one_year(sparse):
    assert fixing(sparse, "TERM", "2013-03-15").published_rate == Decimal("1.75")


def test_inferred_windows_are_complete_once_the_feed_covers_every_start_and_maturity():
    first, last, gap = "2013-01-02", "2013-09-30", day("2013-06-12")
    starts = [later(first, n) for n in range(150)]
    loans = [deal(start, 50, 2, "1M", kind="term") for start in starts]
    models = with_loans(window("TERM", 'tenors = ["1M"]', "loans"), loans, first, last, [gap])

    def visible(start):
        needed = [start, *(later(due(start, "1M"), off) for off in range(-5, 6))]
        return all(day(first) <= each <= day(last) and each != gap for each in needed)

    found = dict(models.rows("select date, complete from marts.fixings where benchmark = 'TERM'"))
    found |= dict(
        models.rows("select date, complete from marts.missing_fixings where tenor = '1M'")
    )
    assert found == {t: all(visible(later(t, -lag)) for lag in range(11)) for t in found}
    assert max(found) == day(last) and set(found.values()) == {True, False}


def test_windows_equal_a_search_by_hand_over_holidays_and_month_ends():
    rng = random.Random(7)
    days = [later("2012-10-15", n) for n in range(130)]
    trades = [
        deal(start, rng.randint(1, 9), rng.randint(-50, 300) / 100, rng.choice(["1M", "3M"]), off)
        for start in days
        for off in rng.sample(range(-4, 5), 2)
    ]
    cases = {"A": (3, 1, False, 0), "B": (2, 0.8, True, 40), "C": (0, 0.933, False, 25)}
    settings = "".join(
        window(
            name,
            f'tenors = ["1M", "3M"]\nmaturity_days = 2\nlag_days = {lag}\ndecay = {decay}\n'
            f"two_sided = {str(both).lower()}\nmin_volume = {volume * MILLION}",
        )
        for name, (lag, decay, both, volume) in cases.items()
    )
    models = with_trades(settings, trades)

    def apart(one, other):
        return abs(NORWAY.businessDaysBetween(*map(ql.Date.from_date, sorted([one, other]))))

    expected = {}
    for tenor in ("1M", "3M"):
        fitting = [
            (days.index(each["start_date"]), float(each["principal"]), float(each["rate"]))
            for each in trades
            if apart(each["maturity_date"], due(each["start_date"], tenor)) <= 2
        ]
        for name, (lag, decay, both, volume) in cases.items():
            for t, today in enumerate(days):
                for reach in range(lag, len(days) if volume else lag + 1):
                    sample = [row for row in fitting if t - reach <= row[0] <= t + reach * both]
                    if sample and sum(row[1] for row in sample) >= volume * MILLION:
                        sizes = [size * decay ** abs(t - n) for n, size, _ in sample]
                        total = sum(size * row[2] for size, row in zip(sizes, sample, strict=True))
                        expected[name, tenor, today] = (
                            pytest.approx(total / sum(sizes), abs=1e-11),
                            pytest.approx(math.hypot(*sizes) / sum(sizes)),
                            "widened" if reach > lag else "normal",
                        )
                        break
    found = models.rows("from marts.fixings")
    assert {row[:3]: (row.unrounded_rate, row.noise, row.method) for row in found} == expected
    assert models.failures("weights_give_back_each_fixing") == []
