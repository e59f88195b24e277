"""The smooth fit of Jondeau, Mojon and Sahuc (appendix, section B.3).

Quarterly simple forwards f, from the spot date, minimise

    w * sum((f[k+1] - f[k])**2) + (1 - w) * sum((P_exact(T[j]) - P_smooth(T[j]))**2)

over the quotes' maturities T, with discount factors seen from the spot date. Inside a quarter the
curve is log-linear. Forwards past the last quote would stay flat at no cost, so they are left out.
Rates are decimals.
"""

import numpy as np

from roundlot.curves.curve import Curve
from roundlot.curves.dates import Days, Floats
from roundlot.curves.schedules import schedule_of
from roundlot.settings.curves import Conventions

_TOLERANCE = 1e-9  # Of the last step. The one after it would be far smaller.
_MAX_STEPS = 200  # Market quotes take about four. Only absurd ones come near this.
_LONGEST_STEP = 0.05


def smooth(exact: Curve, name: int, conventions: Conventions) -> Curve:
    """The smooth curve of each day of `exact`. It ends with the last quote, as `exact` does."""
    schedule = schedule_of(name, conventions)
    days = exact.day[exact.opens_day]
    spot = schedule.spot(days)
    at_spot = exact.log_discount_at(days, spot)
    last = exact.last_maturity(days)

    owner = np.cumsum(exact.opens_day) - 1
    fitted = exact.maturity > spot[owner]
    nodes = np.bincount(owner, fitted).astype(np.int64)
    steps = 3 * np.arange((last - spot).max() // 91 + 3)
    grid = schedule.add_months(spot[:, None], steps)
    quarters = (grid < last[:, None]).sum(axis=1)

    parts = [(days[spot > days], spot[spot > days], at_spot[spot > days])]
    # Days of one shape are solved as a stack, without padding.
    for node_count, quarter_count in np.unique(np.column_stack([nodes, quarters]), axis=0):
        chosen = (nodes == node_count) & (quarters == quarter_count)
        rows = fitted & chosen[owner]
        dates = grid[chosen, : quarter_count + 1]
        anchor = at_spot[chosen, None]
        maturity = exact.maturity[rows].reshape(-1, node_count)
        target = np.exp(exact.log_discount[rows].reshape(-1, node_count) - anchor)
        accrual = schedule.years(dates[:, :-1], dates[:, 1:])
        places = _places(dates, maturity)
        forwards = _solve(places, accrual, target, conventions.smoothing)
        # The last quarter counts only as far as the last quote.
        shares = np.minimum(places[:, -1:] - np.arange(quarter_count), 1)
        logs = anchor - np.cumsum(np.log1p(forwards * accrual) * shares, axis=1)
        ends = np.minimum(dates[:, 1:], last[chosen, None])
        parts.append((np.repeat(days[chosen], quarter_count), ends.ravel(), logs.ravel()))

    day, maturity, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.lexsort((maturity, day))
    return Curve(day[order], maturity[order], values[order])


def _places(dates: Days, maturity: Days) -> Floats:
    """By day and quote: how many quarters lie before the quote's maturity, with the fraction."""
    whole = (dates[:, None, 1:] < maturity[:, :, None]).sum(axis=2)
    start, end = (np.take_along_axis(dates, whole + step, axis=1) for step in (0, 1))
    return whole + (maturity - start) / (end - start)


def _summed(amounts: Floats, places: Floats) -> Floats:
    """By day and quote: the sum of the quarters' amounts up to the quote's maturity."""
    day, quarter = np.arange(len(places))[:, None], np.ceil(places).astype(np.int64) - 1
    return np.cumsum(amounts, axis=1)[day, quarter] - (quarter + 1 - places) * amounts[day, quarter]


def _solve(places: Floats, accrual: Floats, target: Floats, weight: float) -> Floats:
    """Gauss-Newton from a flat curve. A day stops when its own forwards stand still."""
    flat = -np.log(target[:, -1]) / _summed(accrual, places)[:, -1]
    forwards = np.repeat(np.clip(flat, -0.5, 1)[:, None], accrual.shape[1], axis=1)
    moving = np.arange(len(forwards))
    for _ in range(_MAX_STEPS):
        now = forwards[moving]
        step = _linear_solution(places, accrual, target, now, weight) - now
        size = np.abs(step).max(axis=1, keepdims=True)
        forwards[moving] = now + step * (_LONGEST_STEP / np.maximum(size, _LONGEST_STEP))
        going = size[:, 0] > _TOLERANCE
        if not going.any():
            break
        if not going.all():
            moving, places, accrual, target = (x[going] for x in (moving, places, accrual, target))
    return forwards


def _linear_solution(
    places: Floats, accrual: Floats, target: Floats, forwards: Floats, weight: float
) -> Floats:
    """The best forwards if prices were linear in them around `forwards`.

    In terms of the first forward and the steps between forwards this is a ridge regression with
    one free coefficient. Its dual has an equation per quote, where the direct form has one per
    quarter, which makes it many times cheaper.
    """
    price = np.exp(-_summed(np.log1p(forwards * accrual), places))
    slopes = accrual / (1 + forwards * accrual)
    wanted = (target - price - price * _summed(slopes * forwards, places))[:, :, None]
    # A step between forwards moves every later forward.
    before = np.cumsum(slopes, axis=1) - slopes
    from_here_on = before[:, None, :] - _summed(slopes, places)[:, :, None]
    np.minimum(from_here_on, 0, out=from_here_on)
    from_here_on *= price[:, :, None]
    by_level, by_step = from_here_on[:, :, :1], from_here_on[:, :, 1:]
    kernel = by_step @ by_step.mT + weight / (1 - weight) * np.eye(places.shape[1])
    solved = np.linalg.solve(kernel, np.concatenate([wanted, by_level], axis=2))
    projected = by_level.mT @ solved
    level = projected[:, :, :1] / projected[:, :, 1:]
    steps = by_step.mT @ (solved[:, :, :1] - level * solved[:, :, 1:])
    return np.cumsum(np.concatenate([level, steps], axis=1)[:, :, 0], axis=1)
