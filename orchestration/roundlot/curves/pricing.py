"""The cash flows of quoted contracts, and the rates at which curves value them at zero.

Every kind of contract takes one form:

    floating leg on its own curve - floating leg on another curve = sign * rate * annuity

A deposit, a FRA or a future has one period. Only a basis swap has the second floating leg,
and its annuity is that of the leg with the shorter tenor.

An OIS pays once up to a year. Beyond that it pays yearly, with the broken period first. Each leg of
a basis swap pays at its own tenor, but an ON leg is compounded and paid with the other leg.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from roundlot.core.tenors import months_and_days
from roundlot.curves.curve import Curve
from roundlot.curves.dates import Days, Floats, count_up, year_fraction
from roundlot.curves.schedules import NO_LEG, OIS, schedule_of
from roundlot.settings.curves import Conventions


@dataclass(frozen=True)
class Leg:
    """The periods of one leg of many contracts, in the order of the contracts."""

    contract: Days
    day: Days
    start: Days
    end: Days
    payment: Days


class CashFlows:
    """The legs of contracts that all serve one curve."""

    def __init__(self, contracts: pd.DataFrame, curve: int, conventions: Conventions) -> None:
        self.curve = curve
        self.count = len(contracts)
        self._contracts, self._conventions = contracts, conventions
        other, is_cash = contracts["other"].to_numpy(), contracts["is_cash"].to_numpy()
        is_basis = other != NO_LEG
        everyone = np.arange(self.count)

        self.floating = self._leg(everyone, np.full(self.count, curve or 12))
        # An overnight leg of a basis swap is compounded, and paid with the other leg.
        other_months = np.where(other == OIS, curve, other)
        self.other_legs = {
            int(name): self._leg(everyone[other == name], other_months[other == name])
            for name in np.unique(other[is_basis])
        }
        self.sign = np.where(is_basis & (other > curve), -1.0, 1.0)

        if curve == OIS:
            self.fixed = fixed = self.floating
            self.accrual = year_fraction(fixed.start, fixed.end, conventions.ois_day_count)
            return
        frequency = conventions.fixed_frequency
        swap_months = curve if frequency == "floating" else months_and_days(frequency)[0]
        months = np.select(
            [is_cash, is_basis], [curve, np.minimum(curve, other_months)], swap_months
        )
        self.fixed = fixed = self._leg(everyone, months)
        self.accrual = np.select(
            [(other == OIS)[fixed.contract], (is_cash | is_basis)[fixed.contract]],
            [
                year_fraction(fixed.start, fixed.end, conventions.ois_day_count),
                year_fraction(fixed.start, fixed.end, conventions.day_count),
            ],
            year_fraction(fixed.start, fixed.end, conventions.fixed_day_count),
        )

    def _leg(self, chosen: Days, frequency: Days) -> Leg:
        """Periods of `frequency` months, the broken one first."""
        schedule = schedule_of(self.curve, self._conventions)
        day, first, last, months, has_end = (
            self._contracts[name].to_numpy()[chosen]
            for name in ("day", "start_day", "end_day", "months", "has_end")
        )
        counts = np.maximum(-(-months // frequency), 1)
        owner, position = count_up(counts)
        # Each date is counted from the start, or back from a contract's own end, so that one short
        # month does not shift the rest.
        anchor, to_end = np.where(has_end, last, first), np.where(has_end, 0, months)
        elapsed = to_end[owner] - (counts[owner] - 1 - position) * frequency[owner]
        end = schedule.add_months(anchor[owner], elapsed)
        end[np.cumsum(counts) - 1] = last
        start = np.where(position == 0, first[owner], np.roll(end, 1))
        lag = self._conventions.payment_lag if self.curve == OIS else 0
        payment = schedule.calendar.shift(end, lag) if lag else end
        return Leg(chosen[owner], day[owner], start, end, payment)

    def total(self, leg: Leg, amounts: Floats) -> Floats:
        return np.bincount(leg.contract, amounts, minlength=self.count).astype(np.float64)

    def annuity(self, curves: Mapping[int, Curve]) -> Floats:
        return self.total(self.fixed, self.accrual * discount(self.fixed, curves))

    def other_value(self, curves: Mapping[int, Curve]) -> Floats:
        values = (self._value(leg, name, curves) for name, leg in self.other_legs.items())
        return sum(values, np.zeros(self.count))

    def par_rates(self, curves: Mapping[int, Curve]) -> Floats:
        net = self._value(self.floating, self.curve, curves) - self.other_value(curves)
        return self.sign * net / self.annuity(curves)

    def _value(self, leg: Leg, curve: int, curves: Mapping[int, Curve]) -> Floats:
        interest = curves[curve].growth(leg.day, leg.start, leg.end)
        return self.total(leg, interest * discount(leg, curves))


def discount(leg: Leg, curves: Mapping[int, Curve]) -> Floats:
    return np.exp(curves[OIS].log_discount_at(leg.day, leg.payment))
