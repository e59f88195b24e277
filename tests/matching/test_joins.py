"""The joins and sieves of the learnt searches, against plain loops."""

import random
from decimal import Decimal
from itertools import combinations

import numpy as np
import pytest

from roundlot.matching.learnt.conventions import Conventions, round_to
from roundlot.matching.learnt.joins import NONE, Caps, Index, Sums


@pytest.mark.parametrize("scale", [1, 10**13], ids=["small", "too large for one key"])
def test_an_index_finds_the_rows_in_each_range(scale):
    rng = np.random.default_rng(1)
    group, value = rng.integers(0, 5, 200) * 10**5, rng.integers(0, 40, 200) * scale
    wanted, low = rng.integers(0, 7, 300) * 10**5, rng.uniform(-20, 60, 300) * scale
    high = low + rng.uniform(-2, 30, 300) * scale
    found = Index(group, value).between(wanted, low, high, Caps())
    assert set(zip(*found, strict=True)) == {
        (probe, row)
        for probe in range(300)
        for row in range(200)
        if group[row] == wanted[probe] and low[probe] <= value[row] <= high[probe]
    }


def test_seven_payments_give_every_sum_of_two_to_five_and_none_crosses_to_another_pair():
    cents, pair = 2 ** np.arange(9), np.array([0] * 7 + [2] * 2)
    sums = Sums(np.arange(9), pair, cents, np.arange(9.0), range(2, 6), Caps())
    every = np.arange(len(sums.total))
    each, members = sums.members(every, 0 * every, Caps())
    found = {tuple(row[row != NONE]): sums.total[n] for n, row in zip(each, members, strict=True)}
    sets = [(7, 8), *(rows for size in range(2, 6) for rows in combinations(range(7), size))]
    assert found == {rows: sum(2**row for row in rows) for rows in sets}


@pytest.mark.parametrize("lot", [50_000_00, 1_000_000_00])
def test_no_sieve_drops_true_interest(lot):
    rng, ticks = random.Random(1), ("0.03125", "0.01", "0.005")
    conventions = Conventions(lot, lot, tuple(map(float, ticks)), (360, 365), True, 1.0)
    loans = []
    for _ in range(2_000):
        principal, days = lot * rng.randrange(1, 5_000), rng.choice([1, 3, 91])
        rate = Decimal(rng.choice(ticks)) * rng.choice([-1, 1]) * rng.randrange(1, 1_000)
        exact = principal * rate * days / 100 / rng.choice([360, 365])
        loans.append((principal, days, int(round(exact, rng.choice([0, -2])))))
    principal, days, interest = np.array(loans).T
    assert conventions.may_hold_interest(principal + interest).all()
    assert len(conventions.fit(interest, principal * 1.0 * days)) == len(loans)


def test_roundness_is_the_largest_power_of_ten_up_to_ten_million_units():
    amounts = np.array([7 * 10**zeros for zeros in range(13)])
    assert round_to(amounts).tolist() == [10 ** min(zeros, 9) for zeros in range(13)]
