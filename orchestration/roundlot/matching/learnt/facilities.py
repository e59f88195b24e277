"""Loans whose balance moves in round sums, and whose interest is paid with the last of it.

Nothing shows that a round sum belongs to one until that last payment, so every path of balances
is a possibility. The paths that start on one day are followed together, and only the most
plausible are kept: those with few moves, between banks that exchange few round sums. A path with
no move at all is a rollover.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from roundlot.matching.habits import Flags, Floats, Ints
from roundlot.matching.learnt.accrual import Accrual
from roundlot.matching.learnt.conventions import UNIT, Rows
from roundlot.matching.learnt.found import Found, Nights
from roundlot.matching.learnt.joins import NONE, Caps, Index, expand, ranks
from roundlot.matching.learnt.payments import Day, Finals, Payments

MOST_PATHS, PATHS_PER_START = 4_000, 8
FEW_PATHS = 64
"""A start with no more paths than this keeps them all."""
MOST_MOVES = 12
# Each payment is tried with thousands of paths, so a fit must be rare by chance,
# or else the path must be among the most plausible.
_TELLING, _MOST_DOUBT = 0.02, 8
# As logarithms: a night without a move, and a move in a given direction.
_STAY, _MOVE = 0.7, 1.4


@dataclass(frozen=True)
class _Paths(Rows):
    legs: NDArray[np.int32]
    """A column for each day from the start, with that day's move if it has one."""
    balance: Ints
    principal_days: Floats
    is_unmoved: Flags
    cost: Floats
    """Minus the logarithm of how plausible it is."""


@dataclass(frozen=True)
class _Endings(Rows):
    legs: NDArray[np.int32]
    cost: Floats
    start: Ints
    final: Ints


def search_facilities(payments: Payments, found: Found, most_nights: int) -> None:
    finals = {
        day.number: payments.finals(day, payments.unexplained(day)) for day in payments.sought
    }
    moves = {
        # A day's moves bear first on the loans that end on the next.
        number: _Moves(
            payments,
            day,
            found.caps(payments.days[number + 1]) if number + 1 in payments.days else Counter(),
        )
        for number, day in payments.days.items()
    }
    endings: dict[int, list[_Endings]] = defaultdict(list)
    for start in payments.days.values():
        if not start.rates:
            continue
        paths, (low, high) = moves[start.number].started(most_nights), start.rates
        most = max(MOST_PATHS, PATHS_PER_START * len(paths))
        for night in range(1, most_nights + 1):
            before, day = (
                payments.days[start.number + night - 1],
                payments.days.get(start.number + night),
            )
            if not day or not len(paths):
                break
            if start.policy is not None and before.policy is not None:
                moved = before.policy - start.policy
                low, high = min(low, start.rates[0] + moved), max(high, start.rates[1] + moved)
            paths = replace(
                paths, principal_days=paths.principal_days + paths.balance * float(before.days)
            )
            if night > 1 and day.number in finals:
                near = _near(paths, payments, finals[day.number], (low, high), found.caps(day))
                endings[day.number].append(
                    _Endings(
                        paths.legs[near[0]],
                        paths.cost[near[0]],
                        np.full(len(near[0]), start.number),
                        near[1],
                    )
                )
            if night < most_nights:
                paths = moves[day.number].applied(paths, night, most)
    for number, parts in endings.items():
        _judge(_Endings.joined(parts), finals[number], payments, found, payments.days[number])


