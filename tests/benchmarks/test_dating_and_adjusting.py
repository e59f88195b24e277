"""Windows go by the day of the deal, may follow a series, and say how sure they are."""

import math
import random
import statistics
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.benchmarks.market import (
    benchmark,
    day,
    deal,
    fixing,
    inputs,
    later,
    missing,
    policy,
    with_loans,
    with_trades,
)

DAYS = [later("2021-02-01", n) for n in range(120)]
MOVE, GAP = 50, range(90, 98)
"""The policy rate rises by 50 bp on the first. The OIS series lacks the others."""
DISPERSION = 0.04


def spot(struck, millions, rate, tenor="3M", **more):
    return deal(later(struck, 2), millions, rate, tenor, trade_date=day(struck), **more)


def window(name, keys=""):
    return benchmark(name, "trades", "window", f'tenors = ["3M"]\n{keys}')


@pytest.fixture(scope="module")
def levels():
    """A market that walks through zero."""
    rng, level, found = random.Random(5), -0.3, []
    for n in range(len(DAYS)):
        level = round(level + rng.gauss(0, 0.02) + 0.5 * (n == MOVE), 4)
        found.append(level)
    return found


@pytest.fixture(scope="module")
def market(levels):
    rng = random.Random(6)
    trades = [
        spot(today, rng.choice([25, 50, 200]), round(rng.gauss(level, DISPERSION), 4))
        for today, level in zip(DAYS, levels, strict=True)
        for _ in range(4)
    ]
    ois = [
        {"series": "nok_ois_3m", "date": DAYS[n], "value": Decimal(str(round(level - 0.2, 4)))}
        for n, level in enumerate(levels[:-1])
        if n not in GAP
    ]
    settings = window("PLAIN") + window("STARTED", 'dated_by = "start"')
    settings += window("MOVED", 'adjust_by = "NOK_OIS_{tenor}"')
    settings += window("LACKING", 'adjust_by = "NOK_OIS_1M"') + window("LATER")
    settings += f'[[benchmarks.LATER.changes]]\nfrom = {DAYS[MOVE]}\nadjust_by = "NOK_OIS_3M"\n'
    settings += f'[[benchmarks.LATER.changes]]\nfrom = {DAYS[70]}\ndated_by = "start"\n'
    settings += f'[[benchmarks.LATER.changes]]\nfrom = {DAYS[80]}\nrule = "weighted-mean"\n'
    return with_trades(settings, trades).given("raw.series", ois + policy(("2021-01-04", "0")))


def history(models, name):
    rows = models.rows(f"from marts.fixings where benchmark = '{name}'")
    return {DAYS.index(row.date): row for row in rows if row.date in DAYS}


def test_a_policy_move_shows_in_the_days_own_rate_on_its_day(market):
    def jumps(name):
        found = history(market, name)
        return [n for n in range(5, 119) if found[n].day_rate - found[n - 1].day_rate > 0.3]

    assert (jumps("PLAIN"), jumps("STARTED")) == ([MOVE], [MOVE + 2])


def test_no_fixing_is_published_past_the_last_trade(market):
    span = "select min(date), max(date), bool_and(complete) from marts.fixings"
    assert market.rows(f"{span} where benchmark = 'PLAIN'") == [(DAYS[0], DAYS[-1], True)]
    assert market.rows("select max(date) from marts.window_days") == [(DAYS[-1],)]


def test_the_study_dates_deals_as_a_benchmark_does(market):
    cell = "(tenor, lag_days, min_principal, decay) = ('3M', 10, 25000000, 1)"
    rates = market.rows(f"select rate from marts.window_days where {cell} order by date")
    assert [rate for (rate,) in rates] == approx(
        [row.unrounded_rate for row in history(market, "PLAIN").values()]
    )


def test_adjusting_takes_out_the_staleness_and_the_standard_error_is_what_remains(market, levels):
    def error_bp(name):
        rows = history(market, name)
        return 100 * math.sqrt(
            statistics.mean((rows[n].unrounded_rate - levels[n]) ** 2 for n in range(10, 90))
        )

    # Of 44 deals of 25, 50 or 200 million.
    noise = math.sqrt((25**2 + 50**2 + 200**2) / 3 / 44) / (275 / 3)
    stated = statistics.mean(history(market, "MOVED")[n].std_error_bp for n in range(10, 90))
    assert stated == approx(100 * DISPERSION * noise, rel=0.1)
    # These days hold only seven windows that do not overlap.
    assert error_bp("MOVED") == approx(stated, rel=0.5)
    assert error_bp("PLAIN") > 8


