"""Collecting what a search finds, and giving it to dbt with each payment written out."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from roundlot.matching.habits import Floats, Ints
from roundlot.matching.learnt.conventions import Fit
from roundlot.matching.learnt.joins import NONE, Caps, ranks
from roundlot.matching.learnt.payments import Day, Finals, Payments

MOST_READINGS = 12

_ASSEMBLED = """
with searched as materialized (
    select found_payments.row, paid.*
    from given_payments as paid
    join found_payments on paid.value_date = date and hash(paid.payment_id) = id
),
legs as (
    select
        candidate,
        list(struct_pack(
            value_date, payment_id, settled_at, sender, receiver,
            amount := (found_legs.cents::decimal(20, 0) * 0.01)::decimal(18, 2),
            on_behalf_of := nullif(originator, sender),
            for_account_of := nullif(beneficiary, receiver)
        ) order by position) as legs,
        list(is_outward order by position) as is_outward
    from found_legs join searched using (row) group by candidate
),
nights as (
    select
        candidate,
        list(struct_pack(
            date, days, principal := (principal::decimal(20, 0) * 0.01)::decimal(18, 2),
            rate := rate::decimal(12, 6)
        ) order by date) as nights
    from found_nights group by candidate
)
select found.* exclude (candidate), legs.legs, legs.is_outward, nights.nights,
    null::varchar as cap, null::bigint as cases
from found join legs using (candidate) left join nights using (candidate)
union all by name
from found_caps
"""
_DATE = pa.date32()
_FOUND = pa.schema(
    {
        **{"candidate": pa.int64(), "maturity_date": _DATE, "placebo": pa.int32()},
        **{"pattern": pa.string(), "key_position": pa.int32(), "rate": pa.float64()},
        **{"day_basis": pa.int32(), "rate_tick": pa.float64(), "is_rounded": pa.bool_()},
        "follows_policy": pa.bool_(),
    }
)
_LEGS = pa.schema(
    {
        **dict.fromkeys(("candidate", "position", "row", "cents"), pa.int64()),
        "is_outward": pa.bool_(),
    }
)
_NIGHTS = pa.schema(
    {
        **{"candidate": pa.int64(), "date": _DATE, "days": pa.int32()},
        **{"principal": pa.int64(), "rate": pa.float64()},
    }
)
_CAPS = pa.schema({"maturity_date": _DATE, "cap": pa.string(), "cases": pa.int64()})


@dataclass(frozen=True)
class Nights:
    """A row for each candidate, and a column for each night from its start. Later ones are 0."""

    principal: Ints
    rate: Floats


class Found:
    def __init__(self, payments: Payments) -> None:
        self._payments = payments
        self._count = 0
        self._parts: dict[str, list[pa.Table]] = defaultdict(list)
        self._caps: dict[int, Caps] = defaultdict(Counter)
        numbers = np.array(sorted(payments.days), np.int64)
        self._numbers = numbers
        self._dates = np.array([payments.days[n].date for n in numbers], np.int32)
        self._lengths = np.array([payments.days[n].days for n in numbers], np.int32)

    def caps(self, day: Day) -> Caps:
        return self._caps[day.date]

    def add(
        self,
        day: Day,
        pattern: str,
        legs: Ints,
        key: Finals,
        fit: Fit,
        doubt: NDArray,
        nights: Nights | None = None,
        follows_policy: NDArray | bool = False,
    ) -> None:
        """A row of `legs` has a candidate's start, its last repayment, and any other payments.

        The `key` is the one among them that gives it away. Each keeps its least doubtful readings.
        """
        order = np.lexsort((doubt, key.placebo, key.row))
        place = ranks(key.row[order], key.placebo[order])
        beyond = (place == MOST_READINGS) & (key.placebo[order] == 0)
        self.caps(day)[f"{MOST_READINGS} readings of one payment are kept"] += int(beyond.sum())
        kept = order[place < MOST_READINGS]
        if not len(kept):
            return
        legs, key, fit = legs[kept], key[kept], fit[kept]
        number = self._count + np.arange(len(kept))
        self._count += len(kept)
        used, is_key = legs != NONE, legs == key.row[:, None]
        position = np.cumsum(used, axis=1)
        columns = [
            number,
            np.full(len(kept), day.date, np.int32),
            key.placebo,
            [pattern] * len(kept),
        ]
        columns += [position[is_key], fit.rate, fit.basis, fit.tick, fit.is_rounded]
        self._keep("found", _FOUND, [*columns, np.broadcast_to(follows_policy, len(order))[kept]])

        owner, paid = np.nonzero(used)[0], self._payments
        cents = np.where(is_key, key.cents[:, None], paid.cents[legs])[used]
        outward = (paid.pair[legs] == paid.pair[legs[:, :1]])[used]
        self._keep("found_legs", _LEGS, [number[owner], position[used], legs[used], cents, outward])
        if nights:
            principal, rate = nights.principal[kept], nights.rate[kept]
            owner, night = np.nonzero(principal)
            at = np.searchsorted(self._numbers, paid.day[legs[owner, 0]] + night)
            columns = [number[owner], self._dates[at], self._lengths[at]]
            self._keep(
                "found_nights", _NIGHTS, [*columns, principal[owner, night], rate[owner, night]]
            )

    def table(self, session: DuckDBPyConnection) -> pa.Table:
        """A row for each candidate, and one with a `cap` for each day on which that was reached."""
        reached = [(day, *cap) for day, caps in self._caps.items() for cap in (+caps).items()]
        if reached:
            days, *rest = zip(*reached, strict=True)
            self._keep("found_caps", _CAPS, [np.array(days, np.int32), *rest])
        schemas = {
            "found": _FOUND,
            "found_legs": _LEGS,
            "found_nights": _NIGHTS,
            "found_caps": _CAPS,
        }
        for name, schema in schemas.items():
            session.register(name, pa.concat_tables([schema.empty_table(), *self._parts[name]]))
        rows = np.unique(np.concatenate([[], *(t["row"] for t in self._parts["found_legs"])]))
        rows, paid = rows.astype(np.int64), self._payments
        used = {"row": rows, "date": pa.array(paid.date[rows], _DATE), "id": paid.id[rows]}
        session.register("found_payments", pa.table(used))
        assembled = session.sql(_ASSEMBLED).to_arrow_table()
        for name in (*schemas, "found_payments"):
            session.unregister(name)
        return assembled

    def _keep(self, name: str, schema: pa.Schema, columns: list) -> None:
        arrays = [pa.array(c).cast(kind) for c, kind in zip(columns, schema.types, strict=True)]
        self._parts[name].append(pa.table(arrays, schema=schema))
