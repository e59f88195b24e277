"""An index that grows by 1 + r·d/basis from each published day to the next.

The arithmetic is decimal, because publishers round half away from zero and one of them carries the
rounded value on: there a single wrong last digit would stay in the index for ever.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

INDEX_DECIMALS = 8
_SMALLEST_INDEX, _LARGEST_INDEX = Decimal("1e-8"), Decimal("1e12")


class NotRatesError(ValueError):
    """The index fell to nothing or outgrew its column, which no interest rate brings about."""


def rounded(value: Decimal, decimals: int) -> Decimal:
    """Half away from zero."""
    return value.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)


class Index:
    """From `base_date`, which must have a rate, to one business day past the last rate."""

    def __init__(
        self,
        rates: Mapping[date, Decimal],
        business_days: Sequence[date],
        *,
        day_basis: int,
        base_date: date,
        base_value: Decimal,
        carry_rounded: bool = False,
    ) -> None:
        self.business_days = business_days
        self.day_basis = day_basis
        self._rates = rates
        days = sorted(day for day in rates if day >= base_date)
        self.days = [*days, business_days[bisect_right(business_days, days[-1])]]
        self.values = {base_date: base_value}
        for day, following in zip(self.days, self.days[1:], strict=False):
            value = self.values[day] * self._growth(day, (following - day).days)
            if not _SMALLEST_INDEX <= value < _LARGEST_INDEX:
                raise NotRatesError
            self.values[following] = rounded(value, INDEX_DECIMALS) if carry_rounded else value
        inside = business_days[
            bisect_left(business_days, base_date) : bisect_left(business_days, days[-1])
        ]
        self.bridged = [day for day in inside if day not in rates]

    def _growth(self, day: date, days: int) -> Decimal:
        return 1 + self._rates[day] * days / (100 * self.day_basis)

    def covers(self, start: date, end: date) -> bool:
        return self.days[0] <= start < end <= self.days[-1]

    def growth(self, start: date, end: date) -> Decimal:
        """What 1 at `start` is at `end`. A day without a rate takes the rate before it."""
        first = bisect_left(self.days, start)
        last = bisect_right(self.days, end) - 1
        if first > last:
            return self._growth(self.days[last], (end - start).days)
        growth = self.values[self.days[last]] / self.values[self.days[first]]
        if self.days[first] > start:
            growth *= self._growth(self.days[first - 1], (self.days[first] - start).days)
        if self.days[last] < end:
            growth *= self._growth(self.days[last], (end - self.days[last]).days)
        return growth

    def bridged_between(self, start: date, end: date) -> int:
        return bisect_left(self.bridged, end) - bisect_left(self.bridged, start)
