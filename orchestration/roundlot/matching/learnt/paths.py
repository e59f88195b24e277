"""The paths of balances that may have led to a facility's last payment.

Nothing shows that a round sum belongs to a facility until that payment, so the search goes back
from it, a night at a time. Each round sum may or may not have moved the balance, and only the most
plausible paths are kept: those with few moves, between banks that exchange few round sums, whose
balance is round, and whose interest leaves a few more nights to account for.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from roundlot.matching.habits import Floats, Ints
from roundlot.matching.learnt.conventions import Rows, round_to
from roundlot.matching.learnt.joins import NONE, Caps, Index, expand, ranks
from roundlot.matching.learnt.payments import Day, Payments

MOST_PATHS, PATHS_PER_SUM = 3_000, 1
"""Paths kept of all that end on one day: so many, or so many for each round sum of the eve."""
MOST_MOVES = 12
_BALANCES_OF_A_ROUNDNESS = 8
# As logarithms: a night without a move, and a move, if it is the pair's only round sum that day.
STAY, _MOVE = 0.7, 0.4
_USUAL_DAYS = 5
# In percentage points: the least that rates are taken to be, and how far they commonly scatter.
_LEAST_RATE, _SCATTER = 0.05, 0.1
# A path with more doubt than this would seldom be believed even if its interest fitted.
_HOPEFUL = 15
_YEAR = 36_000


@dataclass(frozen=True)
class Endings(Rows):
    legs: Ints
    """A column for each day from the start, with that day's payment if it has one."""
    cost: Floats
    """Minus the logarithm of how plausible the path is."""
    final: Ints


@dataclass(frozen=True)
class _Paths(Rows):
    final: Ints
    interest: Floats
    balance: Ints
    """On the earliest night so far."""
    principal_days: Floats
    cost: Floats
    has_moved: np.ndarray


class Moves:
    """A day's round sums, but for those that come back on the next with their interest."""

    def __init__(self, payments: Payments, day: Day, caps: Caps) -> None:
        rows = payments.lots(day.number, day.conventions, day.conventions.lot)
        rows = rows[~payments.is_repaid[rows]]
        pair, cents = payments.pair[rows], payments.cents[rows]
        self.count = np.bincount(pair, minlength=payments.pairs)
        # The more sums of about its size or larger there are, the less likely each is the one.
        crowd = np.log(Index(pair, cents).count(pair, cents / 3))
        large = cents >= day.conventions.least_principal
        self.starts, self.start_cost = rows[large], crowd[large]
        self._index = Index(pair[large], cents[large])
        # A hash of each start. Its size has no factor in common with round sums.
        self._sieve = np.zeros(30 * len(self.starts) + 1, bool)
        self._sieve[(cents[large] + pair[large]) % len(self._sieve)] = True
        order = np.lexsort((-cents, pair))
        place = ranks(pair[order])
        limit = f"the {MOST_MOVES} largest round sums a day may move a facility"
        caps.reached(limit, pair[order[place == MOST_MOVES]])
        kept = order[place < MOST_MOVES]
        # Each stands twice: as a drawing, and as a repayment of a loan the other way.
        lender = np.concatenate([pair[kept], pair[kept] ^ 1])
        order = np.argsort(lender, kind="stable")
        self.row = np.tile(rows[kept], 2)[order]
        self.change = payments.cents[self.row] * np.repeat([1, -1], len(kept))[order]
        self.cost = _MOVE + np.tile(crowd[kept], 2)[order]
        self.log_size = np.log(np.abs(self.change))
        self.of_pair = np.bincount(lender, minlength=payments.pairs)
        self.first = np.cumsum(self.of_pair) - self.of_pair

    def starts_of(self, pair: Ints, balance: Ints) -> tuple[Ints, Ints]:
        """The numbers of each balance and of every start that paid it out. Few have one."""
        some = np.flatnonzero(self._sieve.take((balance + pair) % len(self._sieve)))
        each, lot = self._index.equal(pair[some], balance[some])
        return some[each], lot


