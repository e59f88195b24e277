"""From one currency's rows to dated contracts, and the reasons why some cannot be used.

A FRA ends one tenor after its own start, as its fixing does. A contract without a start date starts
as any other, and an overnight future that starts on a third Wednesday ends on one.
"""

import numpy as np
import pandas as pd

from roundlot.core.tenors import months_and_days
from roundlot.curves.dates import (
    FIRST_DAY,
    LAST_DAY,
    Days,
    first_of_month,
    third_wednesday,
    to_days,
)
from roundlot.curves.schedules import CURVES, NO_LEG, OIS, Schedule, schedule_of
from roundlot.settings.curves import Conventions

TERMS = ["instrument", "index_tenor", "start", "tenor", "other_tenor", "overnight_series"]
NO_DATE = int(to_days(np.datetime64("NaT")))

# Of two quotes with one maturity, the one that comes first here is kept.
_PREFERENCE = ("deposit", "fra", "ois", "future", "swap", "basis_swap")
_DAYS_TO_START = {"ON": 0, "TN": 1}
_DAYS_IN_MONTH = 30.44
_LENGTHS = ("start_months", "start_days", "months", "days")

Columns = dict[str, np.ndarray]


def as_numbers(quotes: pd.DataFrame) -> pd.DataFrame:
    """What `describe` takes, from a frame that has some of the columns of `curve_quotes`."""
    given = quotes.reindex(columns=[*TERMS, "date", "start_date", "end_date", "rate", "price"])
    rows = given[TERMS].astype("str").fillna("")
    for name, column in {"day": "date", "own_start": "start_date", "own_end": "end_date"}.items():
        known = given[column].notna().any()
        rows[name] = to_days(pd.to_datetime(given[column]).to_numpy()) if known else NO_DATE
    rate, price = given["rate"].astype(float), given["price"].astype(float)
    return rows.assign(rate=rate.mask(rows["instrument"] == "future", 100 - price))


def describe(quotes: pd.DataFrame, conventions: Conventions) -> pd.DataFrame:
    """Each quote's curve and dates, as numbers. `reason` is empty if the quote looks usable."""
    kinds = quotes.groupby(TERMS, sort=True)
    terms = pd.DataFrame([_terms(conventions, *kind) for kind in kinds.size().index])
    kind = kinds.ngroup().to_numpy()
    table = {name: terms[name].to_numpy()[kind] for name in terms}
    table |= {name: quotes[name].to_numpy() for name in ("day", "own_start", "own_end")}
    day, rate = table["day"], quotes["rate"].to_numpy()

    latest = np.maximum.reduce([day, table["own_start"], table["own_end"]])
    latest = latest + (table["start_months"] + table["months"]) * 30.5
    covered = (day >= FIRST_DAY) & (latest + table["start_days"] + table["days"] < LAST_DAY - 500)
    for name in ("own_start", "own_end"):
        covered &= (table[name] == NO_DATE) | (table[name] >= FIRST_DAY + 500)
    # Dates that the calendar lacks are worked out for a stand-in, and never used.
    known = table | {name: table[name] * covered for name in ("day", *_LENGTHS)}
    known |= {name: np.where(covered, table[name], NO_DATE) for name in ("own_start", "own_end")}

    overnight = (table["curve"] == OIS) & (table["other"] == NO_LEG)
    dated: Columns = {}
    for curve, chosen in ((OIS, overnight), (CURVES["3M"], ~overnight)):
        part = {name: column[chosen] for name, column in known.items()}
        for name, column in _dates(part, schedule_of(curve, conventions)).items():
            dated.setdefault(name, np.empty(len(day), column.dtype))[chosen] = column

    tests = {
        "outside_calendar": ~covered,
        "holiday": ~schedule_of(OIS, conventions).calendar.is_open(known["day"]),
        "no_rate": ~np.isfinite(rate),
        "no_such_curve": table.pop("no_such_curve"),
        "expired": dated.pop("expired"),
        "wrong_tenor": table.pop("wrong_tenor") | dated.pop("wrong_length"),
        "no_conventions": table.pop("no_conventions"),
        "other_fixings": (dated["start_day"] < day)
        & ~np.isin(table["overnight_series"], ["", (conventions.overnight_series or "").upper()]),
    }
    contracts = table | dated | {"rate": rate / 100, "kind": kind}
    return pd.DataFrame(contracts, index=quotes.index).assign(
        reason=pd.Series(first_met(tests), quotes.index, object)
    )


