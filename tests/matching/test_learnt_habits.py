"""Deals that the fixed rules miss, planted by hand in a small market whose habits they share."""

import math
import random
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

import pytest

from tests.support.payment_book import PaymentBook

pytestmark = pytest.mark.slow

M = 1_000_000
# Easter 2012 closes Norway from Thursday 5 April to Monday 9 April.
EASTER = {date(2012, 4, day) for day in (5, 6, 9)}
ALL_DAYS = (date(2012, 3, 1) + timedelta(n) for n in range(61))
DAYS = [day for day in ALL_DAYS if day.weekday() < 5 and day not in EASTER]
MON, TUE, WED, THU = (date(2012, 3, day) for day in (19, 20, 21, 22))


def interest(principal, rate, days=1, basis=365, step="0.01"):
    exact = principal * Decimal(rate) * days / 100 / basis
    return exact.quantize(Decimal(step), ROUND_HALF_UP)


def settle(book, day, route, amount, time="10:00"):
    """What is negative goes the other way."""
    route = route if amount > 0 else ">".join(reversed(route.split(">")))
    return book.pay(day, route, abs(amount), time)


class Market(PaymentBook):
    """Each day has three loans that the published rule finds, and three that break it.

    Of those, A lends in sixteenths, B in lots of 100,000, and C on a basis of 360.
    """

    def __init__(self, level):
        super().__init__(policy={"2012-01-02": level})
        self.level, self.volumes = Decimal(level), {"found": 0, "tick": 0, "lot": 0, "basis": 0}
        rng = random.Random(1)
        for start, end in pairwise(DAYS):
            for lender, habit in zip(
                "ABCDEF", ("tick", "lot", "basis", *["found"] * 3), strict=True
            ):
                borrower = rng.choice("GHIJ")
                principal = rng.randrange(20, 400) * M + (habit == "lot") * 300_000
                # Not 5.04%, which on a basis of 360 is exactly 5.11% on one of 365.
                spread = "0.0625" if habit == "tick" else f"0.0{rng.choice('123567')}"
                basis = 360 if habit == "basis" else 365
                earned = interest(principal, self.rate(spread), (end - start).days, basis)
                self.pay(start, f"{lender}>{borrower}", principal, "15:00")
                self.pay(end, f"{borrower}>{lender}", principal + earned, "10:00")
                self.volumes[habit] += principal * (start.month == 4)

    def rate(self, spread):
        return self.level + Decimal(spread)


def plant(book):
    """By lender, the kind, pattern and (balance, rate) of each night of one deal from Monday."""
    low, high = book.rate("0.03"), book.rate("0.05")
    dear = book.rate("2.5")

    book.pay(MON, "K>G", 137 * M, "15:00")
    book.pay(TUE, "G>K", 137 * M + interest(137 * M, dear), "10:00")

    book.pay(MON, "L>G", 101 * M, "15:00")
    book.pay(MON, "L>G", 62 * M, "15:02")
    book.pay(TUE, "G>L", 163 * M + interest(163 * M, low), "10:00")

    book.pay(MON, "N>H", 211 * M, "15:00")
    book.pay(TUE, "H>N", 100 * M, "09:58")
    book.pay(TUE, "H>N", 111 * M + interest(211 * M, low), "10:00")

    book.pay(MON, "O>I", 157 * M, "15:00")
    settle(book, TUE, "I>O", (157 - 199) * M + interest(157 * M, low))
    settle(book, WED, "I>O", (199 - 131) * M + interest(199 * M, high))
    book.pay(THU, "I>O", 131 * M + interest(131 * M, low), "10:00")

    book.pay(MON, "P>J", 149 * M, "15:00")
    book.pay(TUE, "P>J", 40 * M, "15:00")
    book.pay(WED, "J>P", 62 * M, "10:00")
    book.pay(THU, "J>P", 127 * M + interest((149 + 189 + 127) * M, low), "10:00")

    book.banks = [{"bank": bank, "group": "Q"} for bank in ("Q", "Q2")]
    book.pay(MON, "Q>G", 179 * M, "15:00")
    book.pay(TUE, "G>Q2", 179 * M + interest(179 * M, low), "10:00")
    # In sixteenths, so the fixed rule misses it. Half the sum at twice the rate is a decoy.
    rolled = book.rate("0.0625")
    book.pay(MON, "R>H", 96 * M, "15:00")
    book.pay(MON, "R>H", 48 * M, "15:00")
    for day in (TUE, WED, THU):
        settle(book, day, "H>R", interest(96 * M, rolled))
    book.pay(THU, "H>R", 96 * M, "10:00")

    # Only the interest's being whole ticks on 20 million shows the basis, and so the mean rate.
    book.pay(MON, "S>I", 140 * M, "15:00")
    book.pay(MON, "S>I", 60 * M, "15:01")
    earned = interest(140 * M, low, basis=360) + interest(60 * M, high, basis=360)
    book.pay(TUE, "I>S", 200 * M + earned, "10:00")
    return {
        "R": ("rollover", "learnt_daily", [(96, rolled)] * 3),
        "S": ("one_night", "bundled", [(200, book.rate("0.036"))]),
        "K": ("one_night", "simple", [(137, dear)]),
        "L": ("one_night", "tranches", [(163, low)]),
        "N": ("one_night", "parts", [(211, low)]),
        "O": ("netted", "netted", [(157, low), (199, high), (131, low)]),
        "P": ("facility", "simple", [(149, low), (189, low), (127, low)]),
        "Q": ("one_night", "other_account", [(179, low)]),
    }


