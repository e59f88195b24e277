"""The price of money for an hour, from equation (4) of Baglioni and Monticini (2005) directly.

Each deal's rate is regressed on its hours to repayment, with an effect for each day. Those hours
have two parts, which get a coefficient each: how early the deal is made, and how late it is repaid.
The first is the price. In the paper repayment is at an agreed hour; where the borrower picks it
after the rate is set, it earns nothing, and one coefficient for both would lie too near zero.

Where most deals have a time of repayment, the others are left out. For them it cannot be held
equal, and if early deals are also repaid early, part of its price passes into that of the start.

Errors come from leaving out one day at a time, so the deals of a day need not be independent, nor
the price the same on all days.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

_NOISE = 1e-9
_FEWEST_DAYS = 5


@dataclass(frozen=True)
class Slope:
    """In basis points an hour, with its 95% interval."""

    estimate: float | None = None
    std_error: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class DirectPrice:
    start: Slope = field(default_factory=Slope)
    repayment: Slope = field(default_factory=Slope)
    duration: Slope = field(default_factory=Slope)
    """One coefficient for both."""
    days: int = 0
    note: str | None = None


def direct_price(days: pd.DataFrame) -> DirectPrice:
    """`days` has the columns of int_intraday_days, for one source."""
    known = days["has_repayment"]
    lacking, deals = days["deals"][~known].sum(), days["deals"].sum()
    if 2 * lacking <= deals:
        days = days[known]
        caveat = f"{lacking:,} of {deals:,} deals have no time of repayment, and are left out."
    else:
        share = "No deal has a" if lacking == deals else "Most deals have no"
        caveat = f"{share} time of repayment, so the price holds if that is unrelated to the start."
    found = _fitted(days.groupby("date").sum(numeric_only=True))
    return replace(found, note=found.note or caveat) if lacking else found


def _fitted(days: pd.DataFrame) -> DirectPrice:
    days = days[days["earlier_squared"] + days["later_squared"] > 0]
    xx, zz, xz, xy, zy = (
        days[name].to_numpy(float)
        for name in (
            *("earlier_squared", "later_squared", "earlier_by_later"),
            *("earlier_by_rate", "later_by_rate"),
        )
    )
    [duration] = _slopes((xx + 2 * xz + zz)[:, None, None], (xy + zy)[:, None])
    if not xx.any():
        note = "No day has deals at two times inside the bands, so there is no direct fit."
        return DirectPrice(duration=duration, repayment=duration, days=len(days), note=note)
    if zz.any():
        start, repayment = _slopes(np.array([[xx, xz], [xz, zz]]).T, np.array([xy, zy]).T)
    else:
        start, repayment = duration, Slope()
    return DirectPrice(start, repayment, duration, len(days), _note(start))


def _note(start: Slope) -> str | None:
    if start.estimate is None:
        return "The times of the deals and of their repayments cannot be told apart."
    if start.std_error is None:
        return f"The direct fit's error needs {_FEWEST_DAYS} days with deals at two times."
    return None


def _slopes(squares: np.ndarray, products: np.ndarray) -> list[Slope]:
    """From each day's X'X and X'y."""
    from scipy.special import stdtrit

    total, width = squares.sum(axis=0), products.shape[1]
    floor = _NOISE * np.prod(np.diag(total))
    if np.linalg.det(total) <= floor:
        return [Slope()] * width
    estimates = np.linalg.solve(total, products.sum(axis=0))
    rest = total - squares
    # A regressor that varies on one day alone has no coefficient without it, and keeps its own.
    scores = products - squares @ estimates
    shifts = np.einsum("dij,dj->di", np.linalg.pinv(rest, rtol=_NOISE, hermitian=True), scores)
    errors = np.sqrt((shifts**2).sum(axis=0) * (len(shifts) - 1) / len(shifts))
    found = []
    for at, (estimate, error) in enumerate(zip(estimates, errors, strict=True)):
        weights = squares[:, at, at]
        if np.count_nonzero(weights) < _FEWEST_DAYS:
            found.append(Slope(float(estimate)))
            continue
        # A few busy days can carry the fit, which then has as few degrees of freedom.
        reach = error * stdtrit(max(weights.sum() ** 2 / (weights**2).sum() - 1, 1), 0.975)
        found.append(Slope(*map(float, (estimate, error, estimate - reach, estimate + reach))))
    return found
