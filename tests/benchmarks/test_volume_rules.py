import math
import random
from decimal import Decimal
from fractions import Fraction
from string import ascii_uppercase

import pytest

from tests.benchmarks.market import (
    MILLION,
    benchmark,
    day,
    deal,
    fixing,
    inputs,
    later,
    missing,
    with_loans,
    with_trades,
)

MONDAY, TUESDAY, WEDNESDAY = "2021-03-01", "2021-03-02", "2021-03-03"
ODD_NAME = "O'Neil {{ x }}"
RULES = (
    benchmark("MEAN", "trades", "weighted-mean")
    + benchmark("TRIMMED", "trades", "trimmed-weighted-mean")
    + benchmark("MEDIAN", "trades", "weighted-median")
)


@pytest.fixture(scope="module")
def market():
    filters = """
        lenders = "panel"
        borrowers = ["b"]
        instruments = ["deposit"]
        min_principal = 10_000_000
    """
    trades = [
        *(deal(MONDAY, *terms) for terms in [(10, 1), (20, 2), (10, 2), (10, 3), (30, 4), (20, 5)]),
        deal(TUESDAY, 10, 1, trade_id="used"),
        deal(TUESDAY, 9.99, 2, trade_id="small"),
        deal(TUESDAY, 10, 2, trade_id="left", lender="LEFT"),
        deal(TUESDAY, 10, 2, trade_id="nameless", lender=None),
        deal(TUESDAY, 10, 2, trade_id="other", borrower="C"),
        deal(TUESDAY, 10, 2, trade_id="repo", instrument="repo"),
        deal(TUESDAY, 10, 2, "1M", trade_id="term"),
        deal(TUESDAY, 10, 2, trade_id="tom-next", trade_date=day(MONDAY)),
        deal("2021-03-06", 10, 2, trade_id="saturday", maturity_date=day("2021-03-09")),
        deal("2021-03-08", 10, 2),
    ]
    settings = RULES + benchmark("PICKY", "trades", "weighted-mean", filters)
    settings += benchmark("DEEP", "trades", "weighted-mean", "min_volume = 100_000_000")
    settings += benchmark("FORWARD", "trades", "weighted-mean", "forward_starts = true")
    settings += benchmark(f'"{ODD_NAME}"', "trades", "weighted-mean")
    return with_trades(settings, trades).given(
        "raw.banks", [{"bank": "L", "panel": True}, {"bank": "LEFT", "panel_to": day(MONDAY)}]
    )


def test_a_trimmed_mean_cuts_pro_rata(market):
    found = fixing(market, "TRIMMED", MONDAY)
    assert (found.rate, found.volume) == (Decimal("3.2"), 100 * MILLION)
    weights = [row.weight for _, row in sorted(inputs(market, "TRIMMED", MONDAY).items())]
    assert weights == pytest.approx([0, 0.2, 0.1, 0.2, 0.5, 0])


def test_the_median_is_the_rate_at_which_half_is_reached_exactly(market):
    found = fixing(market, "MEDIAN", MONDAY)
    assert (found.rate, found.noise) == (3, pytest.approx(math.sqrt(0.2)))
    assert inputs(market, "MEDIAN", MONDAY)["T4"].reason == "above the median"


def test_each_filter_gives_its_reason(market):
    assert {name: row.reason for name, row in inputs(market, "PICKY", TUESDAY).items()} == {
        "used": None,
        "small": "below the minimum principal",
        "left": "lender not admitted",
        "nameless": "lender not admitted",
        "other": "borrower not admitted",
        "repo": "instrument not admitted",
        "term": "maturity outside the tenor",
        "tom-next": "forward start",
    }
    assert inputs(market, "MEAN", "2021-03-08")["saturday"].reason == "starts on a closed day"


def test_tom_next_counts_as_overnight_only_on_request(market):
    assert inputs(market, "MEAN", TUESDAY)["tom-next"].reason == "forward start"
    assert inputs(market, "FORWARD", TUESDAY)["tom-next"].reason is None


def test_a_benchmarks_name_stays_text(market):
    rates = dict(market.rows(f"select benchmark, rate from marts.fixings where date = '{MONDAY}'"))
    assert rates[ODD_NAME] == Decimal("3.2")


def test_a_panel_benchmark_without_a_list_of_banks_says_what_it_lacks():
    models = with_loans("", [deal(MONDAY, 10, 1)], MONDAY, TUESDAY)
    assert "inbox/banks names none" in missing(models, "NOWA-F")[MONDAY]


