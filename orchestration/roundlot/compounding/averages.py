"""Compounded averages: the simple rate that gives an index's growth over a period.

A period of days counts them as they fall, and a start on a closed day takes the rate before it.
Weeks roll outwards to a business day, and so do months unless that leaves the month. So NOWA's
averages end by modified following, and ESTR's start by modified preceding, or by preceding for 1W.
"""

from bisect import bisect_left, bisect_right
from calendar import monthrange
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from roundlot.compounding.index import Index, rounded
from roundlot.core.tenors import months_and_days

AVERAGE_DECIMALS = 5


class Average(NamedTuple):
    dated: date
    rate: Decimal
    start_date: date
    end_date: date
    bridged_days: int


def averages(
    index: Index, tenor: str, *, dated_at: str = "end", shift_days: int = 0
) -> Iterator[Average]:
    """Each average of this tenor whose whole observation period the index covers."""
    days = index.business_days
    first, last = bisect_left(days, index.days[0]), bisect_left(days, index.days[-1])
    for day in days[first : last + shift_days + 1]:
        if dated_at == "start":
            period = day, _other_end(day, tenor, 1, days)
        else:
            period = _other_end(day, tenor, -1, days), day
        start, end = (_shifted(edge, shift_days, days) for edge in period)
        if index.covers(start, end):
            rate = (index.growth(start, end) - 1) * 100 * index.day_basis / (end - start).days
            bridged = index.bridged_between(start, end)
            yield Average(day, rounded(rate, AVERAGE_DECIMALS), start, end, bridged)


def _other_end(day: date, tenor: str, direction: int, business_days: Sequence[date]) -> date:
    """Days are counted as they fall. Weeks roll away from `day` to a business day, and so do
    months, unless that would leave the month."""
    months, days = months_and_days(tenor)
    year, month = divmod(day.year * 12 + day.month - 1 + direction * months, 12)
    unadjusted = date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
    unadjusted += timedelta(direction * days)
    if tenor.endswith("D") or not business_days[0] <= unadjusted <= business_days[-1]:
        return unadjusted
    following = business_days[bisect_left(business_days, unadjusted)]
    preceding = business_days[bisect_right(business_days, unadjusted) - 1]
    away, back = (following, preceding) if direction > 0 else (preceding, following)
    return back if months and away.month != unadjusted.month else away


def _shifted(day: date, shift_days: int, business_days: Sequence[date]) -> date:
    if not shift_days:
        return day
    return business_days[max(bisect_left(business_days, day) - shift_days, 0)]
