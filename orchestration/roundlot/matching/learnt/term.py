"""Term loans at any rate near the market's, under the learnt conventions."""

import numpy as np

from roundlot.matching.learnt.conventions import UNIT
from roundlot.matching.learnt.found import Found
from roundlot.matching.learnt.joins import expand, ranks
from roundlot.matching.learnt.payments import ROUND_SUM, Day, Payments

BELOW, ABOVE = 2, 4
"""Percentage points by which a term rate may lie outside the overnight rates of its first day."""
# Each payment is tried with many days' lots, so only a fit that is rare by chance says anything.
_TELLING = 0.02


def search_term(payments: Payments, found: Found, max_days: int) -> None:
    priced = [day for day in payments.days.values() if day.low is not None]
    if not priced:
        return
    numbers, dates, lows, highs = map(
        np.array, zip(*((d.number, d.date, d.low, d.high) for d in priced), strict=True)
    )
    # Of earlier days, a batch has only the payments of int_round_sums.
    starts = np.flatnonzero(
        np.isin(payments.day, numbers)
        & ~payments.is_repaid
        & (payments.cents % ROUND_SUM == 0)
        & (payments.cents >= 10_000_000)
    )
    starts = starts[np.lexsort((payments.cents[starts], payments.pair[starts]))]
    at = np.searchsorted(numbers, payments.day[starts])
    for day in payments.sought:
        conventions, cents = day.conventions, payments.cents[starts]
        usable = (numbers[at] < day.number - 1) & (day.date - dates[at] <= max_days)
        usable &= (cents % conventions.lot == 0) & (cents >= conventions.least_principal)
        if usable.any():
            on = at[usable]
            _repaid_on(
                day,
                payments,
                found,
                starts[usable],
                day.date - dates[on],
                lows[on] - BELOW,
                highs[on] + ABOVE,
            )


def _repaid_on(
    day: Day,
    payments: Payments,
    found: Found,
    lots: np.ndarray,
    days: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
) -> None:
    """`lots` come in order of pair and amount, each with its days and its range of rates."""
    conventions, pair, cents = day.conventions, payments.pair[lots], payments.cents[lots]
    first = np.flatnonzero(ranks(pair, cents) == 0)
    size = cents[first]
    least = np.minimum.reduceat(np.minimum(low / 360, low / 365) * days / 100, first)
    most = np.maximum.reduceat(np.maximum(high / 360, high / 365) * days / 100, first)
    finals = payments.finals(day, payments.unexplained(day)).with_simple_interest(conventions)
    each, final = finals.index.between(
        pair[first] ^ 1, size * (1 + least) - UNIT, size * (1 + most) + UNIT, found.caps(day)
    )
    # Whatever the term, interest is a whole multiple of one day's at one tick, and few amounts are.
    interest = finals.cents[final] - size[each]
    multiples = conventions.fit(interest, size[each].astype(float)).row
    each, final, interest = each[multiples], final[multiples], interest[multiples]

    match, step = expand(np.diff(first, append=len(lots))[each])
    lot = first[each[match]] + step
    fit = conventions.fit(interest[match], cents[lot] * days[lot].astype(float))
    lot, key = lot[fit.row], finals[final[match[fit.row]]]
    kept = (low[lot] <= fit.rate) & (fit.rate <= high[lot]) & (fit.chance < _TELLING)
    lot, key, fit = lot[kept], key[kept], fit[kept]
    doubt = np.abs(fit.rate - (low[lot] + BELOW + high[lot] - ABOVE) / 2)
    found.add(day, "term", np.column_stack([lots[lot], key.row]), key, fit, doubt)