def test_each_deal_is_moved_from_the_day_it_was_struck(market, levels):
    for name, at in (("MOVED", MOVE), ("LATER", MOVE), ("LATER", 75)):
        for row in inputs(market, name, DAYS[at]).values():
            assert row.policy_change == 0
            assert float(row.adjustment) == approx(levels[at] - levels[DAYS.index(row.input_date)])
    for at in (MOVE - 1, 80):
        assert {row.adjustment for row in inputs(market, "LATER", DAYS[at]).values()} == {0}
    assert market.failures("weights_give_back_each_fixing") == []


def test_a_series_holds_for_five_days_and_then_the_fixing_is_withheld(market):
    # Days 95 to 97 have no value, and their deals stay in the window for ten more.
    lacking = missing(market, "MOVED")
    assert sorted(lacking) == [str(each) for each in DAYS[95:108]]
    assert "adjust_by needs NOK_OIS_3M" in lacking[str(DAYS[95])]
    warned = " ".join(row.problem for row in market.failures("every_due_day_has_a_fixing"))
    assert "LACKING 3M: adjust_by needs NOK_OIS_1M" in warned and "MOVED 3M" in warned


def test_a_fixing_is_incomplete_until_the_series_reaches_its_day(market):
    assert [n for n, row in history(market, "MOVED").items() if not row.complete] == [119]


def test_no_value_holds_over_a_gap_in_which_the_series_jumped():
    level = [-0.6 + 0.5 * (n >= 12) for n in range(30)]
    trades = [spot(DAYS[n], 50, round(rate, 2)) for n, rate in enumerate(level)]
    ois = [
        {"series": "OIS", "date": DAYS[n], "value": Decimal(str(round(rate, 2)))}
        for n, rate in enumerate(level)
        if n not in (5, 12, 13)
    ]
    models = with_trades(window("TERM", 'adjust_by = "OIS"'), trades).given("raw.series", ois)
    found = {n: row.unrounded_rate for n, row in history(models, "TERM").items()}
    assert found == approx({n: level[n] for n in (*range(12), *range(24, 30))})
    assert "adjust_by needs OIS" in missing(models, "TERM")[str(DAYS[20])]


@pytest.mark.slow
@pytest.mark.parametrize(("per_day", "tails"), [(8, 30), (30, 3)])
def test_each_rules_standard_error_is_the_error_that_it_makes(per_day, tails):
    rng = np.random.default_rng(per_day)
    days = [deal(later("2021-01-04", n), 1, 0) for n in range(500)]
    trades = pd.DataFrame(days * per_day)
    trades["principal"] = (rng.lognormal(4, 0.8, len(trades)).round() + 1) * 10**6
    trades["rate"] = (-0.4 + 0.04 * rng.standard_t(tails, len(trades))).round(4)
    rules = ("weighted-mean", "trimmed-weighted-mean", "weighted-median")
    settings = "".join(benchmark(f"B{n}", "trades", rule) for n, rule in enumerate(rules))
    ratios = (
        with_trades(settings, [])
        .given("raw.trades", trades)
        .rows("""
        select sqrt(avg(std_error_bp ** 2) / avg((100 * unrounded_rate + 40) ** 2))
        from marts.fixings group by benchmark order by benchmark
    """)
    )
    assert [ratio for (ratio,) in ratios] == approx([1, 1, 1], abs=0.15)


def test_a_trade_struck_on_a_saturday_counts_with_mondays():
    trades = [
        deal("2021-03-09", 50, 1, "3M", trade_date=day(struck))
        for struck in ("2021-03-05", "2021-03-06", "2021-03-08")
    ]
    models = with_trades(window("TERM"), trades)
    found = [fixing(models, "TERM", f"2021-03-0{n}") for n in (5, 8)]
    assert [(row.inputs, row.day_inputs) for row in found] == [(1, 1), (3, 2)]


