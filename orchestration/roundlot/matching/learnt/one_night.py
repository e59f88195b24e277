"""Loans of one night: plain ones, and those that go out or come back in several payments.

A bundle's mean rate is on no tick. But its interest is whole ticks on the largest sum that divides
all of its loans, and that counts as evidence.
"""

import numpy as np

from roundlot.matching.habits import Floats, Ints
from roundlot.matching.learnt.conventions import Fit
from roundlot.matching.learnt.found import Found, Nights
from roundlot.matching.learnt.joins import MOST_TOGETHER, NONE, Index, Sums, scatter
from roundlot.matching.learnt.payments import Day, Finals, Payments

FAR = 15
"""Percentage points beyond the market's rates, out to which a telling fit is still sought."""
_TELLING = 0.02
# Interest alone is no evidence by its size, so it must fit more than by chance.
_WORTH_SPLITTING = 0.5


def search_one_night(payments: Payments, found: Found, day: Day) -> None:
    start = payments.days.get(day.number - 1)
    if start and start.rates:
        night = _Night(payments, found, start, day, start.rates)
        night.whole()
        night.in_tranches()
        night.in_parts()


class _Night:
    def __init__(
        self, payments: Payments, found: Found, start: Day, day: Day, rates: tuple[float, float]
    ) -> None:
        self._paid, self._found, self._start, self._day = payments, found, start, day
        self._rates, self._conventions, self._caps = rates, day.conventions, found.caps(day)
        self._finals = payments.finals(day).with_simple_interest(day.conventions)

    def whole(self) -> None:
        small = self._paid.lots(self._start.number, self._conventions, self._conventions.lot)
        lots = self._sums(small, range(1, 2))
        low, high = self._rates
        sums, key, fit = self._repaid(lots, self._finals, (low - FAR, high + FAR))
        kept = (fit.chance < _TELLING) | ((low <= fit.rate) & (fit.rate <= high))
        self._add("simple", lots, sums[kept], key[kept], fit[kept])

    def in_tranches(self) -> None:
        lots = self._sums(self._free(self._start), range(2, MOST_TOGETHER + 1))
        self._add("tranches", lots, *self._repaid(lots, self._finals, self._rates))
        self._bundled(lots)

    def _bundled(self, lots: Sums) -> None:
        """Several loans that come back as one payment have a mean rate, on no tick."""
        rows = self._paid.unexplained(self._day, self._conventions.lot)
        finals = self._paid.finals(self._day, rows, by_lots=True)
        sums, key = self._near(lots.pair ^ 1, lots.total, lots.total, finals, self._rates)
        earned = key.cents != lots.total[sums]
        sums, key = sums[earned], key[earned]
        each, out = lots.members(sums, key.placebo, self._caps)
        principal, key = lots.total[sums[each]], key[each]
        lent = self._paid.cents[out] * (out != NONE)
        fit = self._conventions.mean(key.cents - principal, lent, self._start.days)
        legs = np.hstack([out[:, :1], key.row[:, None], out[:, 1:]])
        nights, doubt = Nights(principal[:, None], fit.rate[:, None]), self._doubt(legs)
        self._found.add(self._day, "bundled", legs, key, fit, doubt + np.log(fit.chance), nights)

    def in_parts(self) -> None:
        """The last part has all the interest, and may be nothing else."""
        lots = self._sums(self._paid.lots(self._start.number, self._conventions), range(1, 2))
        back = self._paid.lots(self._day.number, self._conventions, self._conventions.lot)
        parts = self._sums(back, range(1, MOST_TOGETHER))
        lot, part = Index(parts.pair, parts.total).between(
            lots.pair ^ 1, 0 * lots.total, lots.total, self._caps
        )
        principal = lots.total[lot]
        rest = principal - parts.total[part]
        # At a negative rate, interest alone is paid by the lender.
        for sign in (1, -1):
            rows = np.flatnonzero((rest == 0) | (sign > 0))
            rates = self._rates if sign > 0 else (-self._rates[1], -self._rates[0])
            pair = lots.pair[lot[rows]] ^ (sign > 0)
            at, key = self._near(pair, rest[rows], principal[rows], self._finals, rates)
            rows = rows[at]
            fit = self._conventions.fit(
                sign * key.cents - rest[rows], principal[rows] * float(self._start.days)
            )
            fit = fit[(rest[rows[fit.row]] > 0) | (fit.chance < _WORTH_SPLITTING)]
            rows, key = rows[fit.row], key[fit.row]
            first, started = lots.members(lot[rows], key.placebo, self._caps)
            then, returned = parts.members(part[rows[first]], key.placebo[first], self._caps)
            each = first[then]
            self._add_parts(started[then, 0], returned, rest[rows[each]], key[each], fit[each])

    def _add_parts(self, start: Ints, parts: Ints, rest: Ints, key: Finals, fit: Fit) -> None:
        is_split = (rest == 0) & (parts[:, 1] == NONE)
        last, is_parts = key.row[:, None], ~is_split & ((rest > 0) | (fit.chance < _TELLING))
        for pattern, legs, kept in (
            ("interest_apart", np.hstack([start[:, None], parts[:, :1], last]), is_split),
            ("parts", np.hstack([start[:, None], last, parts]), is_parts),
        ):
            kept = kept & (parts != last).all(axis=1)
            self._keep(pattern, legs[kept], self._paid.cents[start[kept]], key[kept], fit[kept])

    def _free(self, day: Day) -> Ints:
        rows = self._paid.lots(day.number, self._conventions, self._conventions.lot)
        return rows[~self._paid.is_repaid[rows]]

    def _sums(self, rows: Ints, sizes: range) -> Sums:
        paid = self._paid
        return Sums(rows, paid.pair[rows], paid.cents[rows], paid.second[rows], sizes, self._caps)

    def _near(
        self, pair: Ints, rest: Ints, principal: Ints, finals: Finals, rates: tuple[float, float]
    ) -> tuple[Ints, Finals]:
        """The payments of about `rest` and a night's interest on `principal`."""
        accruals = [rate * self._start.days / 100 / basis for rate in rates for basis in (360, 365)]
        low, high = (rest + principal * each for each in (min(accruals), max(accruals)))
        debt, final = finals.index.between(pair, low - 50, high + 50, self._caps)
        return debt, finals[final]

    def _repaid(
        self, lots: Sums, finals: Finals, rates: tuple[float, float]
    ) -> tuple[Ints, Finals, Fit]:
        sums, key = self._near(lots.pair ^ 1, lots.total, lots.total, finals, rates)
        principal = lots.total[sums]
        fit = self._conventions.fit(key.cents - principal, principal * float(self._start.days))
        return sums[fit.row], key[fit.row], fit

    def _add(self, pattern: str, lots: Sums, sums: Ints, key: Finals, fit: Fit) -> None:
        each, out = lots.members(sums, key.placebo, self._caps)
        legs = np.hstack([out[:, :1], key.row[each, None], out[:, 1:]])
        self._keep(pattern, legs, lots.total[sums[each]], key[each], fit[each])

    def _keep(self, pattern: str, legs: Ints, principal: Ints, key: Finals, fit: Fit) -> None:
        nights = Nights(principal[:, None], fit.rate[:, None])
        self._found.add(self._day, pattern, legs, key, fit, self._doubt(legs), nights)

    def _doubt(self, legs: Ints) -> Floats:
        used, paid = legs != NONE, self._paid
        anchor = np.where(paid.day[legs] == self._start.number, legs[:, :1], legs[:, 1:2])
        apart = np.nan_to_num(np.abs(paid.second[legs] - paid.second[anchor])) * used
        return scatter(used.sum(axis=1), apart.max(axis=1, initial=0))