class PathSearch:
    """Goes back from the payments of one day."""

    def __init__(
        self, payments: Payments, moves: Mapping[int, Moves], day: Day, width: int, caps: Caps
    ) -> None:
        self._paid, self._moves, self._day, self._caps = payments, moves, day, caps
        self._width = width
        earlier = (payments.days.get(day.number - n) for n in range(1, width + 1))
        self._nights = [night for night in earlier if night]
        # A round sum is itself some evidence between banks that seldom exchange one.
        sums = np.sum([moves[night.number].count for night in self._nights], axis=0)
        self._has_sums = sums > 0
        self._quiet = np.log(np.minimum((sums + 1) / len(self._nights), 1))
        self._most = max(MOST_PATHS, PATHS_PER_SUM * int(moves[day.number - 1].count.sum()))
        self._lowest = min((night.rates[0] for night in self._nights if night.rates), default=0)
        # A thin day's level may be a dear borrower's, and a low one only keeps more paths.
        level = min((night.level or 0 for night in self._nights), key=abs)
        self._level = np.copysign(max(abs(level), _LEAST_RATE), level)
        self._steps: list[tuple[Ints, Ints]] = []
        """For each step back, the path that each continues and the payment that it adds."""

    def endings(self, finals: Ints) -> Iterator[Endings]:
        finals = finals[self._has_sums[self._paid.pair[finals] ^ 1]]
        pair, cents = self._paid.pair[finals], self._paid.cents[finals]
        self._final, self._pair = finals, pair ^ 1
        dear = self._paid.dearest(self._nights[-1], self._nights[0])[self._pair]
        self._usual = np.where(dear > abs(self._level), dear, self._level)
        self._accident = np.log(Index(pair, cents).count(pair, cents / 3) / cents)
        paths = self._last_balances(cents, self._nights[0])
        paths = paths[self._best(paths, self._nights[0])]
        for night, before in zip(self._nights, self._nights[1:], strict=False):
            if not len(paths):
                return
            paths = self._step_back(paths, self._moves[night.number], before)
            yield self._started(paths, before)

    def _last_balances(self, cents: Ints, night: Day) -> _Paths:
        """The nearest few to each payment of each roundness."""
        lot, finals, balances = self._day.conventions.lot, [], []
        grains = [
            lot,
            *(10**zeros for zeros in range(10) if 10**zeros % lot == 0 < 10**zeros - lot),
        ]
        for grain, coarser in zip(grains, [*grains[1:], 2**62], strict=True):
            steps = np.arange(1 - _BALANCES_OF_A_ROUNDNESS, 1 + _BALANCES_OF_A_ROUNDNESS)
            steps = steps[(steps <= 0) | (self._lowest < 0)]
            rows = np.flatnonzero(cents >= grain // 2)
            near = (cents[rows, None] // grain + steps) * grain
            # Interest is a small part of the last payment, unless that is the last lot or so.
            plausible = np.abs(cents[rows, None] - near) < np.maximum(near // 4, lot)
            row, step = np.nonzero(plausible & (near > 0) & (near % coarser != 0))
            finals.append(rows[row])
            balances.append(near[row, step])
        final, balance = np.concatenate(finals), np.concatenate(balances)
        interest = (cents[final] - balance).astype(np.float64)
        return _Paths(
            final,
            interest,
            balance,
            balance.astype(float) * night.days,
            np.zeros(len(final)),
            final < 0,
        )

    def _step_back(self, paths: _Paths, moves: Moves, night: Day) -> _Paths:
        pair = self._pair[paths.final]
        path, step = expand(moves.of_pair[pair])
        move = moves.first[pair].take(path) + step
        balance = paths.balance.take(path) - moves.change.take(move)
        owed = np.flatnonzero(balance > 0)
        path, move, balance = path.take(owed), move.take(owed), balance.take(owed)
        added = (moves.cost + self._quiet[self._paid.pair[moves.row]]).take(move)
        # A move that is out of scale with the balance is less plausible.
        added += np.abs(moves.log_size.take(move) - np.log(balance)) * 0.25
        stays = np.arange(len(paths))
        parent, balance = np.concatenate([stays, path]), np.concatenate([paths.balance, balance])
        longer = _Paths(
            paths.final.take(parent),
            paths.interest.take(parent),
            balance,
            paths.principal_days.take(parent) + balance.astype(float) * night.days,
            np.concatenate([paths.cost + STAY, paths.cost.take(path) + added]),
            np.concatenate([paths.has_moved, np.ones(len(path), bool)]),
        )
        kept = self._best(longer, night)
        stayed = np.searchsorted(kept, len(paths))
        paid = moves.row.take(move.take(kept[stayed:] - len(paths)))
        self._steps.append((parent.take(kept), np.concatenate([np.full(stayed, NONE), paid])))
        return longer[kept]

    def _best(self, paths: _Paths, night: Day) -> Ints:
        """The paths with the least cost, counting what their earlier nights are likely to add."""
        level, balance = self._level, paths.balance.astype(float)
        rate = paths.interest * _YEAR / paths.principal_days
        # The days that this balance would take to earn the rest, and those that the search has.
        dearer = np.maximum(rate / self._usual.take(paths.final) - 1, 0)
        left = dearer * paths.principal_days / balance
        room = night.date - self._nights[-1].date + _USUAL_DAYS
        too_cheap = np.maximum(level - rate if level > 0 else rate - level, 0) / _SCATTER
        # The chance of this balance, and of so much interest before it, falls with the square.
        spread = balance * (_USUAL_DAYS + left) * (1 + left / room) * (1 + too_cheap)
        doubt = paths.cost + self._accident.take(paths.final)
        doubt += np.log(spread**2 / round_to(paths.balance))
        if self._lowest > 0:
            doubt[rate < self._lowest * 0.9] = np.inf
        # A bound and not a count, so that which paths stay does not depend on their order.
        bound = np.partition(doubt, self._most)[self._most] if len(doubt) > self._most else np.inf
        limit = "only the most plausible paths of a day's facilities are followed"
        self._caps.reached(limit, self._pair[paths.final[(doubt >= bound) & (doubt < _HOPEFUL)]])
        return np.flatnonzero(doubt < bound)

    def _started(self, paths: _Paths, start: Day) -> Endings:
        """The paths that have moved, and whose earliest balance was paid out on that day."""
        moves, moved = self._moves[start.number], np.flatnonzero(paths.has_moved)
        each, lot = moves.starts_of(self._pair[paths.final[moved]], paths.balance[moved])
        path = at = moved[each]
        legs = np.full((len(path), self._width), NONE)
        legs[:, 0] = moves.starts[lot]
        for column, (parent, row) in enumerate(reversed(self._steps), start=1):
            legs[:, column], at = row[at], parent[at]
        cost = paths.cost[path] + moves.start_cost[lot]
        return Endings(legs, cost, self._final[paths.final[path]])
