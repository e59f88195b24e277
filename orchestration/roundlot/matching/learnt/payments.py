"""A batch of payments as arrays, with what has been learnt of each of its days."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from roundlot.matching.habits import Flags, Floats, Ints
from roundlot.matching.learnt.conventions import Conventions, Rows
from roundlot.matching.learnt.joins import Index
from roundlot.matching.learnt.reading import Columns, Traffic, read_payments

ROUND_SUM = 1_000_000
"""What the cents of each payment in int_round_sums are a multiple of."""
DEARER = 3
"""Percentage points above the highest rate that the market has shown."""

_DAYS = """
select day_number, date - date '1970-01-01', next_date - date, policy_rate::double, level::double,
    low_rate, high_rate, lot_cents, least_cents, ticks, day_bases, whole_units, tolerance_cents
from given_days order by day_number
"""
_MOVES = """
select day_number, placebo, cents_move, units_move, thousands_move, lot_cents
from given_scans as scans join (select date, day_number from given_days) using (date) order by all
"""


@dataclass(frozen=True)
class Day:
    number: int
    date: int
    """Days since 1970."""
    days: int
    """Until the next business day."""
    policy: float | None
    level: float | None
    low: float | None
    high: float | None
    """The rates that the market's overnight loans lie between, if anything shows them."""
    conventions: Conventions

    @property
    def rates(self) -> tuple[float, float] | None:
        """Those that are searched. A bank's first dear loans come before its price is known."""
        return None if self.low is None or self.high is None else (self.low, self.high + DEARER)


@dataclass(frozen=True)
class Finals(Rows):
    """The payments of a day that could carry interest, each as it is and as each placebo has it."""

    row: Ints
    pair: Ints
    cents: Ints
    placebo: Ints

    @cached_property
    def index(self) -> Index:
        return Index(self.pair, self.cents)

    def with_simple_interest(self, conventions: Conventions) -> Finals:
        return self[conventions.may_hold_interest(self.cents)]


