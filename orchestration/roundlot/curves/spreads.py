"""Each tenor's forward rates beside the OIS curve's, and which of them the quotes pin down.

Forward rates are simple, (P(T1) / P(T2) - 1) / tau. The appendix of Jondeau, Mojon and Sahuc prints
this ratio upside down.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from roundlot.curves.curve import Curve
from roundlot.curves.dates import Days, Floats, count_up, to_dates
from roundlot.curves.quotes import first_met
from roundlot.curves.readings import NEAR_DAYS
from roundlot.curves.schedules import OIS, schedule_of
from roundlot.curves.smooth import smooth
from roundlot.curves.spikes import touched
from roundlot.curves.uncertainty import Errors
from roundlot.settings.curves import Conventions

# A start up to here that is not published always has its reason.
_FIRST_STARTS = np.array([0, 1, 3, 6, 9, 12])
# An OIS quote of a week to a year ends this many days from the day. curve_days.sql has the same.
_SHORT_END = (7, 390)
_LONGEST_QUARTER = 105
_HALF_YEAR = 182
# Days. A quote farther from a period than this hardly moves its smooth rate.
_REACH_OF_SMOOTHING = 1100


@dataclass(frozen=True)
class Periods:
    """The periods of one forwarding curve's tenor, with what the exact curves say of them."""

    name: int
    conventions: Conventions
    rows: pd.DataFrame
    """day, months, start, end, interpolated, on_spike, near_spike, uncertainty_bp and reason."""

    def rates(self, curve: Curve, chosen: np.ndarray | slice = slice(None)) -> Floats:
        """Percent, in the day count of the tenor's rate."""
        day, start, end = (self.rows[name].to_numpy()[chosen] for name in ("day", "start", "end"))
        years = schedule_of(self.name, self.conventions).years(start, end)
        return 100 * curve.growth(day, start, end) / years


