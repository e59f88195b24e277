"""Interest on a balance that moves from night to night, and the rate that it implies."""

from dataclasses import dataclass, replace

import numpy as np

from roundlot.matching.habits import Floats, Ints
from roundlot.matching.learnt.conventions import UNIT, Conventions, Fit

_NUDGE = 1e-4


@dataclass(frozen=True)
class Accrual:
    """A row for each loan, and a column for each night. Nights after its end have no days."""

    balances: Floats
    days: Floats
    moves: Floats
    """What the policy rate has added to the first night's rate."""

    def fit(
        self, conventions: Conventions, loan: Ints, interest: Ints, compounds: bool, rarest: Floats
    ) -> Fit:
        """The amounts of interest that fit a quotable rate, rounded once or on every night.

        Each is on the `loan` beside it, and counts if its chance of fitting is under `rarest`.
        """
        near = self._near_ticks(conventions, loan, interest, compounds, rarest)
        if not len(near):
            return near
        rows, interest = loan[near.row], interest[near.row]
        some = Accrual(self.balances[rows], self.days[rows], self.moves[rows])
        once, by_cent, by_unit = (
            np.abs(interest - some._owed(near.rate, near.basis, compounds, grain))
            for grain in (None, 1, UNIT)
        )
        exact = np.minimum(once, by_cent) < conventions.tolerance
        rounded = ((once <= UNIT / 2) | (by_unit == 0)) & (interest % UNIT == 0)
        fits = replace(near, is_rounded=~exact)[exact | (rounded & conventions.whole_units)]
        return conventions.plainest(fits)

    def _near_ticks(
        self, conventions: Conventions, loan: Ints, interest: Ints, compounds: bool, rarest: Floats
    ) -> Fit:
        """Rounding on every night may add up, so this test is loose."""
        first = np.flatnonzero(np.diff(loan, prepend=-1))
        # The loans without an amount are solved too, which costs less than leaving them out.
        typical = np.zeros(len(self.days), np.int64)
        typical[loan[first]] = interest[first]
        grain, readings = conventions.grain(interest), []
        rounding = np.where(interest % UNIT == 0, UNIT, 1) if conventions.whole_units else 1
        margin = conventions.tolerance + rounding * np.count_nonzero(self.days, axis=1)[loan] / 2
        term = self.days.sum(axis=1)[loan] / 100 if compounds else 0
        for basis in conventions.bases:
            # One loan's amounts differ by little, so one solution and its slope serve them all.
            rate, owed, slope = self._solved(typical, basis, compounds)
            slope, beyond = slope[loan], interest - owed[loan]
            implied = rate[loan] + beyond / slope
            # The slope itself changes by less than the interest on the difference for the term.
            bend = np.abs(beyond) * (np.abs(beyond) / slope + _NUDGE) * term / basis
            for tick in conventions.ticks:
                quoted, chance = np.round(implied / tick) * tick, grain / (tick * slope)
                near = np.abs(implied - quoted) * slope < margin + bend
                rows = np.flatnonzero(near & (quoted != 0) & (chance < rarest))
                same = np.ones(len(rows), np.int64)
                readings.append(
                    Fit(
                        rows,
                        quoted[rows],
                        basis * same,
                        np.full(len(rows), tick),
                        same == 0,
                        chance[rows],
                    )
                )
        return Fit.joined(readings)

    def _solved(self, interest: Ints, basis: int, compounds: bool) -> tuple[Floats, Floats, Floats]:
        """A rate that gives about this interest, what it gives, and what a point more would add."""
        slope = np.einsum("ij,ij->i", self.balances, self.days) / 100 / basis
        moved = np.einsum("ij,ij,ij->i", self.balances, self.days, self.moves) / 100 / basis
        rate = (interest - moved) / slope
        if not compounds:
            return rate, interest.astype(float), slope
        owed, less = self._owed(np.stack([rate, rate - _NUDGE]), basis, True)
        return rate, owed, (owed - less) / _NUDGE

    def _owed(
        self, rate: Floats, basis: Ints | int, compounds: bool, grain: int | None = None
    ) -> Floats:
        owed, yearly = np.zeros(rate.shape), 100.0 * basis
        for night in range(int(self.days.any(axis=0).sum())):
            accrual = (rate + self.moves[:, night]) * self.days[:, night] / yearly
            earned = (
                self.balances[:, night] + owed if compounds else self.balances[:, night]
            ) * accrual
            owed += np.trunc(earned / grain + np.sign(earned) / 2) * grain if grain else earned
        return owed