class Payments:
    """In order of day, pair and time. A payment is known by its row."""

    date: Ints
    day: Ints
    pair: Ints
    cents: Ints
    second: Floats
    id: NDArray[np.uint64]
    repays_a_night: Flags
    """Whether it fits a round sum of the day before too well to be anything but its repayment."""
    is_repaid: Flags
    """Whether there is such a repayment for it, and for every equal payment."""

    def __init__(self, session: DuckDBPyConnection, sought: str) -> None:
        """Of the tables `given_payments`, `given_near`, `given_days` and `given_scans`."""
        days, moves = session.execute(_DAYS).fetchall(), session.execute(_MOVES).fetchall()
        self.days: dict[int, Day] = {}
        for number, date, length, policy, level, low, high, lot, least, ticks, bases, *rest in days:
            conventions = Conventions(lot, least, tuple(ticks), tuple(bases), *rest)
            self.days[number] = Day(number, date, length, policy, level, low, high, conventions)
        self._moves: dict[int, list[tuple[int, ...]]] = {}
        for day, *move in moves:
            self._moves.setdefault(day, []).append(tuple(move))
        self.sought = [self.days[number] for number in self._moves]
        """The days on which the loans that are sought end."""
        rules = {day.conventions for day in self.days.values()}
        paid, near, self._dear = read_payments(session, sought, rules)
        self._session = session
        vars(self).update(paid)
        self.pairs = (int(self.pair.max(initial=0)) | 1) + 1
        self._rows: dict[int, slice] = {}
        self.day = np.full(len(self.date), -1, np.int32)
        self.repays_a_night, self.is_repaid = np.zeros((2, len(self.date)), bool)
        for number, each in self.days.items():
            self._rows[number] = _equal(self.date, each.date)
            self.day[self._rows[number]] = number
            self._mark_repayments(each, near)

    def __getstate__(self) -> dict[str, object]:
        """A copy for another process cannot read more."""
        return {name: value for name, value in vars(self).items() if name != "_session"}

    def _mark_repayments(self, day: Day, near: Columns) -> None:
        today = self._rows[day.number]
        back = near["id"][near["maturity_date"] == day.date]
        self.repays_a_night[today] = pd.Series(self.id[today]).isin(back)

        starts = _equal(near["start_date"], day.date)
        repayments = Index(near["pair"][starts], near["principal_cents"][starts])
        rows = today.start + np.flatnonzero(self.cents[today] % ROUND_SUM == 0)
        pair, cents = self.pair[rows], self.cents[rows]
        equals = Index(pair, cents).count(pair, cents, cents)
        self.is_repaid[rows] = repayments.count(pair, cents, cents) >= equals

    @cached_property
    def traffic(self) -> Traffic:
        return Traffic(self._session)

    def on(self, day: int) -> Ints:
        return np.arange(self._rows[day].start, self._rows[day].stop)

    def lots(self, day: int, conventions: Conventions, least: int | None = None) -> Ints:
        today = self._rows[day]
        rows = today.start + np.flatnonzero(
            self.cents[today] >= (least or conventions.least_principal)
        )
        return rows[self.cents[rows] % conventions.lot == 0]

    def finals(self, day: Day, rows: Ints | None = None, by_lots: bool = False) -> Finals:
        """A placebo moves an amount by a few steps as round as it is, or else `by_lots`."""
        rows = self.on(day.number) if rows is None else rows
        cents = self.cents[rows]
        parts = [Finals(rows, self.pair[rows], cents, np.zeros(len(rows), np.int64))]
        for placebo, by_cents, by_units, by_thousands, lot in self._moves[day.number][1:]:
            move = np.select(
                [cents % 100 != 0, cents % 100_000 != 0], [by_cents, by_units], by_thousands
            )
            if by_lots:
                move = np.sign(by_cents) * (1 + abs(by_cents) % 3) * lot
            moved = cents + move
            found = replace(parts[0], cents=moved, placebo=np.full(len(rows), placebo))
            # Whole lots have no placebo, since their neighbours are nothing like as common.
            parts.append(found[(moved > 0) & (cents % lot != 0) & (moved % lot != 0)])
        return Finals.joined(parts)

    def between(self, day: Day, pairs: Ints) -> Ints:
        """The day's payments, either way, of some pairs."""
        today = self._rows[day.number]
        return today.start + np.flatnonzero(
            np.isin(self.pair[today] >> 1, pairs >> 1, kind="table")
        )

    def nights(self, start: Ints, running: Flags) -> tuple[Ints, Floats]:
        """For loans from these days, each night's length and how far the policy rate has moved."""
        first = min(self.days)
        at = np.where(running, start[:, None] + np.arange(running.shape[1]) - first, 0)
        days = np.array([day.days for day in self.days.values()])[at]
        policy = np.array([day.policy for day in self.days.values()], np.float64)[at]
        return days * running, np.nan_to_num(policy - policy[:, :1]) * running

    def dearest(self, first: Day, last: Day) -> Floats:
        """For each pair, the most that its borrower paid on these days if it was dear, or 0."""
        dear, rates = self._dear, np.zeros(self.pairs)
        rows = slice(*np.searchsorted(dear["start_date"], [first.date, last.date + 1]))
        known = dear["pair"][rows] < self.pairs
        np.maximum.at(rates, dear["pair"][rows][known], dear["rate"][rows][known])
        return rates

    def unexplained(self, day: Day, least: float = 0) -> Ints:
        """The day's payments from some amount up that are not plainly a night's repayment."""
        today = self._rows[day.number]
        kept = ~self.repays_a_night[today] & (self.cents[today] >= least)
        return today.start + np.flatnonzero(kept)


def _equal(ordered: NDArray, value: int) -> slice:
    return slice(*np.searchsorted(ordered, np.array([value, value + 1], ordered.dtype)))
