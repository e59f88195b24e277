"""Joins on arrays, each with a cap on what one row may multiply into."""

from collections import Counter
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from roundlot.matching.habits import Floats, Ints

NONE = -1
"""Fills a row of payments up to the width of its matrix."""

Caps = Counter[str]
"""How often each cap was reached, by its description."""

MOST_MATCHES = 2_000
NEIGHBOURS, MOST_TOGETHER = 7, 5
MOST_EQUALS = 3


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
        value = np.clip(value, -1, self._span - 1).astype(np.int64)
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

    def between(self, group: Ints, low: NDArray, high: NDArray, caps: Caps) -> tuple[Ints, Ints]:
        """The numbers of each range and of each row in it, both ends included."""
        first, counts = self._ranges(group, low, high)
        caps[f"{MOST_MATCHES:,} payments are tried for one debt"] += int(
            (counts > MOST_MATCHES).sum()
        )
        probe, step = expand(np.minimum(counts, MOST_MATCHES))
        return probe, self._order[first[probe] + step]


class Sums:
    """Sets of one day's round payments that go the same way, by pair and total.

    A set has at most MOST_TOGETHER payments, out of NEIGHBOURS in a row.
    """

    def __init__(
        self, rows: Ints, pair: Ints, cents: Ints, second: Floats, sizes: range, caps: Caps
    ) -> None:
        """The payments come in order of pair and time."""
        sets = [np.empty((0, MOST_TOGETHER), np.int64)]
        for size in sizes:
            for later in combinations(range(1, NEIGHBOURS), size - 1):
                reach = max(later, default=0)
                first = np.flatnonzero(pair[: max(len(pair) - reach, 0)] == pair[reach:])
                members = np.full((len(first), MOST_TOGETHER), NONE)
                members[:, :size] = first[:, None] + np.array([0, *later])
                sets.append(members)
        if sizes[-1] > 1:
            limit = f"sums have {MOST_TOGETHER} payments at most, out of {NEIGHBOURS} in a row"
            caps[limit] += int((ranks(pair) == NEIGHBOURS).sum())
        members = np.concatenate(sets)
        used = members != NONE
        total, own_pair = (cents[members] * used).sum(axis=1), pair[members[:, 0]]
        span = np.nan_to_num(second[members.max(axis=1, initial=0)] - second[members[:, 0]])
        order = np.lexsort((members[:, 0], span, used.sum(axis=1), total, own_pair))
        self._members = np.where(used, rows[members], NONE)[order]
        self._first = np.flatnonzero(ranks(own_pair[order], total[order]) == 0)
        self._count = np.diff(self._first, append=len(order))
        self.pair, self.total = own_pair[order][self._first], total[order][self._first]
        """Of each distinct sum."""

    def members(self, sums: Ints, among: Ints, caps: Caps) -> tuple[Ints, Ints]:
        """For each of `sums`, a few of the sets that make it, as its number and a row of payments.

        Equal sets are dealt out in turn to the rows that want them and agree in `among`, so that
        each can have its own. The sets with the fewest payments, closest in time, come first.
        """
        order = np.lexsort((sums, among))
        turn = np.empty(len(sums), np.int64)
        turn[order] = ranks(among[order], sums[order])
        count = self._count[sums]
        caps[f"{MOST_EQUALS} equal sums are tried for one payment"] += int(
            ((count > MOST_EQUALS) & (among == 0)).sum()
        )
        owner, step = expand(np.minimum(count, MOST_EQUALS))
        # The first few want the likeliest sets alike.
        step = (np.maximum(turn[owner] - MOST_EQUALS + 1, 0) + step) % count[owner]
        return owner, self._members[self._first[sums[owner]] + step]
