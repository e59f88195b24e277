"""A loan that pays its interest every day, and whether it is renewed or only rolled over.

If neither its principal nor its price ever changed, no new price was agreed: it is a rollover.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from roundlot.matching.habits import Flags, Floats, Ints
from roundlot.matching.learnt.conventions import UNIT, Fit, Rows
from roundlot.matching.learnt.found import Found, Nights
from roundlot.matching.learnt.payments import Day, Finals, Payments


@dataclass(frozen=True)
class Chains(Rows):
    """A column for each night so far, and for the one that is running."""

    legs: Ints
    """The start, and each later morning's payment."""
    principal: Ints
    rate: Floats
    nights: Ints
    """That are paid for."""
    basis: Ints
    is_rounded: Flags
    log_odds: Floats

    @property
    def owed(self) -> Ints:
        return self.principal[np.arange(len(self)), self.nights]


def add_ended(
    ended: Chains, repayment: Ints, key: Finals, payments: Payments, found: Found, day: Day
) -> None:
    """The `key` is the payment with the last night's interest, which may be the `repayment`."""
    steady = (ended.principal == ended.principal[:, :1]).sum(axis=1) == ended.nights
    is_rolled, follows = np.zeros((2, len(ended)), bool)
    if steady.any():
        rows = np.flatnonzero(steady)
        rates, moves = _one_price(ended[rows], repayment[rows], key[rows], payments, day)
        priced = ~np.isnan(rates)
        rows, moves = rows[priced], moves[priced]
        ended.rate[rows] = rates[priced, None] + moves
        is_rolled[rows], follows[rows] = True, moves.any(axis=1)
    legs, ones = (
        np.column_stack([ended.legs[:, 0], repayment, ended.legs[:, 1:]]),
        np.ones(len(key)),
    )
    fit = Fit(np.arange(len(key)), ended.rate[:, 0], ended.basis, 0 * ones, ended.is_rounded, ones)
    for pattern, kept in (("netted", ~is_rolled), ("learnt_daily", is_rolled)):
        nights, doubt = Nights(ended.principal[kept], ended.rate[kept]), -ended.log_odds[kept]
        found.add(day, pattern, legs[kept], key[kept], fit[kept], doubt, nights, follows[kept])


def _one_price(
    ended: Chains, repayment: Ints, key: Finals, payments: Payments, day: Day
) -> tuple[Floats, Floats]:
    """A first rate that gives every night's interest, or NaN, and what policy has added to it.

    Interest in whole units fits several rates, so the nights' own readings need not agree.
    """
    running, every = ended.principal > 0, np.arange(len(ended))
    days, policy = payments.nights(day.number - ended.nights, running)
    # What the lender got on each morning.
    rows = np.roll(ended.legs, -1, axis=1)
    rows[every, ended.nights - 1] = key.row
    cents = payments.cents[rows]
    cents[every, ended.nights - 1] = key.cents
    interest = np.where(payments.pair[rows] == payments.pair[ended.legs[:, :1]], -cents, cents)
    interest[every, ended.nights - 1] -= ended.principal[:, 0] * (key.row == repayment)

    slope = np.where(running, ended.principal * days / 100 / ended.basis[:, None], np.nan)
    margin = np.where(ended.is_rounded, UNIT / 2 + 1e-6, day.conventions.tolerance - 1e-6)[:, None]
    rate, moves = np.full(len(ended), np.nan), 0 * policy
    for moved, tick in product((0 * policy, policy), day.conventions.ticks):
        low = np.nanmax((interest - margin) / slope - moved, axis=1)
        high = np.nanmin((interest + margin) / slope - moved, axis=1)
        quoted = np.round((low + high) / 2 / tick) * tick
        fits = np.isnan(rate) & (low <= quoted) & (quoted <= high) & (quoted != 0)
        rate[fits], moves[fits] = quoted[fits], moved[fits]
    return rate, moves
