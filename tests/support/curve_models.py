"""The model harness, with the steps that come before dbt for curves and currency forwards."""

import pandas as pd

from roundlot.warehouse.curves import refresh_curves, refresh_value_dates
from tests.support.models import Models

NO_FIXINGS = (
    "select null::date as date, '' as benchmark, '' as tenor, 0.0 as rate, 0.0 as published_rate "
    "limit 0"
)


def market(settings="", quotes=(), fx=(), series=(), meetings=()):
    """`fx` rows are (date, pair, tenor, rate, points), and `series` rows (date, series, value)."""
    models = Models(f'preset = "nok"\n{settings}')
    for name, frame in {
        "curve_quotes": quotes,
        "fx_quotes": pd.DataFrame(fx, columns=["date", "pair", "tenor", "rate", "points"]),
        "series": pd.DataFrame(series, columns=["date", "series", "value"]),
        "policy_meetings": pd.DataFrame({"date": meetings, "currency": "NOK"}),
    }.items():
        if len(frame):
            models.given(f"raw.{name}", frame.assign(source_row=range(2, len(frame) + 2)))
    return solved(models)


def solved(models):
    refresh_curves(models.warehouse)
    refresh_value_dates(models.warehouse)
    return models.given("fixings", NO_FIXINGS)