class _Moves:
    """A day's round sums, but for those that come back on the next with their interest."""

    def __init__(self, payments: Payments, day: Day, caps: Caps) -> None:
        self._payments, self._caps = payments, caps
        rows = payments.lots(day.number, day.conventions, day.conventions.lot)
        rows = rows[~payments.is_repaid[rows]]
        pair, cents = payments.pair[rows], payments.cents[rows]
        # The more sums of about its size or larger there are, the less likely each is the one.
        crowd = np.log(Index(pair, cents).count(pair, cents / 3))
        large = cents >= day.conventions.least_principal
        self._starts, self._start_cost = rows[large], crowd[large]
        order = np.lexsort((-cents, pair))
        place = ranks(pair[order])
        caps[f"the {MOST_MOVES} largest round sums a day may move a facility"] += int(
            (place == MOST_MOVES).sum()
        )
        kept = order[place < MOST_MOVES]
        # Each stands twice: as a drawing, and as a repayment of a loan the other way.
        lender = np.concatenate([payments.pair[rows[kept]], payments.pair[rows[kept]] ^ 1])
        order = np.argsort(lender, kind="stable")
        self._lender, self._row = lender[order], np.tile(rows[kept], 2)[order]
        self._change = payments.cents[self._row] * np.repeat([1, -1], len(kept))[order]
        self._cost = _MOVE + np.tile(crowd[kept], 2)[order]
        self._log_size = np.log(np.abs(self._change))

    def started(self, width: int) -> _Paths:
        legs = np.full((len(self._starts), width), NONE, np.int32)
        legs[:, 0] = self._starts
        return _Paths(
            legs,
            self._payments.cents[self._starts],
            0 * self._start_cost,
            self._starts >= 0,
            self._start_cost,
        )

    def applied(self, paths: _Paths, night: int, most: int) -> _Paths:
        pair = self._payments.pair[paths.legs[:, 0]]
        first = np.searchsorted(self._lender, pair)
        path, step = expand(np.searchsorted(self._lender, pair, "right") - first)
        move = first[path] + step
        out_of_scale = np.abs(self._log_size[move] - np.log(paths.balance)[path]) / 2
        cost = paths.cost[path] + self._cost[move] + out_of_scale
        cost[paths.balance[path] + self._change[move] <= 0] = np.inf
        every = np.concatenate([paths.cost + _STAY, cost])
        # A bound and not a count, so that which paths stay does not depend on their order.
        bound = np.partition(every, most)[most] if len(every) > most else np.inf
        limit = "only the most plausible paths of a day's facilities are followed"
        self._caps[limit] += int(bound < np.inf)
        start = paths.legs[:, 0] - paths.legs[:, 0].min()
        few = np.bincount(np.concatenate([start, start[path]]))[start] <= FEW_PATHS
        stays = np.flatnonzero((every[: len(paths)] < bound) | few | paths.is_unmoved)
        moves = np.flatnonzero((cost < bound) | (few[path] & (cost < np.inf)))
        longer, moved = paths[np.concatenate([stays, path[moves]])], slice(len(stays), None)
        longer.is_unmoved[moved] = False
        longer.legs[moved, night] = self._row[move[moves]]
        longer.balance[moved] += self._change[move[moves]]
        return replace(longer, cost=np.concatenate([every[stays], cost[moves]]))


def _near(
    paths: _Paths, payments: Payments, finals: Finals, rates: tuple[float, float], caps: Caps
) -> tuple[Ints, Ints]:
    accruals = [rate / 100 / basis for rate in rates for basis in (360, 365)]
    low, high = (
        paths.balance + paths.principal_days * each for each in (min(accruals), max(accruals))
    )
    index: Index = finals.index
    return index.between(payments.pair[paths.legs[:, 0]] ^ 1, low - UNIT, high + UNIT, caps)


def _judge(endings: _Endings, finals: Finals, payments: Payments, found: Found, day: Day) -> None:
    """Keep the endings whose interest fits a quotable rate, under any way of counting it."""
    key, legs = finals[endings.final], endings.legs.astype(np.int64)
    sign = np.where(payments.pair[legs] == payments.pair[legs[:, :1]], 1, -1) * (legs != NONE)
    numbers = endings.start[:, None] + np.arange(legs.shape[1])
    running = numbers < day.number
    balances = np.cumsum(sign * payments.cents[legs], axis=1)
    interest, balances = key.cents - balances[:, -1], balances * running
    first = int(endings.start.min(initial=day.number))
    known = [payments.days[number] for number in range(first, day.number + 1)]
    at = np.minimum(numbers, day.number) - first
    days = np.array([each.days for each in known])[at] * running
    policy = np.array([each.policy or 0 for each in known])[at]
    has_moves = (legs[:, 1:] != NONE).any(axis=1)

    taken = np.zeros(len(key), bool)
    for follows, compounds in ((False, False), (False, True), (True, False), (True, True)):
        moves = (policy - policy[:, :1]) * running * follows
        # Simple interest at a fixed rate on a fixed sum is a term loan.
        rows = np.flatnonzero(~taken & (moves.any(axis=1) if follows else has_moves | compounds))
        accrual = Accrual(balances[rows] * 1.0, days[rows] * 1.0, moves[rows])
        fit = accrual.fit(day.conventions, interest[rows], compounds)
        doubt = np.log(np.minimum(fit.chance, 1)) + endings.cost[rows[fit.row]]
        fit = fit[(fit.chance < _TELLING) | (doubt < _MOST_DOUBT)]
        nights = Nights(balances[rows[fit.row]], fit.rate[:, None] + moves[rows[fit.row]])
        rows = rows[fit.row]
        taken[rows] = True
        whole = np.column_stack([legs[rows, 0], key.row[rows], legs[rows, 1:]])
        pattern = "compounded" if compounds else "simple"
        found.add(day, pattern, whole, key[rows], fit, endings.cost[rows], nights, follows)