def test_an_input_names_its_file_and_row(market):
    found = inputs(market, "MEAN", MONDAY)["T1"]
    assert (found.file_id, found.source_row, found.volume) == ("f", 3, 20 * MILLION)


def test_too_little_volume_gives_no_fixing(market):
    assert fixing(market, "DEEP", MONDAY).volume == 100 * MILLION
    assert missing(market, "DEEP")[TUESDAY] == "too little volume"
    assert inputs(market, "DEEP", TUESDAY)["used"].weight is None


def test_mixing_repo_with_unsecured_trades_is_a_warning(market):
    detail = market.expectations("fixing_inputs")["fixings_keep_repo_apart"].detail
    assert "MEAN uses deposit, repo" in detail and "PICKY" not in detail


def by_hand(name, trades):
    """Cuts each trade into quarter millions, and counts those."""
    pieces = sorted(
        Fraction(each["rate"]) for each in trades for _ in range(int(each["principal"]) // 250_000)
    )
    if not pieces:
        return None
    quarter = len(pieces) // 4
    kept = {
        "MEAN": pieces,
        "TRIMMED": pieces[quarter:-quarter],
        "MEDIAN": [pieces[2 * quarter - 1]],
    }
    mean, scale = sum(kept[name]) / len(kept[name]), 1000 if name == "TRIMMED" else 100
    return Decimal((1 if mean > 0 else -1) * math.floor(abs(mean) * scale + Fraction(1, 2))) / scale


def test_rules_and_influence_equal_a_count_by_hand_on_random_days():
    rng = random.Random(4)
    days = {
        start: [
            deal(
                start,
                rng.randint(1, 6),
                Decimal(rng.randint(-9, 9)) / 200,
                lender=rng.choice(ascii_uppercase),
            )
            for _ in range(rng.choice([1, 2, 3, 5, 8, 40]))
        ]
        for start in (later(MONDAY, n) for n in range(80))
    }
    models = with_trades(RULES, [each for trades in days.values() for each in trades])
    fixings = models.rows("from marts.fixings")
    assert len(fixings) == 240
    for row in fixings:
        assert row.rate == by_hand(row.benchmark, days[row.date])
    influences = models.rows("from marts.contributor_influence")
    assert len(influences) == 3 * sum(len({each["lender"] for each in t}) for t in days.values())
    for row in influences:
        rest = [each for each in days[row.date] if each["lender"] != row.bank]
        assert row.rate_without == by_hand(row.benchmark, rest)
    assert models.failures("weights_give_back_each_fixing") == []


@pytest.fixture(scope="module")
def inferred():
    kinds = 'kinds = ["overnight", "split", "rollover", "zero_rate"]'
    settings = benchmark("PLAIN", "loans", "weighted-mean")
    settings += benchmark("ALL", "loans", "weighted-mean", kinds)
    settings += benchmark("SURE", "loans", "weighted-mean", "min_confidence = 0.9")
    loans = [
        deal(MONDAY, 10, 1, confidence=0.1),
        deal(MONDAY, 10, 2, kind="split", confidence=0.49),
        deal(MONDAY, 10, 5, off=3, kind="rollover", confidence=0.5),
        deal(MONDAY, 10, 0, kind="zero_rate", confidence=None),
        deal(MONDAY, 10, 9, "1M", kind="term"),
    ]
    return with_loans(settings, loans, MONDAY, "2021-03-08", missing=["2021-03-04"])


def test_kinds_and_confidence_choose_the_loans(inferred):
    assert fixing(inferred, "PLAIN", MONDAY).rate == 1
    assert fixing(inferred, "ALL", MONDAY).rate == 2
    assert inputs(inferred, "SURE", MONDAY)["L0"].reason == "below the minimum confidence"


def test_a_fixing_that_takes_rollovers_waits_for_them(inferred):
    assert fixing(inferred, "PLAIN", MONDAY).complete
    assert not fixing(inferred, "ALL", MONDAY).complete


def test_days_that_the_feed_cannot_show_are_told_from_days_without_loans(inferred):
    blind = "the payments of this day or the next are not in the data"
    assert missing(inferred, "PLAIN") == {
        TUESDAY: "no inputs",
        WEDNESDAY: blind,
        "2021-03-04": blind,
        "2021-03-05": "no inputs",
        "2021-03-08": blind,
    }
