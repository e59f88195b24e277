from decimal import Decimal

import pytest

from tests.benchmarks.market import (
    MILLION,
    benchmark,
    deal,
    fixing,
    inputs,
    later,
    missing,
    policy,
    with_loans,
    with_trades,
)

DAYS = [later("2021-09-01", n) for n in range(14)]


def lending(n, millions, rate, lenders="ABC", borrowers="XYZ"):
    return [
        deal(DAYS[n], millions / 3, rate, lender=lender, borrower=borrower)
        for lender, borrower in zip(lenders, borrowers, strict=True)
    ]


@pytest.fixture(scope="module")
def nowa():
    trades = [
        *lending(0, 3300, "1.00"),
        deal(DAYS[0], 9, 7, trade_id="small"),
        # Day 1 has no loans.
        *lending(2, 3300, "1.45", lenders="AAB"),
        *lending(3, 3300, "1.05", borrowers="XXY"),
        *lending(4, 840, "1.30"),
        *lending(6, 1200, "1.20"),
        *lending(7, 840, "1.40"),
        *lending(8, 3000, "1.20"),
        deal(DAYS[8], 1000, "1.20", lender="D", borrower="X"),
    ]
    models = with_trades(benchmark("NOWA", "trades", "nowa-2020"), trades)
    return models.given("raw.series", policy(("2021-01-01", "1.00"), (DAYS[2], "1.25")))


def test_methods_and_rates_through_a_thin_spell(nowa):
    assert nowa.rows("select method, rate::varchar::double from marts.fixings order by date") == [
        ("normal", 1.00),
        ("contingency", 1.00),
        ("contingency", 1.35),
        ("contingency", 1.25),
        ("policy_rate", 1.25),
        ("policy_rate", 1.25),
        ("normal", 1.20),
        ("contingency", 1.28),
        ("normal", 1.20),
    ]
    assert nowa.failures("weights_give_back_each_fixing") == []


def test_carried_loans_show_their_age_and_the_policy_change(nowa):
    found = inputs(nowa, "NOWA", DAYS[3])
    assert (found["T0"].rate, found["T0"].policy_change, found["T0"].lag_days) == (1.25, 0.25, 3)
    assert "small" not in found


def test_the_days_own_volume_stands_beside_the_samples(nowa):
    found = fixing(nowa, "NOWA", DAYS[7])
    assert (found.volume, found.day_volume) == (2040 * MILLION, 840 * MILLION)


def test_on_a_policy_rate_day_that_rate_has_all_the_weight(nowa):
    found = inputs(nowa, "NOWA", DAYS[4])
    policy_rate = found.pop("NOK_POLICY_RATE")
    assert (policy_rate.rate, policy_rate.weight, policy_rate.reason) == (1.25, 1, None)
    assert (policy_rate.input_date, policy_rate.file_id) == (DAYS[2], "f")
    unused = [(row.weight, row.reason) for row in found.values()]
    assert unused == [(0, "the policy rate is used")] * 3


def test_a_policy_rate_day_is_a_warning(nowa):
    detail = nowa.expectations("fixings")["fixings_rest_on_deals"].detail
    assert str(DAYS[4]) in detail and str(DAYS[3]) not in detail


def test_a_lender_is_decisive_if_it_takes_the_third_borrower_with_it(nowa):
    assert nowa.rows(f"""
        select bank from marts.contributor_influence
        where date = '{DAYS[8]}' and decisive order by bank
    """) == [("B",), ("C",)]


def test_a_contingency_without_a_policy_rate_gives_no_fixing():
    trades = [*lending(0, 3300, 1), *lending(5, 3300, 1)]
    models = with_trades(benchmark("NOWA", "trades", "nowa-2020"), trades)
    reason = "the contingency needs the policy rate, which is missing"
    assert missing(models, "NOWA") == {str(each): reason for each in DAYS[1:5]}


def test_a_gap_in_the_feed_is_no_contingency_and_does_not_count_towards_the_fourth_day():
    models = with_loans(
        benchmark("NOWA", "loans", "nowa-2020"),
        lending(0, 3300, "1.10"),
        DAYS[0],
        DAYS[7],
        [DAYS[2]],
    ).given("raw.series", policy(("2021-01-01", "1")))
    assert models.rows("select date, method, rate, complete from marts.fixings order by date") == [
        (DAYS[0], "normal", Decimal("1.10"), True),
        *((DAYS[n], "contingency", Decimal("1.10"), False) for n in (3, 4, 5)),
        (DAYS[6], "policy_rate", 1, True),
    ]