@pytest.fixture(scope="module")
def one_day():
    deals = [(10, 1, "S122"), (15, 2, "s.122"), (40, 3, "S125"), (35, 6, "S11"), (900, 9, None)]
    trades = [deal("2021-03-01", *each[:2], counterparty_sector=each[2]) for each in deals]
    trades.append(deal("2021-03-02", 10, 1, counterparty_sector="S122"))
    rules = {"MEAN": "weighted-mean", "CUT": "trimmed-weighted-mean", "MID": "weighted-median"}
    settings = "".join(
        benchmark(name, "trades", rule, 'counterparty_sectors = ["S12", "S11"]')
        for name, rule in rules.items()
    )
    settings += benchmark("BANKS", "trades", "weighted-mean", 'counterparty_sectors = ["S.122"]')
    return with_trades(settings, trades)


def test_a_sector_admits_the_codes_that_begin_with_it(one_day):
    reasons = [row.reason for _, row in sorted(inputs(one_day, "BANKS", "2021-03-01").items())]
    assert reasons == [None, None, *["sector not admitted"] * 2, "sector not given"]
    assert fixing(one_day, "MEAN", "2021-03-01").rate == Decimal("3.7")


def test_percentiles_and_deviation_are_of_the_sample_before_trimming(one_day):
    for name in ("MEAN", "CUT", "MID"):
        row = fixing(one_day, name, "2021-03-01")
        assert (row.rate_p10, row.rate_p25, row.rate_p50, row.rate_p75) == (1, 2, 3, 6)
        assert row.dispersion_bp == approx(100 * statistics.stdev([1, 2, 3, 6]))
    assert fixing(one_day, "MEAN", "2021-03-01").std_error_bp == approx(
        statistics.stdev([1, 2, 3, 6]) * math.hypot(10, 15, 40, 35)
    )
    alone = fixing(one_day, "MEAN", "2021-03-02")
    assert (alone.std_error_bp, alone.rate_p90) == (None, 1)


def test_a_final_fixing_keeps_its_error_and_percentiles(one_day):
    query = "select * exclude (is_final) from marts.fixings order by all"
    before = one_day.rows(query)
    kept = [name for name, *_ in one_day.rows("describe kept.fixings")][:-1]
    final = one_day.sql(f"select {', '.join(kept)}, false as restated from marts.fixings")
    final, used = final.to_arrow_table(), one_day.sql("from marts.fixing_inputs").to_arrow_table()
    trades = [deal(f"2021-03-0{n}", 10, 7, counterparty_sector="S122") for n in (1, 1, 2)]
    corrected = with_trades(benchmark("CUT", "trades", "trimmed-weighted-mean"), trades)
    corrected.given("kept.fixings", final).given("kept.fixing_inputs", used)
    assert corrected.rows(query) == before
    corrected.given("kept.fixings", final.drop_columns("std_error_bp"))
    corrected.given("kept.fixing_inputs", used.drop_columns("adjustment"))
    errors = {name: fixing(corrected, name, "2021-03-01").std_error_bp for name in ("CUT", "MEAN")}
    assert errors == {
        "CUT": None,
        "MEAN": approx(fixing(one_day, "MEAN", "2021-03-01").std_error_bp),
    }


def test_loans_for_customers_can_be_left_out_from_a_date():
    loans = [
        deal(start, 100, rate, for_customer=rate == 3)
        for start in ("2012-03-05", "2012-03-06")
        for rate in (1, 3)
    ]
    settings = benchmark("OWN", "nights", "weighted-mean", "customers = false")
    settings += benchmark("LATER", "loans", "weighted-mean")
    settings += "[[benchmarks.LATER.changes]]\nfrom = 2012-03-06\ncustomers = false\n"
    models = with_loans(settings, loans, "2012-03-01", "2012-03-09")
    rates = models.rows("select rate from marts.fixings order by benchmark, date")
    assert [rate for (rate,) in rates] == [2, 1, 1, 1]
    assert inputs(models, "OWN", "2012-03-05")["L1"].reason == "for a customer"
    assert models.failures("customers_can_be_left_out") == []
    models.given("int_loans", [loan | {"for_customer": False} for loan in loans])
    assert len(models.failures("customers_can_be_left_out")) == 2
