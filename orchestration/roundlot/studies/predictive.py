"""Whether the forward funding spread says more about the future than the spot spread does.

A series, h periods ahead, is regressed on one spread and the controls. Both spreads get the same
periods, so that their R² can be compared. Horizons overlap, so the errors are Newey-West.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from roundlot.settings.curves import Predictive
from roundlot.studies.regression import Fit, not_estimated, regress

if TYPE_CHECKING:
    import pandas as pd

MODEL = "predictive"
_FREQUENCIES = {"day": "D", "week": "W", "month": "M", "quarter": "Q"}
_SPREADS = ("forward", "spot")


def predictive(
    studies: Mapping[str, Predictive], spreads: pd.DataFrame, series: pd.DataFrame
) -> Iterator[Fit]:
    """Two fits for each study and horizon, from marts.funding_spreads and marts.series."""
    for name, study in studies.items():
        own = _spreads(study, spreads)
        named = (study.series, *study.controls)
        values = {each: _means(study, series[series["series"] == each], "value") for each in named}
        problem = _problem(study, own, values)
        for horizon in dict.fromkeys(study.horizons):
            for spread in _SPREADS:
                subject, term = f"{name}, h={horizon}, {spread}", f"{spread}_spread"
                if problem:
                    terms = [term, *study.controls]
                    yield not_estimated(MODEL, subject, problem, terms, "newey-west")
                    continue
                outcome = _ahead(study, values[study.series], own, horizon)
                regressors = own[spread].rename(term).to_frame()
                for control in study.controls:
                    regressors[control] = values[control]
                known = outcome.notna()
                lags = horizon if study.lags is None else study.lags
                yield regress(MODEL, subject, outcome[known], regressors[known], "newey-west", lags)


def _means(study: Predictive, rows: pd.DataFrame, column: str) -> pd.Series:
    periods = rows["date"].dt.to_period(_FREQUENCIES[study.period])
    # Sorted, so that the last digit of a mean does not depend on the order of the rows.
    return rows[column].astype(float).sort_values().groupby(periods).mean()


def _spreads(study: Predictive, spreads: pd.DataFrame) -> pd.DataFrame:
    """Both spreads by period, over the days that have both."""
    rows = spreads.query("currency == @study.currency and index_tenor == @study.index_tenor")
    forward = rows.query("start == @study.start and fit == @study.fit")
    spot = rows.query("start == '0M' and fit == 'exact'")
    both = forward.merge(spot, on="date", suffixes=[f"_{spread}" for spread in _SPREADS])
    forward_means, spot_means = (_means(study, both, f"spread_bp_{each}") for each in _SPREADS)
    return forward_means.to_frame("forward").assign(spot=spot_means)


def _ahead(study: Predictive, values: pd.Series, own: pd.DataFrame, horizon: int) -> pd.Series:
    if study.period == "day":
        # Days are counted as the curves have them, so that Monday follows Friday.
        return values.reindex(own.index).shift(-horizon)
    return values.reindex(own.index + horizon).set_axis(own.index)


def _problem(study: Predictive, own: pd.DataFrame, values: Mapping[str, pd.Series]) -> str | None:
    if missing := [name for name, found in values.items() if found.empty]:
        return f"No series is called {' or '.join(missing)}."
    if own.empty:
        return (
            f"No day has both a spot spread and one that starts in {study.start}, "
            f"for the {study.currency} {study.index_tenor} curve."
        )
    return None