def first_met(tests: Columns) -> np.ndarray:
    """For each row, the name of the first test that it meets, or ""."""
    return np.array([*tests, ""], object)[np.select(list(tests.values()), range(len(tests)), -1)]


def _terms(
    conventions: Conventions,
    instrument: str,
    index_tenor: str,
    start: str,
    tenor: str,
    other_tenor: str,
    overnight_series: str,
) -> dict:
    curve = CURVES.get(index_tenor, NO_LEG)
    is_basis = instrument == "basis_swap"
    other = CURVES.get(other_tenor, NO_LEG) if is_basis else NO_LEG
    is_cash = instrument in ("deposit", "fra", "future")
    months, days = months_and_days(tenor) if tenor else (max(curve, 0) * is_cash, 0)
    start_months, start_days = months_and_days(start or "SPOT")

    if not tenor:
        fits = other != curve and (instrument != "ois" or curve == OIS)
    elif instrument == "future" and curve == OIS:
        fits = 0 < months <= 12
    elif is_cash:
        fits = (months, days) == ((0, 1) if curve == OIS else (curve, 0))
    elif curve == OIS and not is_basis:
        fits = months > 0 or 0 < days <= 366
    else:
        fits = instrument != "ois" and months >= max(curve, other, 1) and other != curve
    fits &= start not in ("ON", "TN", "SN") and not (start and tenor in _DAYS_TO_START)
    return {
        "curve": curve,
        "other": other,
        "overnight_series": overnight_series.upper() if OIS in (curve, other) else "",
        "is_cash": is_cash,
        "is_future": instrument == "future",
        "lacks_start": instrument in ("fra", "future") and not start,
        "preference": _PREFERENCE.index(instrument),
        "start_months": start_months,
        "start_days": start_days,
        "days_to_start": _DAYS_TO_START.get(tenor, -1),
        "months": months,
        "days": days,
        "no_such_curve": curve == NO_LEG or (is_basis and other == NO_LEG),
        "wrong_tenor": not fits,
        "no_conventions": bool(conventions.lacks(*needed_keys(instrument, index_tenor))),
    }


def needed_keys(instrument: str, index_tenor: str) -> list[str]:
    """The conventions without which a quote cannot be priced."""
    if index_tenor == "ON" and instrument != "basis_swap":
        return ["spot_lag", "ois_day_count"]
    fixed_leg = ["fixed_frequency", "fixed_day_count"] if instrument == "swap" else []
    return ["spot_lag", "day_count", *fixed_leg]


