"""Collecting what a search finds, and giving it to dbt with each payment written out."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection
from numpy.typing import NDArray

from roundlot.matching.habits import Floats, Ints
from roundlot.matching.learnt.conventions import Fit
from roundlot.matching.learnt.joins import NONE, Caps, ranks
from roundlot.matching.learnt.payments import Day, Finals, Payments

MOST_READINGS = 12

_DESCRIBED = """
select
    value_date, payment_id, settled_at, sender, receiver,
    nullif(originator, sender) as on_behalf_of, nullif(beneficiary, receiver) as for_account_of
from given_payments as paid
join found_payments on paid.value_date = date and hash(paid.payment_id) = id
order by row
"""
_ASSEMBLED = """
select *, null::varchar as cap, null::varchar as party, null::varchar as other_party from found
union all by name
select caps.* exclude (pair), pairs.payer as party, pairs.payee as other_party
from found_caps as caps join round_pairs as pairs using (pair)
"""
_DATE = pa.date32()
_FOUND = pa.schema(
    {
        **{"maturity_date": _DATE, "placebo": pa.int32()},
        **{"pattern": pa.string(), "key_position": pa.int32(), "rate": pa.float64()},
        **{"day_basis": pa.int32(), "rate_tick": pa.float64(), "is_rounded": pa.bool_()},
        **{"follows_policy": pa.bool_(), "leg_count": pa.int64(), "night_count": pa.int64()},
    }
)
_LEGS = pa.schema({"row": pa.int64(), "cents": pa.int64(), "is_outward": pa.bool_()})
_NIGHTS = pa.schema(
    {"date": _DATE, "days": pa.int32(), "principal": pa.int64(), "rate": pa.float64()}
)
_CAPS = pa.schema({"maturity_date": _DATE, "cap": pa.string(), "pair": pa.int64()})
_SCHEMAS = {"found": _FOUND, "legs": _LEGS, "nights": _NIGHTS, "caps": _CAPS}


@dataclass(frozen=True)
class Nights:
    """A row for each candidate, and a column for each night from its start. Later ones are 0."""

    principal: Ints
    rate: Floats


Findings = tuple[dict[tuple[str, int, str], list[pa.Table]], dict[int, Caps]]


class Found:
    """Threads may add to it at once, each for another day or pattern."""

    def __init__(self, payments: Payments) -> None:
        self._payments = payments
        self._parts: dict[tuple[str, int, str], list[pa.Table]] = defaultdict(list)
        self._caps = {day.date: Caps() for day in payments.days.values()}
        numbers = np.array(sorted(payments.days), np.int64)
        self._numbers = numbers
        self._dates = np.array([payments.days[n].date for n in numbers], np.int32)
        self._lengths = np.array([payments.days[n].days for n in numbers], np.int32)

    def caps(self, day: Day) -> Caps:
        return self._caps[day.date]

    def findings(self) -> Findings:
        return self._parts, self._caps

    def absorb(self, findings: Findings) -> None:
        """Those of another search of the same payments."""
        parts, caps = findings
        for key, tables in parts.items():
            self._parts[key] += tables
        for date, reached in caps.items():
            for cap, pairs in reached.pairs.items():
                self._caps[date].pairs[cap] |= pairs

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
        limit = f"{MOST_READINGS} readings of one payment are kept"
        self.caps(day).reached(limit, key.pair[order[beyond]])
        kept = order[place < MOST_READINGS]
        if not len(kept):
            return
        legs, key, fit = legs[kept], key[kept], fit[kept]
        keep = partial(self._keep, day.date, pattern)
        used, is_key = legs != NONE, legs == key.row[:, None]
        position = np.cumsum(used, axis=1)
        columns = [
            np.full(len(kept), day.date, np.int32),
            key.placebo,
            [pattern] * len(kept),
        ]
        columns += [position[is_key], fit.rate, fit.basis, fit.tick, fit.is_rounded]
        columns += [np.broadcast_to(follows_policy, len(order))[kept], position[:, -1]]
        counts = np.count_nonzero(nights.principal[kept], axis=1) if nights else 0 * kept
        keep("found", [*columns, counts])

        paid = self._payments
        cents = np.where(is_key, key.cents[:, None], paid.cents[legs])[used]
        outward = (paid.pair[legs] == paid.pair[legs[:, :1]])[used]
        keep("legs", [legs[used], cents, outward])
        if nights:
            principal, rate = nights.principal[kept], nights.rate[kept]
            owner, night = np.nonzero(principal)
            at = np.searchsorted(self._numbers, paid.day[legs[owner, 0]] + night)
            columns = [self._dates[at], self._lengths[at]]
            keep("nights", [*columns, principal[owner, night], rate[owner, night]])

    def table(self, session: DuckDBPyConnection) -> pa.Table:
        """A row for each candidate, and one with a `cap` for each day and pair that reached it."""
        reached = [
            (day, cap, pair)
            for day, caps in self._caps.items()
            for cap, pairs in sorted(caps.pairs.items())
            for pair in sorted(pairs)
        ]
        if reached:
            days, *rest = zip(*reached, strict=True)
            self._keep(0, "", "caps", [np.array(days, np.int32), *rest])
        found, legs, nights, caps = map(self._joined, _SCHEMAS)
        paid = self._described(session, legs["row"].to_numpy())
        nightly = nights.select(["date", "days"])
        nightly = nightly.append_column(
            "principal", _decimal(nights["principal"].to_numpy(), 18, 2)
        )
        rate = nights["rate"].to_numpy() * 1e6
        nightly = nightly.append_column("rate", _decimal(rate + np.sign(rate) / 2, 12, 6))
        paid = paid.add_column(5, "amount", _decimal(legs["cents"].to_numpy(), 18, 2))
        for name, count, values in (
            ("legs", "leg_count", paid.to_struct_array()),
            ("is_outward", "leg_count", legs["is_outward"]),
            ("nights", "night_count", nightly.to_struct_array()),
        ):
            found = found.append_column(name, _lists(found[count].to_numpy(), values))
        found = found.drop_columns(["leg_count", "night_count"])
        session.register("found", found).register("found_caps", caps)
        assembled = session.sql(_ASSEMBLED).to_arrow_table()
        session.unregister("found").unregister("found_caps")
        return assembled

    def _described(self, session: DuckDBPyConnection, rows: Ints) -> pa.Table:
        (rows, each), paid = np.unique(rows, return_inverse=True), self._payments
        used = {"row": rows, "date": pa.array(paid.date[rows], _DATE), "id": paid.id[rows]}
        session.register("found_payments", pa.table(used))
        described = session.sql(_DESCRIBED).to_arrow_table()
        session.unregister("found_payments")
        if len(described) != len(rows):
            raise ValueError("Two payments of one day have the same id.")
        return described.take(each)

    def _joined(self, name: str) -> pa.Table:
        parts = (part for key in sorted(self._parts) if key[0] == name for part in self._parts[key])
        return pa.concat_tables([_SCHEMAS[name].empty_table(), *parts]).combine_chunks()

    def _keep(self, date: int, pattern: str, name: str, columns: list) -> None:
        schema = _SCHEMAS[name]
        arrays = [pa.array(c).cast(kind) for c, kind in zip(columns, schema.types, strict=True)]
        self._parts[name, date, pattern].append(pa.table(arrays, schema=schema))


def _decimal(units: NDArray, digits: int, decimals: int) -> pa.Array:
    """Of whole numbers of the last decimal."""
    whole = pa.array(units.astype(np.int64)).cast(pa.decimal128(19, 0))
    return whole.view(pa.decimal128(digits, decimals))


def _lists(sizes: Ints, values: pa.ChunkedArray) -> pa.Array:
    """Each candidate's values, which come in order. One that has none has no list."""
    offsets = pa.array(np.concatenate([[0], np.cumsum(sizes)]), pa.int32())
    return pa.ListArray.from_arrays(offsets, values.combine_chunks(), mask=pa.array(sizes == 0))
