"""Loans whose balance moves in round sums, and whose interest is paid with the last of it.

A loan whose balance never moved is a rollover.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache, partial

import numpy as np

from roundlot.matching.cores import MOST_CORES
from roundlot.matching.habits import Ints
from roundlot.matching.learnt.accrual import Accrual
from roundlot.matching.learnt.conventions import UNIT
from roundlot.matching.learnt.found import Found, Nights
from roundlot.matching.learnt.joins import NONE, Caps, Index
from roundlot.matching.learnt.paths import STAY, Endings, Moves, PathSearch
from roundlot.matching.learnt.payments import Day, Payments

# Each payment is tried with thousands of paths, so a fit must be rare by chance,
# or else the path must be among the most plausible.
_TELLING, _MOST_DOUBT = 0.02, 8


def facility_searches(
    payments: Payments, found: Found, most_nights: int, days: Iterable[Day]
) -> list[Callable[[], None]]:
    """One for each day. They start in order, so only the moves within their reach are kept."""

    @lru_cache(maxsize=most_nights + 2 * MOST_CORES)
    def moves_on(number: int) -> Moves:
        # They bear first on the loans that end on the next day.
        return Moves(payments, payments.days[number], found.caps(payments.days[number + 1]))

    return [partial(_search, payments, found, moves_on, most_nights, day) for day in days]


def _search(
    payments: Payments, found: Found, moves_on: Callable[[int], Moves], most_nights: int, day: Day
) -> None:
    """Those that end on one day."""
    nights = range(day.number - most_nights, day.number)
    moves = {n: moves_on(n) for n in nights if n in payments.days and n + 1 in payments.days}
    if day.number - 1 in moves and day.number - 2 in moves:
        finals = payments.unexplained(day, day.conventions.lot / 2)
        paths = PathSearch(payments, moves, day, most_nights, found.caps(day))
        endings = [
            *_unmoved(payments, moves, day, finals, most_nights, found.caps(day)),
            *paths.endings(finals[payments.cents[finals] % day.conventions.lot != 0]),
        ]
        if endings:
            _judge(Endings.joined(endings), payments, found, day)


def _rates(payments: Payments, start: int, end: int) -> tuple[float, float]:
    """What a loan may have paid on average: its first day's rates, and what policy has added."""
    first = payments.days[start]
    if not first.rates:
        return np.inf, -np.inf
    policies = [payments.days[number].policy for number in range(start, end)]
    known = first.policy
    moved = [each - known for each in policies if each is not None and known is not None]
    low, high = first.rates[0] + min(moved, default=0), first.rates[1] + max(moved, default=0)
    return min(low / 36_000, low / 36_500), max(high / 36_000, high / 36_500)


def _unmoved(
    payments: Payments, moves: Mapping[int, Moves], day: Day, finals: Ints, width: int, caps: Caps
) -> Iterator[Endings]:
    index = Index(payments.pair[finals], payments.cents[finals])
    for number, sums in moves.items():
        start, nights = payments.days[number], day.number - number
        if nights > 1 and start.rates:
            cents = payments.cents[sums.starts]
            low, high = (
                cents * (1 + each * (day.date - start.date))
                for each in _rates(payments, number, day.number)
            )
            pair = payments.pair[sums.starts] ^ 1
            lot, final = index.between(pair, low - UNIT, high + UNIT, caps)
            legs = np.full((len(lot), width), NONE)
            legs[:, 0] = sums.starts[lot]
            yield Endings(legs, sums.start_cost[lot] + STAY * (nights - 1), finals[final])


def _judge(endings: Endings, payments: Payments, found: Found, day: Day) -> None:
    """Keep the endings whose interest fits a quotable rate, under any way of counting it."""
    legs, start = endings.legs, payments.day[endings.legs[:, 0]]
    sign = np.where(payments.pair[legs] == payments.pair[legs[:, :1]], 1, -1) * (legs != NONE)
    starts, each = np.unique(start, return_inverse=True)
    running = starts[:, None] + np.arange(legs.shape[1]) < day.number
    balances = np.cumsum(sign * payments.cents[legs], axis=1)
    last, balances = balances[:, -1], balances * running[each]
    # They are gone through night by night, so each night's numbers lie together.
    owed = balances.astype(float, order="F")
    days, policy = (of.T.astype(float).take(each, 1).T for of in payments.nights(starts, running))
    has_moves = np.count_nonzero(legs != NONE, axis=1) > 1

    rates = np.array([_rates(payments, number, day.number) for number in starts.tolist()])
    low, high = rates.reshape(-1, 2)[each].T * np.einsum("ij,ij->i", owed, days)
    interest = payments.cents[endings.final] - last
    priced = np.flatnonzero((low - UNIT <= interest) & (interest <= high + UNIT))
    finals = payments.finals(day, np.unique(endings.final[priced]))
    each, final = Index(finals.row, 0 * finals.row).equal(endings.final[priced], 0 * priced)
    path, key = priced[each], finals[final]
    interest = key.cents - last[path]

    taken = np.zeros(len(key), bool)
    rarest = np.maximum(np.exp(_MOST_DOUBT - endings.cost), _TELLING)
    rarest[rarest >= 1] = np.inf
    for follows, compounds in ((False, False), (False, True), (True, False), (True, True)):
        # Simple interest at a fixed rate on a fixed sum is a term loan.
        possible = np.asarray(policy.any(axis=1)) if follows else has_moves | compounds
        rows = np.flatnonzero(~taken & possible[path])
        if not len(rows):
            continue
        accrual, of = Accrual(owed, days, policy * follows), path[rows]
        fit = accrual.fit(day.conventions, of, interest[rows], compounds, rarest[of])
        if not len(fit):
            continue
        rows, of = rows[fit.row], of[fit.row]
        taken[rows] = True
        nights = Nights(balances[of], fit.rate[:, None] + accrual.moves[of])
        whole = np.column_stack([legs[of, 0], key.row[rows], legs[of, 1:]])
        pattern = "compounded" if compounds else "simple"
        found.add(day, pattern, whole, key[rows], fit, endings.cost[of], nights, follows)
