"""What a term over a month, quarter or year end costs (Duffie, Skeie and Vickery, footnote 11).

Whether a deal spans a turn follows almost wholly from its day, so deals that span one cannot simply
be averaged against the rest: the market moves in between. A deal's rate is taken to be

    the market's level + the premium of the greatest turn that it spans + errors of its day and own

where the level is a random walk that may drift and follow the policy rate. Generalised least
squares then draws the premium from the days around the one on which terms begin or cease to span
the turn. The three variances are fitted by restricted maximum likelihood, and the error is widened
where the market was rougher than usual around those days. This method is our own.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

TURNS = ("none", "month", "quarter", "year")
_FEWEST_DEGREES = 10
_NEARBY_CELLS = 31
# Logs of variances in squared basis points. The lower bound keeps rates without noise solvable.
_LOG_VARIANCES = (-14.0, 16.0)
_NO_POLICY = "Some days have no policy rate, so a policy move near the turn may pass for a premium."


@dataclass(frozen=True)
class Premium:
    turn: str
    deals: int
    compared_with: str | None = None
    compared_deals: int | None = None
    premium_bp: float | None = None
    std_error_bp: float | None = None
    note: str | None = None


def turn_premia(cells: pd.DataFrame) -> Iterator[Premium]:
    """`cells` has the rows of int_turn_days for one source and tenor, with `policy_bp`.

    A turn is set against the commonest lesser one, as a three-month term always spans some.
    """
    cells = cells.sort_values(["trade_date", "turn"])
    counts = {turn: int(cells["deals"][cells["turn"] == turn].sum()) for turn in TURNS}
    steps = _Steps(cells)
    fitted = steps.fit() if np.count_nonzero(list(counts.values())) > 1 else None
    doubt = _NO_POLICY if cells["policy_bp"].isna().any() else None
    for place, turn in enumerate(TURNS[1:], start=1):
        usual = max(TURNS[:place], key=counts.__getitem__)
        if not counts[usual] and any(counts[each] for each in TURNS[place:]):
            yield Premium(turn, counts[turn], note=f"Every deal spans a {turn} end.")
            continue
        if not counts[turn]:
            yield Premium(turn, 0, note=f"No deal has a {turn} end as its greatest turn.")
            continue
        known = (turn, counts[turn], usual, counts[usual])
        contrast = steps.contrast(turn, usual)
        if fitted is None:
            yield Premium(*known, note="Too few days have deals to tell a premium from noise.")
        elif contrast is None:
            yield Premium(*known, note="The premium cannot be told from a move in the market.")
        else:
            estimates, covariance = fitted
            error = np.sqrt(contrast @ covariance @ contrast)
            yield Premium(*known, round(contrast @ estimates, 4), round(error, 4), doubt)


class _Solution(NamedTuple):
    loss: float
    """Twice the negative log likelihood."""
    estimates: np.ndarray
    covariance: np.ndarray
    design: np.ndarray
    residuals: np.ndarray
    """These and the design are whitened."""


class _Steps:
    """The changes from each cell to the next, whose covariance has three diagonals."""

    def __init__(self, cells: pd.DataFrame) -> None:
        self.deals = cells["deals"].to_numpy(float)
        self.scatter = float(cells["scatter"].sum())
        self.changes = np.diff(cells["rate_bp"].to_numpy(float))
        self.days = np.diff(cells["day_number"].to_numpy(float))
        policy = np.nan_to_num(np.diff(cells["policy_bp"].to_numpy(float, na_value=np.nan)))
        turns = [np.diff((cells["turn"] == turn).to_numpy(float)) for turn in TURNS]
        design = np.column_stack([*turns, self.days, policy / 25])
        # The turns' dummies add up to nothing, so the fit is made in the design's own span.
        sizes, axes = np.linalg.eigh(design.T @ design)
        self.axes = axes[:, sizes > 1e-10 * max(sizes.max(), 1)]
        self.design = design @ self.axes
        self.degrees = len(self.changes) - self.axes.shape[1]

    def contrast(self, turn: str, other: str) -> np.ndarray | None:
        """None if the data cannot show this difference."""
        wanted = np.zeros(len(self.axes))
        wanted[[TURNS.index(turn), TURNS.index(other)]] = 1, -1
        found = wanted @ self.axes
        return found if np.allclose(self.axes @ found, wanted, atol=1e-6) else None

    def fit(self) -> tuple[np.ndarray, np.ndarray] | None:
        """The coefficients and their covariance."""
        if self.degrees < _FEWEST_DEGREES:
            return None
        from scipy.ndimage import uniform_filter1d
        from scipy.optimize import minimize

        start = np.clip(np.log(np.mean(self.changes**2) / 4 + 1e-9), *_LOG_VARIANCES)
        best = minimize(
            lambda logs: self._solve(*np.exp(logs)).loss,
            np.full(3, start),
            method="L-BFGS-B",
            bounds=[_LOG_VARIANCES] * 3,
            # The defaults stop so early that a float's last digit moves a premium's third decimal.
            jac="3-point",
            options={"ftol": 1e-15, "gtol": 1e-7},
        )
        found = self._solve(*np.exp(best.x))
        roughness = np.maximum(uniform_filter1d(found.residuals**2, _NEARBY_CELLS), 1)
        influence = found.design @ found.covariance
        return found.estimates, (influence.T * roughness) @ influence

    def _solve(self, walk: float, day: float, deal: float) -> _Solution:
        """The fit under these variances of the market's daily move and of the two errors."""
        from scipy.linalg import cholesky_banded, solve_banded

        own = day + deal / self.deals
        bands = np.array([walk * self.days + own[:-1] + own[1:], -own[1:]])
        root = cholesky_banded(bands, lower=True)
        white = solve_banded((1, 0), root, np.column_stack([self.design, self.changes]))
        design, changes = white[:, :-1], white[:, -1]
        covariance = np.linalg.inv(design.T @ design)
        estimates = covariance @ (design.T @ changes)
        residuals = changes - design @ estimates
        loss = (
            2 * np.log(root[0]).sum()
            - np.linalg.slogdet(covariance)[1]
            + residuals @ residuals
            + (self.deals - 1).sum() * np.log(deal)
            + self.scatter / deal
        )
        return _Solution(float(loss), estimates, covariance, design, residuals)