def _dates(terms: Columns, schedule: Schedule) -> Columns:
    day, curve, months, days = (terms[name] for name in ("day", "curve", "months", "days"))
    has_start, has_end = terms["own_start"] != NO_DATE, terms["own_end"] != NO_DATE
    overnight = (curve == OIS) & (terms["other"] == NO_LEG)
    # An overnight future covers calendar days, whether they are open or not.
    as_given = terms["is_future"] & overnight

    def own(name: str) -> Days:
        given = np.where(terms[name] == NO_DATE, day, terms[name])
        return np.where(as_given, given, schedule.calendar.shift(given, 0))

    spot = schedule.spot(day)
    start = np.select(
        [has_start, terms["days_to_start"] == 0, terms["days_to_start"] == 1],
        [own("own_start"), day, schedule.calendar.shift(day, 1)],
        schedule.add_tenor(spot, terms["start_months"], terms["start_days"]),
    )
    maturity = np.where(has_end, own("own_end"), schedule.add_tenor(start, months, days))
    maturity[as_given] = _end_of_future(*(x[as_given] for x in (start, maturity, months, has_end)))

    # A FRA's end is counted from its own start, so it may miss a swap's by a weekend.
    in_months = ~has_start & ~has_end & (terms["start_days"] + days == 0)
    nominal = schedule.add_months(spot, terms["start_months"] + months)
    length = (maturity - start) / _DAYS_IN_MONTH
    is_term_rate = terms["is_cash"] & ~overnight
    # A first period of under a week joins the next.
    months = np.where(has_end & ~is_term_rate, np.ceil(length - 0.25).astype(np.int64), months)
    # A month may end on a weekend. Friday's rate holds until Monday, so that is where its node is.
    node = schedule.calendar.shift(maturity, 0)
    runs_on = overnight & (months <= 12)
    return {
        "spot": spot,
        "start_day": start,
        "end_day": maturity,
        "maturity": node,
        "nominal_maturity": np.where(in_months, nominal, node),
        "months": months,
        "has_end": has_end,
        "expired": (has_start | has_end)
        & ((maturity <= day) | (~runs_on & (start < np.where(terms["is_future"], spot, day)))),
        "wrong_length": (maturity <= start)
        | (terms["lacks_start"] & ~has_start)
        | (is_term_rate & (np.abs(length - curve) > 0.4))
        | (months < np.maximum(curve, terms["other"])),
    }


def _end_of_future(start: Days, end: Days, months: Days, has_end: np.ndarray) -> Days:
    """An overnight future runs from one third Wednesday to another, or over whole months."""
    opens_month = start - first_of_month(start, 0) < 4
    on_imm_date = start == third_wednesday(start, 0)
    ends_month = end + 1 == first_of_month(end, 1)
    return np.select(
        [has_end & opens_month & ends_month, has_end, on_imm_date, opens_month],
        [end + 1, end, third_wednesday(start, months), first_of_month(start, months)],
        end,
    )


def building_order(with_swaps: set[int], ties: set[tuple[int, int]]) -> list[int]:
    """The order in which a day's curves are built. A basis swap serves the later of its two.

    Curves with swaps of their own come first, then those tied to a finished one. Where that leaves
    a choice, a basis swap serves its `index_tenor`, the first of each pair in `ties`.
    """
    order = [OIS]
    waiting = [curve for curve in CURVES.values() if curve != OIS]

    def hindrances(curve: int) -> tuple[bool, bool, bool]:
        tied = any((curve, done) in ties or (done, curve) in ties for done in order)
        needs_another = any((curve, other) in ties for other in waiting)
        own_swaps = curve in with_swaps
        return not own_swaps, not (own_swaps or tied), needs_another

    while waiting:
        order.append(min(waiting, key=hindrances))
        waiting.remove(order[-1])
    return order


def on_another_rate(contracts: pd.DataFrame, conventions: Conventions) -> pd.Series:
    """Which quotes name another overnight rate than the one that most of their day's do.

    The currency's own rate wins a tie. A quote that names none goes with any.
    """
    name = contracts["overnight_series"]
    counts = contracts[name != ""].groupby(["day", "overnight_series"], as_index=False).size()
    counts["is_own"] = counts["overnight_series"] == (conventions.overnight_series or "").upper()
    chosen = counts.sort_values(["size", "is_own", "overnight_series"]).groupby("day").last()
    return (name != "") & (name != contracts["day"].map(chosen["overnight_series"]))


def repeats_a_maturity(contracts: pd.DataFrame, usable: np.ndarray) -> np.ndarray:
    """Which usable quotes of one curve end with a preferred one."""
    ranked = np.lexsort([contracts[name] for name in ("kind", "start_day", "preference")])
    kept = ranked[usable[ranked]]
    for end in ("nominal_maturity", "maturity"):
        key = contracts["day"].to_numpy() * (LAST_DAY - FIRST_DAY) + contracts[end].to_numpy()
        kept = kept[~pd.Index(key[kept]).duplicated()]
    repeats = usable.copy()
    repeats[kept] = False
    return repeats
