"""From a frame of quotes to curves, for any number of days and currencies.

Each day stands alone: its results are the same whichever other days are solved with it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from roundlot.curves import readings
from roundlot.curves.curve import NO_CURVE, Curve
from roundlot.curves.dates import to_dates, to_days
from roundlot.curves.exact import bootstrap
from roundlot.curves.pricing import CashFlows
from roundlot.curves.quotes import (
    CURVES,
    NO_LEG,
    OIS,
    TERMS,
    building_order,
    describe,
    repeats_a_maturity,
)
from roundlot.curves.smooth import smooth
from roundlot.settings.curves import Conventions

FITS = ("exact", "smooth")
_TENORS = {months: tenor for tenor, months in CURVES.items()}
# Bounds the memory, and keeps the arrays of a batch near the processor's cache.
_DAYS_PER_BATCH = 500

Part = tuple[str, pd.DataFrame]


@dataclass(frozen=True)
class Curves:
    """Rates are in percent. A frame without rows has no columns either."""

    points: pd.DataFrame
    """Discount factors, zero rates and forward rates, by curve and fit."""
    forwards: pd.DataFrame
    """Each tenor's forward rates beside the OIS curve's, by start and fit."""
    swap_rates: pd.DataFrame
    """Two-year swap rates, by curve and fit."""
    repriced: pd.DataFrame
    """Each quote that was used, with all its columns and the rate that each fit gives it."""
    left_out: pd.DataFrame
    """Each quote that was not, with all its columns and a key of `quotes.REASONS`."""


def build_curves(
    quotes: pd.DataFrame, conventions: Mapping[str, Conventions], fits: Sequence[str] = FITS
) -> Curves:
    """Solve every day of `quotes`, which has the columns of the dataset `curve_quotes`."""
    quotes = quotes.reset_index(drop=True)
    given = quotes.reindex(columns=TERMS).astype("str").fillna("")
    given["day"] = to_days(pd.to_datetime(quotes["date"]).to_numpy())
    given["rate"] = quotes["rate"].astype(float)

    parts = defaultdict(list)
    for currency, rows in given.groupby(quotes["currency"]):
        for table, frame in _currency(rows, conventions.get(str(currency)), fits):
            about_quotes = table in ("repriced", "left_out")
            parts[table].append(frame if about_quotes else frame.assign(currency=currency))

    results = {}
    for table in (field.name for field in fields(Curves)):
        frames = [frame for frame in parts[table] if len(frame)]
        if not frames:
            results[table] = pd.DataFrame()
        elif table in ("repriced", "left_out"):
            found = pd.concat(frames)
            sources = quotes.take(found.index).reset_index(drop=True)
            results[table] = pd.concat([sources, found.reset_index(drop=True)], axis=1)
        else:
            results[table] = pd.concat(frames, ignore_index=True)
    return Curves(**results)


def _left_out(rows: pd.Index, reason: str | pd.Series) -> Part:
    return "left_out", pd.DataFrame({"reason": reason}, index=rows, dtype="str")


def _currency(
    rows: pd.DataFrame, conventions: Conventions | None, fits: Sequence[str]
) -> Iterator[Part]:
    if conventions is None:
        yield _left_out(rows.index, "no_conventions")
        return
    contracts = describe(rows, conventions).sort_values(["day", "maturity"])
    reason = contracts.pop("reason")
    yield _left_out(reason.index[reason != ""], reason[reason != ""])
    for order, alike in _by_building_order(contracts[reason == ""]):
        batch = np.unique(alike["day"], return_inverse=True)[1] // _DAYS_PER_BATCH
        for _, some_days in alike.groupby(batch):
            yield from _solve(some_days, order, conventions, fits)


def _by_building_order(contracts: pd.DataFrame) -> Iterator[tuple[tuple[int, ...], pd.DataFrame]]:
    """The days grouped by the order of their curves, each basis swap given to the later curve."""
    swaps = contracts.loc[~contracts["is_cash"], ["day", "curve", "other"]].drop_duplicates()
    swaps = swaps[swaps["day"].isin(swaps.loc[swaps["other"] != NO_LEG, "day"])]
    legs = defaultdict(set)
    for day, curve, other in swaps.to_numpy().tolist():
        legs[day].add((curve, other))
    numbers = {tuple(_TENORS): 0}
    number_of_day = {}
    for day, pairs in legs.items():
        with_swaps = {curve for curve, other in pairs if other == NO_LEG}
        order = tuple(building_order(with_swaps, pairs))
        number_of_day[day] = numbers.setdefault(order, len(numbers))
    number = contracts["day"].map(number_of_day).fillna(0)

    for order in numbers:
        alike = contracts[number == numbers[order]]
        curve, other = alike["curve"], alike["other"]
        place = {name: position for position, name in enumerate(order)}
        turned = other.map(place) > curve.map(place)
        yield order, alike.assign(curve=curve.mask(turned, other), other=other.mask(turned, curve))


def _solve(
    contracts: pd.DataFrame, order: Sequence[int], conventions: Conventions, fits: Sequence[str]
) -> Iterator[Part]:
    exact: dict[int, Curve] = dict.fromkeys(order, NO_CURVE)
    fitted = {"exact": exact, "smooth": dict(exact)}
    for name in order:
        offered = contracts[contracts["curve"] == name]
        if offered.empty:
            continue
        used, flows, reasons = _exact_curve(offered, name, exact, conventions)
        yield _left_out(reasons.index, reasons)
        if flows is None:
            continue
        if "smooth" in fits:
            day_count = readings.day_count_of(name, conventions)
            fitted["smooth"][name] = smooth(exact[name], conventions, day_count)
        for fit in fits:
            labels = {"index_tenor": _TENORS[name], "fit": fit}
            for table, frame in _read(name, used, fitted[fit], exact, conventions):
                yield table, frame.assign(**labels)
            repriced = {
                "curve": _TENORS[name],
                "fit": fit,
                "maturity_date": to_dates(used["maturity"].to_numpy()),
                "fitted_rate": 100 * flows.par_rates(fitted[fit]),
            }
            yield "repriced", pd.DataFrame(repriced, index=used.index)


def _exact_curve(
    offered: pd.DataFrame, name: int, exact: dict[int, Curve], conventions: Conventions
) -> tuple[pd.DataFrame, CashFlows | None, pd.Series]:
    """Put the curve into `exact`. Gives the quotes used, their flows, and reasons for the rest."""
    unsolvable = offered.index[:0]
    while True:
        reasons = _unusable(offered, unsolvable, name, exact)
        used = offered[~offered.index.isin(reasons.index)]
        if used.empty:
            return used, None, reasons
        flows = CashFlows(used, name, conventions)
        curve, missed = bootstrap(used, flows, exact)
        if not missed.any():
            exact[name] = curve
            return used, flows, reasons
        # Only a day's first miss is to blame; the later ones were built on it.
        unsolvable = unsolvable.union(used[missed].drop_duplicates("day").index)


def _unusable(
    offered: pd.DataFrame, unsolvable: pd.Index, name: int, exact: Mapping[int, Curve]
) -> pd.Series:
    day, other, maturity = (offered[column].to_numpy() for column in ("day", "other", "maturity"))
    ends = np.minimum(maturity, offered["nominal_maturity"].to_numpy())
    beyond = np.zeros(len(offered), bool)
    for partner in np.unique(other[other != NO_LEG]):
        beyond |= (other == partner) & (ends > exact[partner].last_maturity(day))
    failed = offered.index.isin(unsolvable)
    if name == OIS:
        no_ois = ~np.isin(day, day[(maturity > offered["spot"].to_numpy()) & ~failed])
    else:
        no_ois = exact[OIS].last_maturity(day) == day
    tests = {
        "no_solution": failed,
        "no_ois_curve": no_ois,
        "beyond_other_curve": beyond,
        "same_maturity": repeats_a_maturity(offered, ~(failed | beyond)),
    }
    met = np.column_stack(list(tests.values()))
    unusable = met.any(axis=1)
    return pd.Series(np.array(list(tests))[met[unusable].argmax(axis=1)], offered.index[unusable])


def _read(
    name: int,
    used: pd.DataFrame,
    curves: Mapping[int, Curve],
    exact: Mapping[int, Curve],
    conventions: Conventions,
) -> Iterator[Part]:
    points = readings.points(name, curves, conventions)
    if curves is not exact:
        # The smooth curve's node at the spot date only ties it to the day.
        points = points[~curves[name].opens_day | (conventions.spot_lag == 0)]
    yield "points", points
    if name != OIS:
        deposits = used.loc[used["is_cash"] & (used["start_day"] == used["spot"]), "day"]
        periods = readings.forward_periods(name, exact, deposits.to_numpy(), conventions)
        forwards = readings.forwards(name, curves, periods, conventions)
        if curves is not exact:
            # The spot spread is quoted, and smoothing would move it off the deposit.
            is_spot = forwards["start_months"] == 0
            quoted = readings.forwards(name, exact, periods[is_spot.to_numpy()], conventions)
            rates = ["forward_rate", "ois_forward_rate"]
            forwards.loc[is_spot, rates] = quoted[rates].to_numpy()
        yield "forwards", forwards
        yield "swap_rates", readings.swap_rates(name, curves, conventions)
