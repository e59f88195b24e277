import numpy as np
import pandas as pd
import pytest

from roundlot.settings.curves import Predictive
from roundlot.studies.predictive import predictive

MONTHS = pd.date_range("2010-01-01", periods=60, freq="MS")
FORWARD, SPOT, CONTROL, NOISE = np.random.default_rng(1).normal(30, 10, (4, 60))


def spreads(days=MONTHS):
    curve = {"date": days, "currency": "USD", "index_tenor": "3M"}
    rows = [("3M", "exact", FORWARD), ("0M", "exact", SPOT), ("3M", "smooth", NOISE)]
    return pd.concat(
        pd.DataFrame({**curve, "start": start, "fit": fit, "spread_bp": values})
        for start, fit, values in rows
    )


def series(days=MONTHS, **values):
    return pd.concat(
        (pd.DataFrame({"date": days, "series": name, "value": v}) for name, v in values.items()),
        ignore_index=True,
    )


def fits(spreads, series, **keys):
    study = Predictive(**{"series": "Y", "currency": "USD", **keys})
    return list(predictive({"growth": study}, spreads, series))


def test_estimates_and_newey_west_errors_match_the_textbook_formulas():
    y = np.roll(5 - 0.2 * FORWARD + 0.1 * CONTROL, 3) + NOISE / 20
    month_ends = MONTHS + pd.offsets.MonthEnd(0)
    forward, spot = fits(
        spreads(), series(month_ends, Y=y, C=CONTROL), horizons=[3], controls=["C"]
    )

    x = np.column_stack([np.ones(60), FORWARD, CONTROL])[:-3]
    bread = np.linalg.inv(x.T @ x)
    estimates = bread @ x.T @ y[3:]
    scores = x * (y[3:] - x @ estimates)[:, None]
    apart = np.abs(np.subtract.outer(np.arange(57), np.arange(57)))
    covariance = bread @ scores.T @ np.maximum(1 - apart / 4, 0) @ scores @ bread

    assert (forward.subject, spot.subject) == ("growth, h=3, forward", "growth, h=3, spot")
    assert list(forward.coefficients) == ["intercept", "forward_spread", "C"]
    found = forward.coefficients.values()
    assert [each.estimate for each in found] == pytest.approx(estimates)
    assert [each.std_error for each in found] == pytest.approx(np.sqrt(np.diag(covariance)))
    assert forward.r_squared > 0.9 > spot.r_squared


def test_a_missing_month_shifts_nothing_and_is_missing_for_both_spreads():
    gappy = spreads()
    gappy = gappy[(gappy["date"] != MONTHS[10]) | (gappy["start"] != "0M")]
    forward, spot = fits(gappy, series(Y=np.roll(2 * FORWARD, 1)))
    assert forward.observations == spot.observations == 58
    assert forward.coefficients["forward_spread"].estimate == pytest.approx(2)


def test_a_horizon_in_days_skips_weekends():
    days = pd.bdate_range("2020-01-01", periods=60)
    forward, _ = fits(spreads(days), series(days, Y=np.roll(2 * FORWARD, 1)), period="day")
    assert forward.observations == 59
    assert forward.coefficients["forward_spread"].estimate == pytest.approx(2)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"controls": ["TYPO"]}, "No series is called TYPO."),
        ({"currency": "EUR"}, "for the EUR 3M curve"),
        ({"horizons": [59]}, "Too few observations"),
        ({"horizons": [100]}, "Too few observations"),
    ],
)
def test_a_regression_that_cannot_be_estimated_says_why(keys, reason):
    for fit in fits(spreads(), series(Y=NOISE), **keys):
        assert reason in fit.note
        assert fit.coefficients["intercept"].estimate is None
