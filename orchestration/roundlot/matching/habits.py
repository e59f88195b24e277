"""What a market's loans are like, learnt from candidates weighted by how likely each is true.

A candidate never vouches for itself: shares are counted without the candidates that rest on the
same interest-bearing payment, its `group`.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# How many loans the prior counts for. The one that best predicts the left-out loans is used.
_PRIOR_STRENGTHS = 4.0 ** np.arange(1, 9)
_SCALES_BP = np.array([0.25, 0.75, 2, 5, 12, 30, 90])
_WIDEST = 3_000
_SHUFFLES = 50_000


def codes(*columns: NDArray | pd.Series) -> Ints:
    """A number from 0 for each distinct combination of values."""
    numbers = pd.factorize(columns[0], use_na_sentinel=False)[0]
    for column in columns[1:]:
        more, distinct = pd.factorize(column, use_na_sentinel=False)
        numbers = pd.factorize(numbers * len(distinct) + more)[0]
    return numbers


def sums(cells: Ints, values: Floats, count: int = 0) -> Floats:
    """For each cell, of which there are at least `count`, the sum of `values` over its rows."""
    return np.asarray(np.bincount(cells, values, count), np.float64)


def totals(cells: Ints, values: Floats) -> Floats:
    """For each row, the sum of `values` over the rows of its cell."""
    return sums(cells, values)[cells]


class Habit:
    """The share of loans in each cell of one feature, drawn towards a prior where loans are few."""

    def __init__(self, group: Ints, *feature: NDArray | pd.Series) -> None:
        self._group = group
        self._cell = codes(*feature)
        self._own = codes(group, self._cell)

    def share(self, probability: Floats, prior: Floats | float) -> Floats:
        alike = np.maximum(totals(self._cell, probability) - totals(self._own, probability), 0)
        others = np.maximum(probability.sum() - totals(self._group, probability), 0)
        prior = np.broadcast_to(prior, probability.shape)
        likely = np.flatnonzero(probability > 0.01)
        hits, base, count, weight = (
            alike[likely],
            prior[likely],
            others[likely],
            probability[likely],
        )
        strength = max(
            _PRIOR_STRENGTHS,
            key=lambda each: (weight * np.log((hits + each * base) / (count + each))).sum(),
        )
        return (alike + strength * prior) / (others + strength)

    def ratio(self, probability: Floats, by_chance: Floats) -> Floats:
        """How much more common each row's cell is among loans than by chance."""
        return self.share(probability, by_chance) / by_chance


class ByBank:
    """How often a bank's loans have some mark, such as the other day basis.

    The habit may be the lender's or the borrower's, and banks may or may not differ in it.
    Whichever best predicts the left-out loans is used.
    """

    def __init__(self, group: Ints, lender: Ints, borrower: Ints) -> None:
        self._group = group
        self._sides = [(bank, codes(group, bank)) for bank in (lender, borrower)]

    def share(self, weight: Floats, marked: Flags) -> Floats:
        def others(values: Floats, cell: Ints, own: Ints) -> Floats:
            return np.maximum(totals(cell, values) - totals(own, values), 0)

        everyone = (0 * self._group, self._group)
        market = (others(weight * marked, *everyone) + 0.2) / (others(weight, *everyone) + 2)
        likely, best, choice = np.flatnonzero(weight > 0.01), -np.inf, market
        for side in self._sides:
            hits, count = others(weight * marked, *side), others(weight, *side)
            for strength in (1, 8, 512):
                share = (hits[likely] + strength * market[likely]) / (count[likely] + strength)
                score = float(weight[likely] @ np.log(np.where(marked[likely], share, 1 - share)))
                if score > best:
                    best, choice = score, (hits + strength * market) / (count + strength)
        return choice


class Gap:
    """The time of day between two legs, against the same times paired at random."""

    def __init__(self, group: Ints, first: Floats, second: Floats, seed: int) -> None:
        self._first, self._second, self._seed = first, second, seed
        self._known = ~np.isnan(second - first)
        self._bin = self._bins(second - first)
        self._habit = Habit(group, self._bin)

    @staticmethod
    def _bins(seconds: Floats) -> Ints:
        seconds = np.nan_to_num(seconds)
        return (np.sign(seconds) * np.ceil(np.log1p(np.abs(seconds)) / np.log(3))).astype(int) + 11

    def ratio(self, probability: Floats) -> Floats:
        probability = probability * self._known
        if probability.sum() < 1:
            return np.ones(len(probability))
        rng = np.random.default_rng(self._seed)
        draws = np.linspace(0, probability.sum(), min(_SHUFFLES, 500 * round(probability.sum())))[
            1:-1
        ]
        rows = np.searchsorted(np.cumsum(probability), draws)
        one, other = rows, rng.permutation(rows)
        apart = one != other
        shuffled = self._bins(self._second[other[apart]] - self._first[one[apart]])
        by_chance = (np.bincount(shuffled, minlength=23) + 1) / (apart.sum() + 23)
        return np.where(self._known, self._habit.ratio(probability, by_chance[self._bin]), 1)


class Pricing:
    """The chance of each basis point, given what like loans cost: that day, those banks, that term.

    The distance from that price follows a mixture of narrow and wide curves, and a flat one,
    so that an odd price makes a loan less likely and never impossible.
    """

    def __init__(self, spread: Floats, drivers: list[Ints], group: Ints) -> None:
        """`spread` is the distance from the reference rate, in basis points."""
        self._spread, self._drivers = spread, drivers
        self._same_price = codes(group, spread)
        self._one_each = np.unique(self._same_price, return_index=True)[1]
        self._mixture = np.full(len(_SCALES_BP) + 1, 1 / (len(_SCALES_BP) + 1))

    def share(self, probability: Floats) -> Floats:
        # The part of each logistic curve that lies within half a basis point of the distance.
        tail = np.exp(-np.abs(self._surprise(probability))[:, None] / _SCALES_BP)
        half = 0.5 / _SCALES_BP
        curves = tail * (2 * np.sinh(half)) / (1 + tail * (2 * np.cosh(half) + tail))
        curves = np.column_stack([curves, np.full(len(curves), 1 / _WIDEST)])
        likely = probability > 0.01
        seen, weight = curves[likely], probability[likely]
        for _ in range(5):
            counts = self._mixture * np.einsum("i,ij", weight / (seen @ self._mixture), seen) + 1
            self._mixture = counts / counts.sum()
        return curves @ self._mixture

    def _surprise(self, probability: Floats) -> Floats:
        trusted = self._one_each[np.bincount(self._same_price, probability) > 0.5]
        surprise = self._spread.copy()
        for cell in self._drivers:
            seen = pd.Series(surprise[trusted]).groupby(cell[trusted])
            effect, count = np.zeros(cell.max(initial=0) + 1), seen.size()
            # The median of one or two loans says little about a third.
            effect[count.index] = seen.median() * count**2 / (count**2 + 9)
            surprise -= effect[cell]
        return surprise
