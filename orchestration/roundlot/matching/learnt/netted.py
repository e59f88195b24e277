"""Loans that are renewed each day, with only the difference paid.

A chain is followed forward from each round sum. A payment continues it if it is a night's interest
and a round change of principal. Each such step has odds against being an accident, and the chains
with poor odds are dropped, so their number does not grow with their length.
"""

from dataclasses import dataclass, replace

import numpy as np

from roundlot.matching.habits import Floats, Ints, codes
from roundlot.matching.learnt.chains import Chains, add_ended
from roundlot.matching.learnt.conventions import UNIT, Conventions, Fit, Rows, round_to
from roundlot.matching.learnt.found import Found
from roundlot.matching.learnt.joins import MOST_EQUALS, NONE, Caps, Index, expand, ranks
from roundlot.matching.learnt.payments import Day, Finals, Payments

MOST_CHAINS = 6
_LEAST_ODDS = np.log(0.01)
# A round sum coming back is little evidence, so the interest alone must make the case.
_ODDS_WITHOUT_FINAL = np.log(20)
_MOST_WRAPS = 16
# In percentage points: how far a first rate may be from any other, and a later one from the last.
_ANY_RATE, _NEXT_RATE = 2, 0.2
_UNCHANGED = 0.3


@dataclass(frozen=True)
class _Debts(Rows):
    """What is owed tonight. Many chains share one."""

    pair: Ints
    owed: Ints
    basis: Ints

    def interest_range(self, start: Day) -> tuple[Floats, Floats]:
        slope, (low, high) = self.owed * (start.days / 100 / self.basis), start.rates or (0, 0)
        return slope * low - UNIT / 2, slope * high + UNIT / 2

    def fit(self, conventions: Conventions, debt: Ints, interest: Ints, days: int) -> Fit:
        """Each keeps to its day basis."""
        fits, bases = [], self.basis[debt]
        for basis in sorted({conventions.bases[0], *self.basis.tolist()}):
            rows = np.flatnonzero(bases == basis)
            one_basis = replace(conventions, bases=(basis,))
            fit = one_basis.fit(interest[rows], self.owed[debt[rows]] * float(days))
            fits.append(replace(fit, row=rows[fit.row]))
        return Fit.joined(fits)


def search_netted(payments: Payments, found: Found, most_nights: int) -> None:
    chains, sought = None, {day.number for day in payments.sought}
    for number, day in payments.days.items():
        start = payments.days.get(number - 1)
        if not start or not start.rates:
            chains = None
            continue
        new = _started(payments, start, day.conventions, most_nights, found.caps(day))
        if chains and number in sought:
            _end(chains, payments, found, start, day)
        chains = Chains.joined([new, chains[chains.nights < most_nights - 1]]) if chains else new
        chains = _renewed(chains, payments, start, day, found.caps(day))
        if number in sought:
            _end_apart(chains, payments, found, day)


def _started(
    payments: Payments, start: Day, conventions: Conventions, width: int, caps: Caps
) -> Chains:
    lots = payments.lots(start.number, conventions)
    lots = lots[~payments.is_repaid[lots]]
    lots = lots[np.lexsort((payments.cents[lots], payments.pair[lots]))]
    place = ranks(payments.pair[lots], payments.cents[lots])
    limit = f"{MOST_EQUALS} equal sums start a netted loan"
    caps.reached(limit, payments.pair[lots[place == MOST_EQUALS]])
    lots = lots[place < MOST_EQUALS]
    basis, lots = np.tile(conventions.bases, len(lots)), np.repeat(lots, len(conventions.bases))
    legs, principal = np.full((len(lots), width), NONE), np.zeros((len(lots), width), np.int64)
    legs[:, 0], principal[:, 0] = lots, payments.cents[lots]
    return Chains(
        legs, principal, np.zeros(legs.shape), 0 * lots, basis, lots < 0, np.zeros(len(lots))
    )


def _debts(chains: Chains, payments: Payments) -> tuple[_Debts, Ints]:
    """The distinct debts, and each chain's."""
    every = _Debts(payments.pair[chains.legs[:, 0]], chains.owed, chains.basis)
    debt = codes(every.pair, every.owed, every.basis)
    return every[np.unique(debt, return_index=True)[1]], debt


def _owing(debt_of_chain: Ints, debts: Ints) -> tuple[Ints, Ints]:
    """For each of `debts` and each chain that has it, the numbers of both."""
    counts = np.bincount(debt_of_chain)
    each, step = expand(counts[debts])
    first = np.cumsum(counts) - counts
    return each, np.argsort(debt_of_chain, kind="stable")[first[debts[each]] + step]


def _renewals(
    debts: _Debts, payments: Payments, start: Day, day: Day, caps: Caps
) -> tuple[Ints, Ints, Ints, Fit]:
    """Each debt and payment that would renew it, with the new principal and the night's rate."""
    conventions, lot = day.conventions, day.conventions.lot
    rows = payments.between(day, debts.pair)
    rows = rows[conventions.may_hold_interest(payments.cents[rows])]
    rows = rows[payments.cents[rows] % lot != 0]
    # Each payment stands twice: as paid to the lender, and as paid by the lender.
    lender = np.concatenate([payments.pair[rows] ^ 1, payments.pair[rows]])
    paid, rows = np.concatenate([payments.cents[rows], -payments.cents[rows]]), np.tile(rows, 2)
    remainder = paid % lot

    # The principal changes by whole lots, so the payment and the interest leave one remainder.
    low, high = debts.interest_range(start)
    fewest = np.floor(low / lot).astype(np.int64)
    wraps = np.floor(high / lot).astype(np.int64) - fewest + 1
    caps.reached(f"a netted night earns {_MOST_WRAPS} lots", debts.pair[wraps > _MOST_WRAPS])
    debt, step = expand(np.minimum(wraps, _MOST_WRAPS))
    whole = (fewest[debt] + step) * lot
    wrap, match = Index(lender, remainder).between(
        debts.pair[debt], low[debt] - whole, high[debt] - whole, caps
    )
    interest, debt = whole[wrap] + remainder[match], debt[wrap]
    fit = debts.fit(conventions, debt, interest, start.days)
    debt, match = debt[fit.row], match[fit.row]
    renewed = debts.owed[debt] + interest[fit.row] - paid[match]
    kept = renewed >= conventions.least_principal
    return debt[kept], rows[match[kept]], renewed[kept], fit[kept]


