"""Least squares with an intercept, which gives a reason wherever it cannot give a number."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

INTERCEPT = "intercept"
Errors = Literal["classical", "white", "lag-augmented"]

# Differences below this, relative to the data, are a float's noise.
_NOISE = 1e-10


@dataclass(frozen=True)
class Coefficient:
    estimate: float | None = None
    std_error: float | None = None
    p_value: float | None = None


@dataclass(frozen=True)
class Fit:
    """One regression. Every term that was asked for is listed, estimated or not."""

    model: str
    subject: str
    coefficients: Mapping[str, Coefficient]
    errors: Errors = "classical"
    observations: int = 0
    r_squared: float | None = None
    adjusted_r_squared: float | None = None
    f_statistic: float | None = None
    durbin_watson: float | None = None
    notes: Sequence[str] = field(default=())
    out_of_sample_r_squared: float | None = None

    @property
    def note(self) -> str | None:
        return " ".join(self.notes) or None

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """As marts.regressions holds them."""
        for place, (term, found) in enumerate(self.coefficients.items(), start=1):
            yield (
                *(self.model, self.subject, term, found.estimate, found.std_error, found.p_value),
                *(self.observations, self.r_squared, self.adjusted_r_squared, self.f_statistic),
                *(self.durbin_watson, self.errors, place, self.note, self.out_of_sample_r_squared),
            )


def not_estimated(
    model: str, subject: str, reason: str, terms: Sequence[str] = (), errors: Errors = "classical"
) -> Fit:
    empty = dict.fromkeys([INTERCEPT, *terms], Coefficient())
    return Fit(model, subject, empty, errors, notes=[reason])


def regress(
    model: str,
    subject: str,
    outcome: pd.Series,
    regressors: pd.DataFrame | None = None,
    errors: Errors = "classical",
    of_means: bool = False,
) -> Fit:
    """Regress `outcome` on an intercept and each column of `regressors`, row by row.

    A row that lacks a value is left out, and so is a regressor that is empty or constant; the
    note says so. `of_means` says that the coefficients are only means of groups, which are worth
    giving even where each group has a single observation.
    """
    given = {} if regressors is None else {str(n): _floats(c) for n, c in regressors.items()}
    y, used, notes = _usable(_floats(outcome), given)
    design = np.column_stack([np.ones(len(y)), *used.values()])
    count, width = design.shape
    fit = replace(not_estimated(model, subject, "", list(given), errors), observations=count)
    if count < width + (not of_means):
        reason = f"Too few observations: {count}, where at least {width + 1} are needed."
        return replace(fit, notes=[*notes, reason])
    # Regressors may be basis points beside billions, which unscaled would look collinear.
    scale = np.abs(design).max(axis=0)
    design = design / scale
    if np.linalg.matrix_rank(design, rtol=_NOISE) < width:
        reason = f"The effects of {', '.join(used)} cannot be told apart: they are collinear."
        return replace(fit, notes=[*notes, reason])
    return _estimate(replace(fit, notes=notes), y, design, scale, [INTERCEPT, *used])


def _floats(column: pd.Series) -> np.ndarray:
    return column.to_numpy(dtype=float, na_value=np.nan)


def _is_constant(values: np.ndarray) -> bool:
    return bool(np.ptp(values) <= _NOISE * np.abs(values).max())


def _usable(
    y: np.ndarray, regressors: Mapping[str, np.ndarray]
) -> tuple[np.ndarray, dict[str, np.ndarray], list[str]]:
    if not len(y):
        return y, dict(regressors), []
    present = {name: values for name, values in regressors.items() if np.isfinite(values).any()}
    notes = [
        f"{name} has no values, and is left out." for name in regressors if name not in present
    ]
    complete = np.isfinite([y, *present.values()]).all(axis=0)
    if not complete.all():
        notes.append(f"{(~complete).sum():,} of {len(y):,} rows lack a value, and are left out.")
    used = {}
    for name, values in present.items():
        if complete.sum() > 1 and _is_constant(values[complete]):
            notes.append(f"{name} is constant, and is left out.")
        else:
            used[name] = values[complete]
    return y[complete], used, notes


def _estimate(
    fit: Fit, y: np.ndarray, design: np.ndarray, scale: np.ndarray, terms: list[str]
) -> Fit:
    inverse = np.linalg.pinv(design)
    estimates = inverse @ y
    residuals = y - design @ estimates
    if len(y) == len(terms):
        found = [Coefficient(float(estimate)) for estimate in estimates / scale]
        fit = _noted(fit, "Each mean rests on one observation, so its error is unknown.")
    elif np.abs(residuals).max() <= _NOISE * np.abs(y).max():
        found = [Coefficient(float(estimate), 0.0) for estimate in estimates / scale]
        fit = _noted(fit, "The fit is exact, so there is nothing to test.")
        if not _is_constant(y):
            fit = replace(fit, r_squared=1.0, adjusted_r_squared=1.0)
    else:
        degrees = len(y) - len(terms)
        variances = residuals**2 if fit.errors == "white" else residuals @ residuals / degrees
        covariance = (inverse * variances) @ inverse.T
        errors = np.sqrt(np.diag(covariance))
        p_values = _p_values(estimates, errors, None if fit.errors == "white" else degrees)
        columns = zip(estimates / scale, errors / scale, p_values, strict=True)
        found = [Coefficient(*map(_finite, column)) for column in columns]
        fit = _with_statistics(fit, y, residuals, estimates[1:], covariance[1:, 1:])
    return replace(fit, coefficients={**fit.coefficients, **dict(zip(terms, found, strict=True))})


def _p_values(estimates: np.ndarray, errors: np.ndarray, degrees: int | None) -> np.ndarray:
    """Two-sided, from Student's t, or from the normal distribution without `degrees`."""
    from scipy.special import ndtr, stdtr

    with np.errstate(all="ignore"):
        below = -np.abs(estimates / errors)
    return 2 * (ndtr(below) if degrees is None else stdtr(degrees, below))


def _with_statistics(
    fit: Fit, y: np.ndarray, residuals: np.ndarray, slopes: np.ndarray, covariance: np.ndarray
) -> Fit:
    """F is Wald's test of all the slopes, so that it follows the kind of errors."""
    squares = residuals @ residuals
    fit = replace(fit, durbin_watson=float(np.sum(np.diff(residuals) ** 2) / squares))
    if not len(slopes):
        return replace(fit, r_squared=0.0, adjusted_r_squared=0.0)
    unexplained = float(squares / np.sum((y - y.mean()) ** 2))
    inverse, rank = np.linalg.pinv(covariance), np.linalg.matrix_rank(covariance)
    return replace(
        fit,
        r_squared=1 - unexplained,
        adjusted_r_squared=1 - unexplained * (len(y) - 1) / (len(y) - len(slopes) - 1),
        f_statistic=_finite(slopes @ inverse @ slopes / rank) if rank else None,
    )


def _noted(fit: Fit, note: str) -> Fit:
    return replace(fit, notes=[*fit.notes, note])


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
