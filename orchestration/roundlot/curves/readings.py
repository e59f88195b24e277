"""What is read off finished curves: points, forwards beside the OIS curve's, and swap rates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from roundlot.curves.curve import Curve
from roundlot.curves.dates import Days, business_days, count_up, to_dates, year_fraction
from roundlot.curves.pricing import CashFlows
from roundlot.curves.quotes import NO_LEG, OIS
from roundlot.settings.curves import Conventions

_FIRST_STARTS = np.array([0, 1, 3, 6, 9])
# Dates that differ by a long weekend are the same point of the curve.
_NEAR_DAYS = 5
# An OIS quote of a week to a year ends this many days from the day. curve_days.sql has the same.
_SHORT_END = (7, 390)
BASIS_MONTHS = 24


def day_count_of(curve: int, conventions: Conventions) -> str:
    return conventions.ois_day_count if curve == OIS else conventions.day_count


def _spot(day: Days, conventions: Conventions) -> Days:
    calendar = business_days(conventions.calendar, conventions.extra_holidays)
    return calendar.shift(day, conventions.spot_lag)


def points(name: int, curves: Mapping[int, Curve], conventions: Conventions) -> pd.DataFrame:
    """The curve's nodes, each with the simple forward rate from the one before or from spot."""
    curve = curves[name]
    day, end, spot = curve.day, curve.maturity, _spot(curve.day, conventions)
    start = np.where(end > spot, np.maximum(curve.previous_maturity, spot), curve.previous_maturity)
    accrual = year_fraction(start, end, day_count_of(name, conventions))
    return pd.DataFrame(
        {
            "date": to_dates(day),
            "maturity_date": to_dates(end),
            "discount_factor": np.exp(curve.log_discount),
            "zero_rate": 100 * np.expm1(-curve.log_discount * 365 / (end - day)),
            "forward_start_date": to_dates(start),
            "forward_rate": 100 * curve.growth(day, start, end) / accrual,
            "beyond_ois": end > curves[OIS].last_maturity(day) + _NEAR_DAYS,
        }
    )


def forward_periods(
    name: int, exact: Mapping[int, Curve], with_deposit: Days, conventions: Conventions
) -> pd.DataFrame:
    """The periods of the curve's tenor that neither it nor the OIS curve has to extrapolate to."""
    calendar = business_days(conventions.calendar, conventions.extra_holidays)
    curve, ois = exact[name], exact[OIS]
    days = curve.day[curve.opens_day]
    reach = np.minimum(curve.last_maturity(days), ois.last_maturity(days))
    owner, position = count_up(len(_FIRST_STARTS) + (reach - days) // 365)
    later_years = 12 * (position - len(_FIRST_STARTS) + 1)
    months = np.where(later_years > 0, later_years, _FIRST_STARTS.take(position, mode="clip"))

    day = days[owner]
    spot = _spot(day, conventions)
    start = calendar.add_months(spot, months, conventions.end_of_month)
    end = calendar.add_months(start, name, conventions.end_of_month)
    # A 9x12 period is covered by a 12M quote, also where a weekend moves its end by a day or two.
    nominal_end = calendar.add_months(spot, months + name, conventions.end_of_month)
    covered = np.minimum(end, nominal_end) <= reach[owner]
    # A long OIS quote is an average, and says nothing of the expected path before its end.
    first_ois = ois.next_maturity(day, day + _SHORT_END[0])
    covered &= (first_ois - day <= _SHORT_END[1]) | (start >= first_ois - _NEAR_DAYS)
    gap = np.maximum.reduce(
        [c.days_to_node(day, end) for c in (curve, ois)]
        + [c.days_to_node(day, start) * (months > 0) for c in (curve, ois)]
    )
    periods = pd.DataFrame(
        {"day": day, "months": months, "start": start, "end": end, "interpolated": gap > _NEAR_DAYS}
    )
    return periods[covered & ((months > 0) | np.isin(day, with_deposit))]


def forwards(
    name: int, curves: Mapping[int, Curve], periods: pd.DataFrame, conventions: Conventions
) -> pd.DataFrame:
    """Both curves' rates over the periods, in the day count of the tenor's rate."""
    day, start, end = (periods[column].to_numpy() for column in ("day", "start", "end"))
    accrual = year_fraction(start, end, conventions.day_count)
    return pd.DataFrame(
        {
            "date": to_dates(day),
            "start_months": periods["months"].to_numpy(),
            "start_date": to_dates(start),
            "maturity_date": to_dates(end),
            "forward_rate": 100 * curves[name].growth(day, start, end) / accrual,
            "ois_forward_rate": 100 * curves[OIS].growth(day, start, end) / accrual,
            "interpolated": periods["interpolated"].to_numpy(),
        }
    )


def swap_rates(name: int, curves: Mapping[int, Curve], conventions: Conventions) -> pd.DataFrame:
    """The par rate of a two-year swap, on the days when the curve reaches that far."""
    calendar = business_days(conventions.calendar, conventions.extra_holidays)
    curve = curves[name]
    days = curve.day[curve.opens_day]
    days = days[curve.last_maturity(days) - days > 700]
    spot = _spot(days, conventions)
    maturity = calendar.add_months(spot, BASIS_MONTHS, conventions.end_of_month)
    swaps = pd.DataFrame({"day": days, "start_day": spot, "maturity": maturity})
    swaps = swaps[maturity <= curve.last_maturity(days) + _NEAR_DAYS]
    swaps = swaps.assign(months=BASIS_MONTHS, other=NO_LEG, is_cash=False)
    rates = CashFlows(swaps, name, conventions).par_rates(curves)
    return pd.DataFrame({"date": to_dates(swaps["day"].to_numpy()), "swap_rate": 100 * rates})
