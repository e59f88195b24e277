"""The price of money for an hour, after Baglioni and Monticini (2005).

Rates are regressed on a dummy for each hourly band after the first. The steps between bands add up
to the last band's coefficient, so that alone gives the price and its standard error.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from roundlot.studies.regression import Fit, not_estimated, regress

if TYPE_CHECKING:
    import pandas as pd

MODEL = "intraday"


@dataclass(frozen=True)
class HourlyPrice:
    fit: Fit
    price_bp: float | None = None
    std_error_bp: float | None = None
    first_hour: int | None = None
    last_hour: int | None = None


def band_term(hour: int) -> str:
    return f"band_{hour:02d}"


def hourly_price(source: str, rates: pd.DataFrame, timed_deals: int) -> HourlyPrice:
    """`rates` has `deviation_bp` and `compared_days` for each `month` and `hour`."""
    hours = sorted(map(int, rates["hour"].unique()))
    if reason := _obstacle(source, rates, timed_deals):
        return HourlyPrice(not_estimated(MODEL, source, reason))
    # Durbin-Watson compares neighbouring rows, so their order is part of the method.
    rates = rates.sort_values(["month", "hour"])
    dummies = {band_term(hour): rates["hour"] == hour for hour in hours[1:]}
    fit = regress(MODEL, source, rates["deviation_bp"], rates[[]].assign(**dummies), of_means=True)
    last, length = fit.coefficients[band_term(hours[-1])], hours[-1] - hours[0]
    return HourlyPrice(
        fit,
        None if last.estimate is None else 0 - last.estimate / length,
        None if last.std_error is None else last.std_error / length,
        hours[0],
        hours[-1],
    )


def _obstacle(source: str, rates: pd.DataFrame, timed_deals: int) -> str | None:
    if not timed_deals:
        column = "settled_at in payments" if source == "loans" else "traded_at in trades"
        return f"The overnight {source} have no times of day. Add the column {column}."
    if rates.empty:
        return f"No overnight {source} fall between start_hour and end_hour of [intraday]."
    if rates["hour"].nunique() == 1:
        return f"All overnight {source} fall in one hourly band, and a price needs two."
    if not rates["compared_days"].any():
        return f"On no day do overnight {source} fall in two hourly bands, so none can be compared."
    return None
