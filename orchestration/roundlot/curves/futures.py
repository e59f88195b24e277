"""Futures and running contracts, each restated as a simple rate for the days that it has left.

A future's rate is above the forward rate, because its gains are paid when rates are high. The
adjustment is that of Ho and Lee's model, in which the short rate has one constant volatility.
At 100 bp it is 2.5 bp for a contract that starts in two years, and 14 bp in five.

An overnight future of a month settles on the mean of its days' rates, and a longer one compounds. A
running contract needs the fixings before the day, and not the day's own.
"""

import numpy as np
import pandas as pd

from roundlot.curves.dates import Floats
from roundlot.curves.fixings import Fixings
from roundlot.curves.schedules import OIS
from roundlot.settings.curves import Conventions

_LONGEST_MONTH = 35


def as_forwards(
    contracts: pd.DataFrame, fixings: Fixings, conventions: Conventions
) -> pd.DataFrame:
    """Replace `rate` and `start_day`, keeping the quote in `quoted`.

    `scale` is how much the quote moves with the new rate. A rate that lacks a fixing is NaN.
    """
    contracts = contracts.assign(quoted=contracts["rate"], scale=1.0)
    chosen = contracts["is_future"] | (contracts["start_day"] < contracts["day"])
    if not chosen.any():
        return contracts
    day, start, end, quoted, curve, is_future = (
        contracts.loc[chosen, name].to_numpy()
        for name in ("day", "start_day", "end_day", "rate", "curve", "is_future")
    )
    overnight = curve == OIS
    averaged = is_future & overnight & (end - start <= _LONGEST_MONTH)
    averaged &= conventions.monthly_futures == "averaged"
    basis = np.where(
        overnight, int(conventions.ois_day_count[-3:]), int(conventions.day_count[-3:])
    )

    # What is fixed: the interest on one unit if it is averaged, and else the log of its growth.
    so_far = np.zeros(len(day))
    for row in np.flatnonzero(start < day):
        rates, nights = fixings.nights(start[row], day[row])
        interest = rates * nights / basis[row]
        so_far[row] = (interest if averaged[row] else np.log1p(interest)).sum()
    first = np.maximum(start, day)
    whole, left = (end - start) / basis, (end - first) / basis

    to_come = quoted * whole - so_far
    # The sum of log(1 + r·d) over the nights, to the second order.
    nights_squared = fixings.calendar.squared_nights(first, end) / basis**2
    of_average = to_come - (to_come / left) ** 2 * nights_squared / 2
    with np.errstate(invalid="ignore"):
        growth = np.where(averaged, of_average, np.log1p(quoted * whole) - so_far)
    growth -= is_future * _convexity(
        (first - day) / 365, (end - first) / 365, overnight, averaged, conventions
    )
    contracts.loc[chosen, "rate"] = np.expm1(growth) / left
    contracts.loc[chosen, "scale"] = left / whole
    contracts.loc[chosen, "start_day"] = first
    return contracts


def _convexity(
    wait: Floats,
    length: Floats,
    overnight: np.ndarray,
    averaged: np.ndarray,
    conventions: Conventions,
) -> Floats:
    """How far the log of a future's growth lies above the forward's. Times are in years."""
    variance = ((conventions.futures_volatility_bp or 0) / 1e4) ** 2
    drift = ((wait + length) ** 3 - wait**3) / 6
    compounding = length**2 * (wait + length / 3) / 2
    term_rate = length * wait * (length + wait / 2)
    return variance * np.select([averaged, overnight], [drift, drift + compounding], term_rate)
