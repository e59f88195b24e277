import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from roundlot.studies.regression import regress

# y = 0.6 + 0.8x leaves the residuals below; Sxx = 10, and their squares sum to 3.6.
X, Y = [1, 2, 3, 4, 5], [1, 3, 2, 5, 4]
RESIDUALS = [-0.4, 0.8, -1.0, 1.2, -0.6]


def fit(y, errors="classical", of_means=False, **regressors):
    frame = pd.DataFrame(regressors) if regressors else None
    return regress("m", "s", pd.Series(y, dtype=float), frame, errors, of_means)


def test_a_line_through_five_points():
    found = fit(Y, x=X)
    slope = found.coefficients["x"]
    assert found.coefficients["intercept"].estimate == pytest.approx(0.6)
    assert (slope.estimate, slope.std_error) == pytest.approx((0.8, math.sqrt(3.6 / 3 / 10)))
    # Student's t with three degrees of freedom has a closed form; here t/√3 = 4/3.
    assert slope.p_value == pytest.approx(1 - 2 / math.pi * (math.atan(4 / 3) + 12 / 25))
    assert (found.r_squared, found.adjusted_r_squared) == pytest.approx((0.64, 0.52))
    assert found.f_statistic == pytest.approx(16 / 3)
    assert found.durbin_watson == pytest.approx((1.2**2 + 1.8**2 + 2.2**2 + 1.8**2) / 3.6)
    assert (found.observations, found.note) == (5, None)


def test_white_errors():
    own = sum(((x - 3) * residual) ** 2 for x, residual in zip(X, RESIDUALS, strict=True))
    assert fit(Y, "white", x=X).coefficients["x"].std_error == pytest.approx(math.sqrt(own) / 10)


def test_a_regressor_in_trillions_is_not_taken_for_collinear():
    assert fit(Y, x=[x * 1e12 for x in X]).coefficients["x"].estimate * 1e12 == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("values", "reason"),
    [([7] * 5, "z is constant"), ([0] * 5, "z is constant"), ([None] * 5, "z has no values")],
)
def test_a_useless_regressor_gets_a_reason_and_the_others_an_estimate(values, reason):
    found = fit(Y, x=X, z=values)
    assert found.coefficients["z"].estimate is None
    assert found.coefficients["x"].estimate == pytest.approx(0.8)
    assert reason in found.note


@pytest.mark.parametrize(
    ("y", "regressors", "reason"),
    [
        (Y, {"x": X, "z": [2 * x + 1 for x in X]}, "collinear"),
        (Y[:2], {"x": X[:2]}, "Too few observations: 2"),
        ([], {"x": []}, "Too few observations: 0"),
        ([None, None], {"x": [1, 2]}, "Too few observations: 0"),
    ],
)
def test_what_cannot_be_estimated_has_a_reason_and_no_number(y, regressors, reason):
    found = fit(y, **regressors)
    assert reason in found.note
    assert [row[2:6] for row in found.rows()] == [
        (term, None, None, None) for term in ["intercept", *regressors]
    ]


def test_incomplete_rows_are_left_out_and_counted():
    found = fit([*Y, 9, None], x=[*X, None, 1])
    assert (found.observations, found.coefficients["x"].estimate) == (5, pytest.approx(0.8))
    assert "2 of 7 rows" in found.note


@pytest.mark.parametrize("value", [0, 0.1])
def test_an_outcome_that_never_varies_is_not_called_significant(value):
    found = fit([value] * 3)
    mean = found.coefficients["intercept"]
    assert (mean.estimate, mean.std_error, mean.p_value) == (pytest.approx(value), 0, None)
    assert found.r_squared is None


def test_a_mean_of_one_observation_has_no_error():
    mean = fit([3], of_means=True).coefficients["intercept"]
    assert (mean.estimate, mean.std_error) == (3, None)


@pytest.mark.slow
@pytest.mark.parametrize(("errors", "kind"), [("classical", "nonrobust"), ("white", "HC0")])
@pytest.mark.parametrize(("rows", "width"), [(3, 0), (6, 3), (40, 1), (500, 8)])
def test_every_figure_is_that_of_statsmodels(errors, kind, rows, width):
    from statsmodels.regression.linear_model import OLS
    from statsmodels.stats.stattools import durbin_watson

    rng = np.random.default_rng(rows)
    x = rng.normal(20, 1, (rows, width))
    y = x.sum(axis=1) / 5 + rng.normal(0, 1, rows) * rng.lognormal(0, 1, rows)
    theirs = OLS(y, np.column_stack([np.ones(rows), x])).fit(cov_type=kind)
    ours = fit(y, errors, **{f"x{n}": column for n, column in enumerate(x.T)})
    assert np.array([row[3:6] for row in ours.rows()]) == pytest.approx(
        np.column_stack([theirs.params, theirs.bse, theirs.pvalues])
    )
    assert (ours.r_squared, ours.adjusted_r_squared, ours.durbin_watson) == pytest.approx(
        (theirs.rsquared, theirs.rsquared_adj, durbin_watson(theirs.resid))
    )
    assert ours.f_statistic == (pytest.approx(theirs.fvalue) if width else None)


@pytest.mark.slow
def test_plain_least_squares_loads_no_slow_library():
    code = """
import sys, pandas as pd
from roundlot.studies import intraday, intraday_direct, predictive, reliability, turns
reliability.regress("m", "s", pd.Series([1, 3, 2, 5]), pd.DataFrame({"x": [1, 2, 3, 4]}))
print(sorted({"statsmodels", "scipy.stats", "scipy.optimize"} & sys.modules.keys()))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
