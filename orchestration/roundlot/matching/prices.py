"""The chance of a loan's interest: that of its rate, and of the conventions that give that amount.

A candidate has one price, or one for each night if it is renewed daily.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from roundlot.matching.habits import ByBank, Floats, Ints, Pricing, codes

_BASIS_POINT = 0.01
# Dealers favour round rates, so the mixture also has ticks coarser than any that is searched.
_ROUND_TICKS = (0.25, 0.125, 0.05, 0.02)
# This share of amounts that fit no convention is taken to be whole units.
_WHOLE_BY_CHANCE = 0.3


class Prices:
    """Reads the legs that bear a price, and their candidates' columns under `of`."""

    def __init__(
        self, leg: Mapping[str, NDArray], of: Mapping[str, NDArray], group: Ints, ticks: list[float]
    ) -> None:
        self._rows = rows = np.flatnonzero(~np.isnan(leg["rate"]))
        self.owner = owner = leg["candidate"][rows]
        group, rate, day = group[owner], leg["rate"][rows], leg["priced_on"][rows]
        lender, borrower = of["lender"][owner], of["borrower"][owner]
        self._slope = leg["principal_days"][rows] / of["day_basis"][owner]
        """The cents that one more percentage point would add."""
        self._is_mean = of["is_bundled"][owner]
        self._renews = ~np.isnan(leg["rate_before"][rows])
        self._is_unchanged = np.abs(rate - leg["rate_before"][rows]) < 1e-7
        owed = leg["night_cents"][rows]
        self.repeats = self._is_unchanged & (leg["renewed_cents"][rows] == owed)
        """Whether a payment is interest alone, at the rate of the night before."""

        spread = (rate - leg["reference_rate"][rows]) / _BASIS_POINT
        fortnight = codes(day // 10)
        drivers = [0 * owner, codes(of["tenor"][owner]), fortnight, codes(day), borrower, lender]
        drivers.append(codes(borrower, fortnight))
        self._pricing = [
            (some, Pricing(spread[some], [driver[some] for driver in drivers], group[some]))
            for some in (of["is_term"][owner], ~of["is_term"][owner])
            if some.any()
        ]

        self._is_whole = leg["round_to"][rows] >= 100
        self._is_rounded = of["is_rounded"][owner] & self._is_whole
        self._rounding = ByBank(group, lender, borrower)
        self._other_basis = of["day_basis"][owner] != of["usual_basis"][owner]
        self._basis = ByBank(group, lender, borrower)
        every = np.array(sorted({*ticks, *_ROUND_TICKS}))
        on_tick = np.abs(rate[:, None] / every - np.round(rate[:, None] / every)) < 1e-4
        # Where a tick is less than the rounding, every amount fits it.
        steps = every * self._slope[:, None]
        self._widths = [np.where(steps <= grain, grain, steps * on_tick) for grain in (1, 100)]
        self._tick_shares = np.full(len(every), 1 / len(every))
        self._bundles = _Bundles(leg, of, rows[self._is_mean], every)

    def chances(self, probability: Floats) -> tuple[Floats, Floats]:
        """Of a payment this near, per cent; and how much likelier a loan is to fit so well."""
        weight = probability[self.owner]
        density = np.empty(len(weight))
        for some, pricing in self._pricing:
            density[some] = pricing.share(weight[some]) / _BASIS_POINT / self._slope[some]
        grain = 1 - _WHOLE_BY_CHANCE + 100 * _WHOLE_BY_CHANCE * self._is_whole
        exact = self._exactness(weight, grain)
        if self._renews.any():
            share = (weight[self._is_unchanged].sum() + 1) / (weight[self._renews].sum() + 2)
            renewed = (1 - share) * exact + share * self._is_unchanged / density
            exact = np.where(self._renews, renewed, exact)
        return density * grain, exact / grain

    def _exactness(self, weight: Floats, grain: NDArray) -> Floats:
        mean, priced = self._is_mean, weight * ~self._is_mean
        # An amount that is whole and exact says nothing of how its bank rounds.
        shown = priced * (self._is_rounded | ~self._is_whole)
        rounds = self._rounding.share(shown, self._is_rounded)
        other = np.zeros(len(weight))
        if self._other_basis.any():
            other = self._basis.share(priced, self._other_basis)
        by_cent, by_unit = (1 - rounds) * ~self._is_rounded, rounds * self._is_whole
        likely = np.flatnonzero(priced > 0.01)
        seen = self._widths[0][likely] * by_cent[likely, None]
        seen += self._widths[1][likely] * by_unit[likely, None]
        self._tick_shares = shares = _mixed(self._tick_shares, seen, priced[likely])
        exact = self._widths[0] @ shares * by_cent + self._widths[1] @ shares * by_unit + 1e-9
        exact *= np.where(self._other_basis, other, 1 - other)
        exact[mean] = self._bundles.exactness(
            weight[mean], other[mean], by_cent[mean], by_unit[mean], grain[mean]
        )
        return exact


class _Bundles:
    """Loans at several rates earn a whole number of ticks on the largest sum that divides them all.

    Each one's rounding blurs that. Some bundles mix day bases or odd rates, and fit no tick.
    """

    def __init__(
        self, leg: Mapping[str, NDArray], of: Mapping[str, NDArray], keys: Ints, ticks: Floats
    ) -> None:
        owner = leg["candidate"][keys]
        lent = np.flatnonzero(of["is_bundled"][leg["candidate"]] & leg["is_outward"])
        common = np.zeros(len(of["days"]), np.int64)
        np.gcd.at(common, leg["candidate"][lent], leg["cents"][lent])
        interest = (leg["cents"][keys] - of["principal_cents"][owner])[:, None]
        loans, usual = of["payments"][owner, None] - 1, of["usual_basis"][owner]

        def widths(basis: Ints, grain: int) -> Floats:
            steps = ticks * (common[owner] / 100 * of["days"][owner] / basis)[:, None]
            off = (interest - np.round(interest / steps) * steps) / grain
            blurred = np.exp(-6 * off**2 / loans) / np.sqrt(np.pi * loans / 6)
            return np.where(steps <= loans * grain, grain, steps * blurred)

        self._widths = [[widths(b, grain) for grain in (1, 100)] for b in (usual, 725 - usual)]
        self._shares = np.full(len(ticks) + 1, 1 / (len(ticks) + 1))

    def exactness(
        self, weight: Floats, other_basis: Floats, by_cent: Floats, by_unit: Floats, grain: Floats
    ) -> Floats:
        by_tick = sum(
            (cents * by_cent[:, None] + units * by_unit[:, None]) * share[:, None]
            for (cents, units), share in zip(
                self._widths, (1 - other_basis, other_basis), strict=True
            )
        )
        seen = np.column_stack([by_tick, grain])
        self._shares = _mixed(self._shares, seen, weight)
        return seen @ self._shares


def _mixed(shares: Floats, chances: Floats, weight: Floats) -> Floats:
    """The shares of a mixture after a few more steps towards those that fit the rows best."""
    chances = chances + 1e-9
    for _ in range(5):
        counts = shares * ((weight / (chances @ shares)) @ chances) + 0.5
        shares = counts / counts.sum()
    return shares