@pytest.fixture(scope="module", params=["5", "-0.5"])
def market(request):
    book = Market(request.param)
    return book, plant(book), book.models(learnt=True)


def test_each_pattern_comes_back_with_its_nightly_balances_and_rates(market):
    _, planted, models = market
    found = models.rows(
        """
        select loans.lender, loans.kind, pattern,
            list((nights.principal // 1000000, nights.rate) order by date) as nights
        from marts.loans join marts.loan_nights as nights using (loan_id)
        where loans.lender >= 'K' and loans.confidence >= 0.5
        group by loan_id, loans.lender, loans.kind, pattern
        """
    )
    assert {lender: tuple(rest) for lender, *rest in found} == planted


def test_a_rolled_rate_is_a_fresh_price_once_and_a_renewed_one_every_night(market):
    fresh = market[2].rows(
        "select lender, count(*) filter (is_new) from marts.loan_nights "
        "where lender in ('O', 'R') and confidence >= 0.5 group by all order by all"
    )
    assert fresh == [("O", 3), ("R", 1)]


def test_every_plain_loan_is_found_once_and_only_the_published_rules_are_overnight(market):
    models = market[2]
    found = models.rows(
        "select lender, kind, count(*) from marts.loans "
        "where lender <= 'F' and confidence >= 0.5 group by all order by all"
    )
    kinds = ["one_night"] * 3 + ["overnight"] * 3
    assert found == [
        (bank, kind, len(DAYS) - 1) for bank, kind in zip("ABCDEF", kinds, strict=True)
    ]
    twice = "select payment_id from marts.loan_payments group by all having count(*) > 1"
    assert models.rows(twice) == []


def test_a_banks_own_habit_is_named(market):
    habits = market[2].rows(
        "select bank, habit, value from marts.market_habits "
        "where side = 'lender' and habit in ('tick', 'lot', 'day_basis') and share_loans > 0.9"
    )
    assert {("A", "tick", "0.0625"), ("B", "lot", "100000"), ("C", "day_basis", "360")} <= set(
        habits
    )


def test_coverage_says_where_the_volume_went_and_its_settings_win_it_back(market):
    book, _, models = market
    [april] = models.rows("from marts.rule_coverage where month = '2012-04-01'")
    shares = (
        april.share_volume_found,
        april.share_lost_to_tick,
        april.share_lost_to_lot,
        april.share_lost_to_day_basis,
    )
    total = sum(book.volumes.values())
    assert shares == pytest.approx([each / total for each in book.volumes.values()], abs=1e-6)
    assert april.share_with_better_settings == pytest.approx(1)

    advice = april.better_settings.replace(", overnight", "\novernight").replace(", mar", "\nmar")
    [(volume,)] = book.models(advice).rows(
        "select sum(principal) from marts.loans "
        "where kind = 'overnight' and start_date >= '2012-04-01'"
    )
    assert volume == total


def test_the_evidence_adds_up_to_the_confidence_of_a_fit_that_converged(market):
    models = market[2]
    loans = models.rows(
        "select confidence, sum(log_odds) from marts.loans "
        "left join marts.loan_evidence using (loan_id) where confidence is not null "
        "group by loan_id, confidence"
    )
    assert len(loans) > 200
    for confidence, log_odds in loans:
        assert 1 / (1 + math.exp(-log_odds)) == pytest.approx(float(confidence), abs=0.002)
    assert models.rows("select converged from marts.confidence_fits") == [(True,)]


def test_loans_are_found_with_no_series_at_all():
    book = Market("5")
    book.policy, book.references = {}, {}
    found = book.models(learnt=True).rows(
        "select kind, count(*) from marts.loans where confidence >= 0.5 group by all"
    )
    assert found == [("one_night", 6 * (len(DAYS) - 1))]


def test_a_lone_exact_rollover_is_believed_though_all_other_loans_have_one_price():
    book = PaymentBook()
    for start, end in pairwise(DAYS):
        for lender in "ABCDEF":
            book.pay(start, f"{lender}>G", 50 * M)
            book.pay(end, f"G>{lender}", 50 * M + interest(50 * M, "2", (end - start).days))
    first_night = 50 * M + interest(50 * M, "2.45")
    book.pay(MON, "K>G", 50 * M)
    book.pay(WED, "G>K", first_night + interest(first_night, "2.45"))
    [loan] = book.models().rows("from marts.loans where lender = 'K'")
    assert loan.kind == "rollover"
    assert loan.confidence > 0.9


def test_round_sums_between_two_banks_give_no_loan_and_the_caps_are_reported():
    book, rng = PaymentBook("2012-03-01", "2012-03-07"), random.Random(1)
    for day in DAYS[:5]:
        for _ in range(2_000):
            time = f"{rng.randrange(8, 16):02}:{rng.randrange(60):02}"
            book.pay(day, rng.choice(["A>B", "B>A"]), rng.randrange(1, 500) * M, time)
    models = book.models(learnt=True)
    assert models.rows("from marts.loans where confidence >= 0.5") == []
    caps = models.rows("select distinct party, other_party, limit_name from marts.search_limits")
    assert ("A", "B", "a sum is made of payments that are close together") in caps
