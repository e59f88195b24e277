"""One curve on many days, log-linear in its discount factors."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from roundlot.curves.dates import Days, Floats

# More than any two dates lie apart, so that one sorted key orders by day and then by maturity.
_SPAN = 1 << 17


@dataclass(frozen=True)
class Curve:
    """Nodes, sorted by day and maturity.

    A day's discount factor is 1 on the day itself. Past its last node the last forward rate holds.
    """

    day: Days
    maturity: Days
    log_discount: Floats

    @cached_property
    def opens_day(self) -> np.ndarray:
        """Whether each node is the first of its day."""
        return np.diff(self.day, prepend=self.day[:1] - 1) != 0

    @cached_property
    def previous_maturity(self) -> Days:
        return np.where(self.opens_day, self.day, np.roll(self.maturity, 1))

    def with_values(self, log_discount: Floats) -> Self:
        return replace(self, log_discount=log_discount)

    def last_maturity(self, day: Days) -> Days:
        """Each day's last node, or the day itself where it has no curve."""
        if len(self.day) == 0:
            return day
        last = np.searchsorted(self.day, day, side="right") - 1
        return np.where(self.day[last] == day, self.maturity[last], day)

    def next_maturity(self, day: Days, when: Days) -> Days:
        """The first node on or after each date, or else the day's last."""
        return self.maturity[self._locate(day, when)[0]]

    def days_to_node(self, day: Days, when: Days) -> Days:
        """How far each date lies from the nearest node."""
        node, _ = self._locate(day, when)
        after, before = self.maturity[node] - when, when - self.previous_maturity[node]
        return np.minimum(np.abs(after), np.where(self.opens_day[node], _SPAN, before))

    def log_discount_at(self, day: Days, when: Days) -> Floats:
        node, share = self._locate(day, when)
        before = np.where(self.opens_day, 0.0, np.roll(self.log_discount, 1))
        return share * self.log_discount[node] + (1 - share) * before[node]

    def growth(self, day: Days, start: Days, end: Days) -> Floats:
        """The interest on one unit from `start` to `end`: P(start) / P(end) - 1."""
        return np.expm1(self.log_discount_at(day, start) - self.log_discount_at(day, end))

    def weights(self, day: Days, when: Days) -> sparse.csr_array:
        """The matrix that takes the nodes' values to `log_discount_at(day, when)`."""
        node, share = self._locate(day, when)
        has_before = ~self.opens_day[node]
        values = np.column_stack([(1 - share) * has_before, share]).ravel()
        columns = np.column_stack([node - has_before, node]).ravel()
        rows = np.arange(0, len(values) + 1, 2)
        return sparse.csr_array((values, columns, rows), shape=(len(node), len(self.day)))

    def _locate(self, day: Days, when: Days) -> tuple[Days, Floats]:
        """The node that ends each date's segment, and how far along the segment the date lies."""
        closes_day = np.roll(self.opens_day, -1)
        # A day's last segment has no end, which extrapolates it.
        ends = self.day * _SPAN + np.where(closes_day, _SPAN - 1, self.maturity - self.day)
        node = np.searchsorted(ends, day * _SPAN + when - day)
        opened = self.previous_maturity[node]
        return node, (when - opened) / (self.maturity[node] - opened)


NO_CURVE = Curve(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
