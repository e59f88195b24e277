"""How a market quotes rates and counts interest, and whether an amount of interest fits that."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import gcd
from typing import Self

import numpy as np
from numpy.typing import NDArray

from roundlot.matching.habits import Floats, Ints

UNIT = 100
# Half a unit, and a trifle for the floats.
_HALF_UNIT = UNIT / 2 + 1e-6
# Where several readings fit, an unusual day basis and whole units each count against one.
_OTHER_BASIS, _ROUNDED = 4, 20
_ROUND_TO = 10 ** sum(np.arange(10**5) % 10**zeros == 0 for zeros in range(1, 5))
"""For the last five digits, up to ten thousand."""


@dataclass(frozen=True)
class Rows:
    """Arrays of one length, which are selected and joined together."""

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.__dataclass_fields__))))

    def __getitem__(self, which: NDArray | slice) -> Self:
        columns = [getattr(self, name) for name in self.__dataclass_fields__]
        if isinstance(which, slice):
            return type(self)(*[column[which] for column in columns])
        rows = which.nonzero()[0] if which.dtype == bool else which
        return type(self)(*[column.take(rows, 0) for column in columns])

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(
            *(
                np.concatenate([getattr(p, name) for p in parts])
                for name in cls.__dataclass_fields__
            )
        )


@dataclass(frozen=True)
class Fit(Rows):
    row: Ints
    rate: Floats
    basis: Ints
    tick: Floats
    is_rounded: NDArray[np.bool_]
    """Whether it fits only once interest is rounded to whole units."""
    chance: Floats
    """That an unrelated amount as round as this one would fit as well."""


@dataclass(frozen=True)
class Conventions:
    lot: int
    least_principal: int
    ticks: tuple[float, ...]
    bases: tuple[int, ...]
    """The usual one first."""
    whole_units: bool
    tolerance: float

    def fit(self, interest: Ints, principal_days: NDArray) -> Fit:
        """The rows on which simple interest fits a quotable rate, in their plainest readings."""
        some = self._near_a_tick(interest, principal_days)
        interest, principal_days = interest[some], principal_days[some]
        readings = [
            self.reading(interest, interest / slope, slope, basis, tick)
            for basis in self.bases
            for slope in [principal_days / 100 / basis]
            for tick in self.ticks
        ]
        fit = self.plainest(Fit.joined(readings))
        return replace(fit, row=some[fit.row])

    def mean(self, interest: Ints, lent: Ints, days: int) -> Fit:
        """The mean rate of each row of loans, each at a quotable rate of its own.

        Their interest is a whole number of ticks on the largest sum that divides them all, but for
        each one's rounding. Where that shows the day basis, it is used.
        """
        common, loans = np.gcd.reduce(lent, axis=1), np.count_nonzero(lent, axis=1)
        width = loans * np.where(self.whole_units & (interest % UNIT == 0), UNIT, 1)
        chances = np.ones((len(self.bases), len(interest)))
        for (place, basis), tick in product(enumerate(self.bases), self.ticks):
            step = common * (days * tick / 100 / basis)
            chance = np.where(_off_step(interest, step) <= width / 2, width / step, 1)
            chances[place] = np.minimum(chances[place], chance * (_OTHER_BASIS if place else 1))
        bases = np.array(self.bases)[chances.argmin(axis=0)]
        rate = interest / lent.sum(axis=1) * 100 * bases / days
        return Fit(np.arange(len(rate)), rate, bases, 0 * rate, loans < 0, chances.min(axis=0))

    @cached_property
    def finest_ticks(self) -> list[float]:
        """Those that are no multiple of another. A rate on any tick is on one of these."""
        steps = {_millionths(tick) for tick in self.ticks}
        return [one / 1e6 for one in steps if sum(one % other == 0 for other in steps) == 1]

    @cached_property
    def steps(self) -> list[float]:
        """Whole lots with simple interest on whole lots are a multiple of one of these."""
        return [
            self.lot * gcd(_millionths(tick), basis * 10**8) / (basis * 10**8)
            for basis, tick in product(self.bases, self.finest_ticks)
        ]

    def may_hold_interest(self, cents: Ints) -> NDArray[np.bool_]:
        """Whether each amount may be whole lots and simple interest on whole lots, for any term."""
        margin, may = self._margin(cents), np.zeros(len(cents), bool)
        for step in self.steps:
            may |= _off_step(cents % self.lot, step) < margin
        return may

    def _near_a_tick(self, interest: Ints, principal_days: NDArray) -> Ints:
        margin, near = self._margin(interest), np.zeros(len(interest), bool)
        for basis, tick in product(self.bases, self.finest_ticks):
            near |= _off_step(interest, principal_days * (tick / 100 / basis)) < margin
        return np.flatnonzero(near)

    def _margin(self, cents: Ints) -> Floats | float:
        """A little more than interest may be off by."""
        exact = self.tolerance + 0.01
        if not self.whole_units:
            return exact
        return np.where(cents % UNIT == 0, max(exact, UNIT / 2 + 0.01), exact)

    def reading(
        self, interest: Ints, implied: Floats, slope: Floats, basis: int, tick: float
    ) -> Fit:
        """`slope` is the interest that one more percentage point would add."""
        rate = np.round(implied / tick) * tick
        error = np.abs(implied - rate) * slope
        row = np.flatnonzero((error < max(self.tolerance, _HALF_UNIT)) & (rate != 0))
        interest, error = interest[row], error[row]
        rounded = error >= self.tolerance - 1e-6
        chance = self.grain(interest) / (tick * slope[row])
        found = Fit(
            row, rate[row], np.full(len(row), basis), np.full(len(row), tick), rounded, chance
        )
        return found[~rounded | (self.whole_units & (interest % UNIT == 0) & (error <= _HALF_UNIT))]

    def grain(self, interest: Ints) -> Floats:
        """The steps that unrelated amounts like these come in: cents, units or thousands."""
        whole = np.where(interest % (1000 * UNIT) == 0, 1000 * UNIT, UNIT) * (interest % UNIT == 0)
        return np.maximum(whole, 2 * self.tolerance)

    def plainest(self, fits: Fit) -> Fit:
        doubt = fits.chance * np.where(fits.basis == self.bases[0], 1, _OTHER_BASIS)
        order = np.lexsort((doubt * np.where(fits.is_rounded, _ROUNDED, 1), fits.row))
        return fits[order[np.diff(fits.row[order], prepend=-1) != 0]]


def _millionths(tick: float) -> int:
    return round(tick * 1e6)


def _off_step(cents: Ints, step: Floats | float) -> Floats:
    return np.abs(cents - np.rint(cents / step) * step)


def round_to(cents: Ints) -> Ints:
    """The largest power of ten, up to ten million units, that each amount is a multiple of."""
    high = cents // 10**5
    low = cents - high * 10**5
    rounder = _ROUND_TO.take(high - high // 10**4 * 10**4) * 10**5
    return np.where(low == 0, rounder, _ROUND_TO.take(low)) if low.any() else rounder