def periods_of(
    name: int,
    contracts: pd.DataFrame,
    exact: Mapping[int, Curve],
    errors: Errors,
    spikes: Mapping[int, Floats],
    conventions: Conventions,
) -> Periods:
    schedule, curve, ois = schedule_of(name, conventions), exact[name], exact[OIS]
    days = curve.day[curve.opens_day]
    reach = np.minimum(curve.last_maturity(days), ois.last_maturity(days))
    owner, position = count_up(len(_FIRST_STARTS) + np.maximum((reach - days) // 365 - 1, 0))
    later_years = 12 * (position - len(_FIRST_STARTS) + 2)
    months = np.where(later_years > 12, later_years, _FIRST_STARTS.take(position, mode="clip"))
    day = days[owner]
    start = schedule.add_months(schedule.spot(day), months)
    end = schedule.add_months(start, name)

    beyond = np.zeros(len(day), bool)
    for each in (name, OIS):
        # A 9x12 period is covered by a 12M quote, also where closed days move its end a little.
        own = schedule_of(each, conventions)
        nominal_end = own.add_months(own.spot(day), months + name)
        beyond |= np.minimum(end, nominal_end) > exact[each].last_maturity(day)
    # A long OIS quote is an average, and says nothing of the expected path before its end.
    first_ois = ois.next_maturity(day, day + _SHORT_END[0])
    by_ois, by_own = errors.in_bp(day, start, end)
    uncertainty = np.hypot(by_ois, by_own)
    loose = uncertainty > conventions.tolerance_bp
    deposits = contracts["is_cash"] & (contracts["start_day"] == contracts["spot"])
    first_start = contracts["start_day"].to_numpy()[curve.opens_day]
    tests = {
        "no_deposit": (months == 0) & ~np.isin(day, contracts["day"][deposits]),
        "beyond_quotes": beyond,
        "before_quotes": start < first_start[owner] - NEAR_DAYS,
        "no_short_ois": (first_ois - day > _SHORT_END[1]) & (start < first_ois - NEAR_DAYS),
        "sparse_ois": loose & (by_ois > by_own),
        "sparse_quotes": loose,
    }
    gap = np.maximum.reduce(
        [each.days_to_node(day, end) for each in (curve, ois)]
        + [each.days_to_node(day, start) * (months > 0) for each in (curve, ois)]
    )

    def on_spike(start: Days, end: Days) -> np.ndarray:
        own, of_ois = (touched(exact[each], spikes[each], day, start, end) for each in (name, OIS))
        return own | of_ois

    columns = {
        **{"day": day, "months": months, "start": start, "end": end},
        "interpolated": gap > NEAR_DAYS,
        "on_spike": on_spike(start, end),
        "near_spike": on_spike(np.maximum(start - _HALF_YEAR, day), end + _HALF_YEAR),
        "uncertainty_bp": np.where(beyond, np.nan, uncertainty),
        "reason": pd.Series(first_met(tests), dtype=object),
    }
    return Periods(name, conventions, pd.DataFrame(columns)[~beyond | (later_years <= 12)])


def spreads(
    periods: Periods, exact: Mapping[int, Curve], smoothed: Mapping[int, Curve] | None
) -> Iterator[tuple[str, pd.DataFrame]]:
    """The frames `forwards` and `withheld`, of the smooth curves if they are given."""
    rows = periods.rows
    own, ois = periods.rates(exact[periods.name]), periods.rates(exact[OIS])
    reason, uncertainty = rows["reason"].to_numpy(), rows["uncertainty_bp"].to_numpy()
    if smoothed is not None:
        exact_spread = own - ois
        # The spot spread is quoted, and smoothing would move it off the deposit.
        later = rows["months"].to_numpy() > 0
        own = np.where(later, periods.rates(smoothed[periods.name]), own)
        ois = np.where(later, periods.rates(smoothed[OIS]), ois)
        moved_bp = 100 * np.abs(own - ois - exact_spread)
        uncertainty = _smooth_uncertainty(periods, exact, smoothed, moved_bp)
        loose = uncertainty > periods.conventions.tolerance_bp
        reason = np.where(loose & (reason == ""), "smoothing", reason)
    frame = pd.DataFrame(
        {
            "date": to_dates(rows["day"].to_numpy()),
            "start_months": rows["months"].to_numpy(),
            "start_date": to_dates(rows["start"].to_numpy()),
            "maturity_date": to_dates(rows["end"].to_numpy()),
            "uncertainty_bp": uncertainty,
        }
    )
    # Smoothing spreads a spike over the quarters around it.
    near = rows["near_spike"] & (rows["months"] > 0) & (smoothed is not None)
    marks = {
        "interpolated": rows["interpolated"].to_numpy(),
        "suspect": (rows["on_spike"] | near).to_numpy(),
    }
    yield "forwards", frame.assign(forward_rate=own, ois_forward_rate=ois, **marks)[reason == ""]
    yield "withheld", frame[reason != ""].assign(reason=reason[reason != ""])


def _smooth_uncertainty(
    periods: Periods, exact: Mapping[int, Curve], smoothed: Mapping[int, Curve], moved_bp: Floats
) -> Floats:
    """`moved_bp` is the smooth spread's distance from the exact one.

    In the paper's setting both curves are quoted for the period itself, and for every quarter of a
    year at least. Evening out the spread is then the method's purpose, and its error is what it
    would show if there were no spread at all, since it fits the two curves at different maturities.
    With fewer quotes the fit invents a shape, and all of the distance counts.
    """
    curve, rows = exact[periods.name], periods.rows
    day, end = rows["day"].to_numpy(), rows["end"].to_numpy()
    until = np.maximum(end, day + 365) - NEAR_DAYS
    dense = _quoted_each_quarter(curve, day, until) & _quoted_each_quarter(exact[OIS], day, until)
    dense &= (rows["months"].to_numpy() > 0) & ~rows["interpolated"].to_numpy()
    of_exact = rows["uncertainty_bp"].to_numpy()
    uncertainty = of_exact + moved_bp
    if dense.any():
        horizon = pd.Series(end[dense]).groupby(day[dense]).max() + _REACH_OF_SMOOTHING
        nodes = curve.previous_maturity < horizon.reindex(curve.day).to_numpy()
        days, maturities = curve.day[nodes], curve.maturity[nodes]
        no_spread = Curve(days, maturities, exact[OIS].log_discount_at(days, maturities))
        no_spread = smooth(no_spread, periods.name, periods.conventions)
        shown = periods.rates(no_spread, dense) - periods.rates(smoothed[OIS], dense)
        uncertainty[dense] = np.maximum(of_exact[dense], 100 * np.abs(shown))
    return uncertainty


def _quoted_each_quarter(curve: Curve, day: Days, until: Days) -> np.ndarray:
    gaps = np.append(0, np.cumsum(curve.maturity - curve.previous_maturity > _LONGEST_QUARTER))
    first, last = curve.locate(day, day)[0], curve.locate(day, until)[0]
    return (gaps[last + 1] == gaps[first]) & (until <= curve.last_maturity(day))