def _renewed(chains: Chains, payments: Payments, start: Day, day: Day, caps: Caps) -> Chains:
    debts, debt_of_chain = _debts(chains, payments)
    debt, row, renewed, fit = _renewals(debts, payments, start, day, caps)

    # Roughly: the chance of this size and rate, over that of an unrelated payment of this amount.
    size = np.where(renewed == debts.owed[debt], _UNCHANGED, 0.1 * round_to(renewed) / renewed)
    busy = payments.traffic.of(day.date, payments.pair[row])
    cents = payments.cents[row]
    # A third of all payments are taken to be whole units, and a tenth whole thousands.
    grain = np.select([cents % (1000 * UNIT) == 0, cents % UNIT == 0], [100 * UNIT, UNIT / 3], 1)
    accident = busy * 0.1 * grain / cents
    # Most renewals would be too weak even for the best chain that has the debt.
    best = np.full(len(debts), -np.inf)
    np.maximum.at(best, debt_of_chain, chains.log_odds)
    most = np.log(size / accident * (_UNCHANGED + fit.tick / _NEXT_RATE))
    strong = np.flatnonzero(most + np.minimum(best[debt], 0) > _LEAST_ODDS)
    each, chain = _owing(debt_of_chain, debt[strong])
    each = strong[each]
    nights = chains.nights[chain]
    change = np.abs(fit.rate[each] - chains.rate[chain, nights - 1])
    density = (1 / _ANY_RATE + np.exp(-change / _NEXT_RATE) / 2 / _NEXT_RATE) / 2
    price = fit.tick[each] * np.where(nights > 0, density, 1 / _ANY_RATE)
    price += _UNCHANGED * ((nights > 0) & (change < 1e-7))
    odds = np.log((size / accident)[each] * price)
    total = chains.log_odds[chain] + odds

    good = np.flatnonzero((odds > _LEAST_ODDS) & (total > _LEAST_ODDS))
    first = chains.legs[chain[good], 0]
    order = np.lexsort((chain[good], row[each[good]], -total[good], first))
    place = ranks(first[order])
    limit = f"{MOST_CHAINS} netted chains are followed from one sum"
    caps.reached(limit, payments.pair[first[order[place == MOST_CHAINS]]])
    good = good[order[place < MOST_CHAINS]]

    longer, each, every = chains[chain[good]], each[good], np.arange(len(good))
    longer.rate[every, longer.nights] = fit.rate[each]
    longer.legs[every, longer.nights + 1] = row[each]
    longer.principal[every, longer.nights + 1] = renewed[each]
    rounded = longer.is_rounded | fit.is_rounded[each]
    return replace(longer, nights=longer.nights + 1, is_rounded=rounded, log_odds=total[good])


def _end(chains: Chains, payments: Payments, found: Found, start: Day, day: Day) -> None:
    """The last principal comes back with its interest."""
    debts, debt_of_chain = _debts(chains, payments)
    low, high = (debts.owed + each for each in debts.interest_range(start))
    rows = payments.between(day, debts.pair)
    finals = payments.finals(day, rows[payments.cents[rows] >= low.min() / 2])
    debt, final = finals.index.between(debts.pair ^ 1, low, high, found.caps(day))
    fit = debts.fit(day.conventions, debt, finals.cents[final] - debts.owed[debt], start.days)
    each, chain = _owing(debt_of_chain, debt[fit.row])
    ended, key = chains[chain], finals[final[fit.row[each]]]
    ended.rate[np.arange(len(ended)), ended.nights] = fit.rate[each]
    rounded = ended.is_rounded | fit.is_rounded[each]
    ended = replace(ended, nights=ended.nights + 1, is_rounded=rounded)
    add_ended(ended, key.row, key, payments, found, day)


def _end_apart(chains: Chains, payments: Payments, found: Found, day: Day) -> None:
    """The last night's interest was paid alone today, and the principal comes back beside it."""
    unchanged = chains.owed == chains.principal[np.arange(len(chains)), chains.nights - 1]
    chains = chains[unchanged & (chains.nights > 1) & (chains.log_odds > _ODDS_WITHOUT_FINAL)]
    back = payments.lots(day.number, day.conventions)
    pair = payments.pair[chains.legs[:, 0]] ^ 1
    index = Index(payments.pair[back], payments.cents[back])
    chain, lot = index.between(pair, chains.owed, chains.owed, found.caps(day))
    ended, each = chains[chain], np.arange(len(chain))
    ended.principal[each, ended.nights] = 0
    rows = ended.legs[each, ended.nights]
    key = Finals(rows, payments.pair[rows], payments.cents[rows], 0 * rows)
    add_ended(ended, back[lot], key, payments, found, day)
