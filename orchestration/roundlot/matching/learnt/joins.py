"""Joins on arrays, each with a cap on what one row may multiply into."""

from collections import defaultdict
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from roundlot.matching.habits import Floats, Ints

NONE = -1
"""Fills a row of payments up to the width of its matrix."""

MOST_MATCHES = 2_000
NEIGHBOURS = {1: 1, 2: 16, 3: 12, 4: 9, 5: 7}
"""For each number of payments in one sum, how many in a row they are chosen from."""
MOST_TOGETHER = max(NEIGHBOURS)
MOST_EQUALS = 6


class Caps:
    """The pairs of banks for which each cap was reached on one day, by its description."""

    def __init__(self) -> None:
        self.pairs: dict[str, set[int]] = defaultdict(set)

    def reached(self, cap: str, pairs: Ints) -> None:
        if len(pairs):
            self.pairs[cap].update(np.unique(pairs & ~1).tolist())


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """Each row's number `counts` times, and beside it 0, 1, 2 and so on."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def ranks(*keys: NDArray) -> Ints:
    """Each row's place among the rows before it that agree in the keys, which are sorted."""
    starts = np.zeros(len(keys[0]), bool)
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    places = np.arange(len(starts))
    return places - np.maximum.accumulate(places * starts)


class Index:
    """Rows by group and value, for finding those within ranges of values."""

    def __init__(self, group: Ints, value: Ints) -> None:
        """No value is negative."""
        self._span = int(value.max(initial=0)) + 2
        self._groups = int(group.max(initial=0)) + 1
        keys = self._key(group, value)
        self._order = np.argsort(keys, kind="stable")
        self._keys = np.append(keys[self._order], self._key(np.array([self._groups + 1]), 0))

    def _key(self, group: Ints, value: NDArray | int) -> NDArray:
        """Values beyond all rows' are drawn in, so that they stay inside their group."""
        group = np.minimum(group, self._groups + 1).astype(np.int64)
        value = np.minimum(np.maximum(value, -1), self._span - 1).astype(np.int64)
        if (self._groups + 3) * self._span < 2**63:
            return group * self._span + value
        # Complex numbers sort by their real part first, which is as exact but slower.
        return group + 1j * value

    def _ranges(self, group: Ints, low: NDArray, high: NDArray | float) -> tuple[Ints, Ints]:
        group = np.minimum(group, self._groups)
        first = np.searchsorted(self._keys, self._key(group, np.ceil(low)))
        last = self._key(group, np.floor(high))
        # Most ranges are empty, which the next row shows without a second search.
        some = np.flatnonzero(self._keys[first] <= last)
        counts = np.zeros(len(first), np.int64)
        counts[some] = np.searchsorted(self._keys, last[some], "right") - first[some]
        return first, counts

    def count(self, group: Ints, low: NDArray, high: NDArray | float = np.inf) -> Ints:
        return self._ranges(group, low, high)[1]

    def distinct(self) -> Ints:
        """One row of each group and value."""
        return self._order[ranks(self._keys[:-1]) == 0]

    def equal(self, group: Ints, value: Ints) -> tuple[Ints, Ints]:
        """The numbers of each value and of every row that has it."""
        first, counts = self._ranges(group, value, value)
        probe, step = expand(counts)
        return probe, self._order[first[probe] + step]

    def between(self, group: Ints, low: NDArray, high: NDArray, caps: Caps) -> tuple[Ints, Ints]:
        """The numbers of each range and of each row in it, both ends included."""
        first, counts = self._ranges(group, low, high)
        limit = f"{MOST_MATCHES:,} payments are tried for one debt"
        caps.reached(limit, group[counts > MOST_MATCHES])
        probe, step = expand(np.minimum(counts, MOST_MATCHES))
        return probe, self._order[first[probe] + step]


def scatter(payments: Ints, seconds: Floats) -> Floats:
    """How doubtful a set is. One more payment counts as much as tripling the time that it spans."""
    return np.log1p(np.nan_to_num(seconds) / 600) + payments.astype(np.float64)


class Sums:
    """Sets of one day's round payments that go the same way, by pair and total."""

    def __init__(
        self, rows: Ints, pair: Ints, cents: Ints, second: Floats, sizes: range, caps: Caps
    ) -> None:
        """The payments come in order of pair and time."""
        later = ranks(pair[::-1])[::-1]
        shapes = [
            (0, *rest, *[NONE] * (MOST_TOGETHER - size))
            for size in sizes
            for rest in combinations(range(1, NEIGHBOURS[size]), size - 1)
        ]
        self._shapes = np.array(sorted(shapes, key=max))
        reach, used = self._shapes.max(axis=1), self._shapes != NONE
        first, shape = expand(np.searchsorted(reach, later, "right"))
        if sizes[-1] > 1:
            limit = "a sum is made of payments that are close together"
            caps.reached(limit, pair[later == NEIGHBOURS[sizes[-1]]])
        total = np.zeros(len(first), np.int64)
        for place in range(sizes[-1]):
            total += cents[first + self._shapes[shape, place]] * used[shape, place]
        self._rows, self._start, self._shape = rows, first, shape
        self._second, self._reach, self._size = second, reach, used.sum(axis=1)
        self._sets = Index(pair[first], total)
        one = self._sets.distinct()
        self.pair, self.total = pair[first[one]], total[one]
        """Of each distinct sum."""

    def members(self, sums: Ints, among: Ints, caps: Caps) -> tuple[Ints, Ints]:
        """For each of `sums`, a few of the sets that make it, as its number and a row of payments.

        Equal sets are dealt out in turn to the rows that want them and agree in `among`, so that
        each can have its own. The least scattered sets come first.
        """
        wanted, each = np.unique(sums, return_inverse=True)
        whose, sets = self._sets.equal(self.pair[wanted], self.total[wanted])
        start, shape = self._start[sets], self._shape[sets]
        span = self._second[start + self._reach[shape]] - self._second[start]
        # Without times, the order of the payments is all that is known.
        sets = sets[np.lexsort((self._reach[shape], scatter(self._size[shape], span), whose))]
        count = np.bincount(whose, minlength=len(wanted))
        first, count = (np.cumsum(count) - count)[each], count[each]

        order = np.lexsort((sums, among))
        turn = np.empty(len(sums), np.int64)
        turn[order] = ranks(among[order], sums[order])
        limit = f"{MOST_EQUALS} equal sums are tried for one payment"
        caps.reached(limit, self.pair[sums[(count > MOST_EQUALS) & (among == 0)]])
        owner, step = expand(np.minimum(count, MOST_EQUALS))
        # The first few want the likeliest sets alike.
        step = (np.maximum(turn[owner] - MOST_EQUALS + 1, 0) + step) % count[owner]
        chosen = sets[first[owner] + step]
        steps = self._shapes[self._shape[chosen]]
        return owner, np.where(steps == NONE, NONE, self._rows[self._start[chosen, None] + steps])
