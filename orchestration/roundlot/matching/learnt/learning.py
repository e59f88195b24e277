"""Which lots, ticks, day bases and rounding a period's loans have.

The evidence is the near-repayments: payments that come back a day after a round sum, at about that
sum. A convention is adopted when more of the unexplained ones fit it than chance allows: by
four standard deviations and two cases. A smaller lot or minimum needs odds of 10,000 to one.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import gcd

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation

from roundlot.matching.habits import Flags, Floats, Ints
from roundlot.matching.learnt.conventions import Conventions, round_to

_LOTS = sorted((m * 10**zeros for zeros in range(5, 14) for m in (10, 25, 50)), reverse=True)
_TELLING = 0.25
"""A fit says something only if an unrelated amount would fit with less than this chance."""
# A lot is adopted on these odds, which takes three loans at least.
_ODDS_FOR_A_SIZE, _MOST_FROM_ONE = 10_000, 100


def learn_conventions(
    periods: DuckDBPyRelation, near: DuckDBPyRelation, ticks: DuckDBPyRelation
) -> pa.Table:
    """One row for the one period in `periods`, which has the conventions of the settings."""
    rows = periods.select("period, lot, min_principal, rate_tick, day_bases, tolerance").fetchall()
    menu = [float(tick) for (tick,) in ticks.select("tick").order("tick desc").fetchall()]
    seen = near.select("principal_cents, interest_cents, principal_cents::double * days as accrual")
    principal, interest, accrual = map(np.asarray, seen.fetchnumpy().values())
    learnt = []
    for period, lot, least, tick, bases, tolerance in rows:
        known = Conventions(
            int(lot * 100),
            int(max(lot, least) * 100),
            (float(tick),),
            tuple(bases),
            False,
            float(tolerance * 100),
        )
        while wider := next(_supported(known, menu, interest, accrual), None):
            known = wider
        learnt.append({"period": period, **vars(_with_sizes(known, principal, interest, accrual))})
    return pa.Table.from_pylist(learnt, _SCHEMA)


_SCHEMA = pa.schema(
    {
        "period": pa.date32(),
        "lot": pa.int64(),
        "least_principal": pa.int64(),
        "ticks": pa.list_(pa.float64()),
        "bases": pa.list_(pa.int32()),
        "whole_units": pa.bool_(),
        "tolerance": pa.float64(),
    }
)


def _supported(
    known: Conventions, menu: list[float], interest: Ints, accrual: Floats
) -> Iterator[Conventions]:
    """The conventions with one more habit that the payments bear out, the plainest first."""
    left = ~_fits(known, interest, accrual)
    interest, accrual = interest[left], accrual[left]
    wider = [replace(known, whole_units=True)]
    wider += [replace(known, bases=tuple(dict.fromkeys((*known.bases, 360, 365))))]
    wider += [
        replace(known, ticks=(*known.ticks, tick)) for tick in menu if tick not in known.ticks
    ]
    # A market may have the other basis only on other ticks.
    wider += [replace(each, bases=wider[1].bases) for each in wider[2:]]
    for each in wider:
        if each != known:
            chance = _chance(each, interest, accrual) - _chance(known, interest, accrual)
            telling = (chance > 0) & (chance < _TELLING)
            fits = _fits(each, interest[telling], accrual[telling])
            if _beyond_chance(fits.sum(), chance[telling].sum()):
                yield replace(each, ticks=tuple(sorted(each.ticks, reverse=True)))


def _with_sizes(
    known: Conventions, principal: Ints, interest: Ints, accrual: Floats
) -> Conventions:
    # How much likelier each fits so well if it is a loan. It averages 1 over accidents, or less.
    ratios = [
        np.where(chance < 1, _fits(reading, interest, accrual) / chance, 1)
        for tick, basis in product(known.ticks, known.bases)
        for reading in [replace(known, ticks=(tick,), bases=(basis,))]
        for chance in [_chance(reading, interest, accrual)]
    ]
    ratio = np.minimum(np.mean(ratios, axis=0), _MOST_FROM_ONE)

    def borne_out(among: Flags) -> bool:
        """On small sums no one fit is telling, so their evidence is multiplied."""
        return any(
            np.log(1 - loans + loans * ratio[among]).sum() > np.log(_ODDS_FOR_A_SIZE)
            for loans in (0.03, 0.1, 0.3, 0.7)
        )

    lot, least = known.lot, known.least_principal
    for other in _LOTS:
        if borne_out((principal % other == 0) & (principal % lot != 0)):
            lot = gcd(lot, other)
        if other < least and borne_out((other <= principal) & (principal < least)):
            least = other
    return replace(known, lot=lot, least_principal=max(least, lot))


def _fits(conventions: Conventions, interest: Ints, accrual: Floats) -> Flags:
    fits = np.zeros(len(interest), bool)
    fits[conventions.fit(interest, accrual).row] = True
    return fits


def _chance(conventions: Conventions, interest: Ints, accrual: Floats) -> Floats:
    """At most, that an amount as round fits some rate by accident."""
    grain = round_to(interest)
    width = np.where(conventions.whole_units & (grain >= 100), grain, 2 * conventions.tolerance)
    rates_per_point = sum(1 / tick for tick in conventions.ticks) * sum(conventions.bases)
    # A very round amount fits to the cent only where a step of the tick is round too.
    return np.maximum(width, grain * (grain > 100)) * rates_per_point * 100 / accrual


def _beyond_chance(count: float, expected: float) -> bool:
    """By four standard deviations, and by more than two cases."""
    return bool(count > expected + 4 * np.sqrt(expected) + 2)
