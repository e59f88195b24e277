"""Bringing a table up to date, one batch of due periods at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from roundlot.core.errors import RoundlotError
from roundlot.core.progress import within
from roundlot.core.sqltext import identifier, literal
from roundlot.pipeline.periods.declaration import Node, reading_of
from roundlot.pipeline.periods.signatures import (
    Hashes,
    built_signatures,
    read_inputs,
    stored_hashes,
)
from roundlot.store.day_hashes import STATE, hash_by_day

# Beyond this many stretches of due days, one pass over the days between them is cheaper.
_MOST_STRETCHES = 8


@dataclass(frozen=True)
class Batch:
    """What a model is run on."""

    first_date: date
    last_date: date
    narrowed: Mapping[str, str]
    """A subquery for the relation of each dated parent."""
    earlier: str | None
    """A subquery of the model's own rows before the batch, if it carries them and has any."""

    def narrow(self, sql: str) -> str:
        for relation, subquery in self.narrowed.items():
            sql = sql.replace(relation, subquery)
        return sql


Compute = Callable[[Batch], Any]
"""Gives a batch's rows: as SQL, or as a relation, an Arrow table or a frame."""


def build_by_period(
    connection: DuckDBPyConnection,
    model: Node,
    code: str,
    compute: Compute,
    batch_size: float,
    from_nothing: bool,
) -> None:
    """`batch_size` is in payments. Each batch is one transaction, so a kill loses that alone."""
    connection.execute(STATE)
    table = _Table(connection, model, code)
    built = {} if from_nothing else built_signatures(connection, model)
    bounds = list(zip(table.periods.first.tolist(), table.periods.last.tolist(), strict=True))

    def due() -> np.ndarray:
        now = table.signatures().tolist()
        return np.array([built.get(b) != each for b, each in zip(bounds, now, strict=True)], bool)

    waiting = due()
    # Its columns may change with its code, which leaves no period standing.
    replace = bool(waiting.all())
    if not replace and (gone := built.keys() - set(bounds)):
        with _transaction(connection):
            for first, last in gone:
                table.delete(first, last)
    if not bounds:
        with _transaction(connection):
            table.write(compute, slice(0, 0), replace=True)
    batch_size *= model.meta.get("batches_at_once", 1)
    while waiting.any():
        batch = _next_batch(waiting, table, batch_size)
        within(f"from {_date(bounds[batch.start][0])}")
        with _transaction(connection):
            table.write(compute, batch, replace)
        replace = False
        if table.carries:
            waiting = due()
        waiting[: batch.stop] = False


def _next_batch(waiting: np.ndarray, table: _Table, batch_size: float) -> slice:
    """Single days are built together, as many as fit. A longer period is built alone."""
    places = np.flatnonzero(waiting)
    start = stop = int(places[0])
    scattered = np.count_nonzero(np.diff(places) > 1) >= _MOST_STRETCHES
    single, size = table.periods.first == table.periods.last, 0
    while stop <= places[-1] and (waiting[stop] or scattered):
        size += table.inputs.sizes[stop]
        if stop > start and (size > batch_size or not (single[start] and single[stop])):
            break
        stop += 1
    return slice(start, stop)


class _Table:
    def __init__(self, connection: DuckDBPyConnection, model: Node, code: str) -> None:
        self._connection, self._model = connection, model
        self._reading = reading_of(model)
        self._column = str(model.dated_by)
        self._own = f"name = {literal(model.name)}"
        self.carries = bool(model.meta.get("carries"))
        self.inputs = read_inputs(connection, self._reading, code)
        self.periods = self.inputs.periods

    def signatures(self) -> Hashes:
        if not self.carries:
            return self.inputs.signatures
        own = stored_hashes(self._connection, self._model)
        earlier = own.hash_between(self.periods.reads_from, self.periods.first - 1)
        return self.inputs.signatures + earlier

    def delete(self, first: int, last: int) -> None:
        self._connection.execute(f"""
            delete from {self._model.relation} where {_between(self._column, first, last)};
            delete from state.day_hashes where {self._own} and {_between("date", first, last)};
            delete from state.periods where {self._own} and {_between("first_date", first, last)}
        """)

    def write(self, compute: Compute, batch: slice, replace: bool) -> None:
        """An empty batch makes the table with no rows."""
        execute, relation, periods = self._connection.execute, self._model.relation, self.periods
        first, last = _extent(periods.first[batch], periods.last[batch])
        reach = _extent(periods.reads_from[batch], periods.reads_to[batch])
        narrowed = {p.relation: _days_of(p, first, last) for p in self._reading.own_days}
        narrowed |= {p.relation: _days_of(p, *reach) for p in self._reading.reached}
        earlier = _days_of(self._model, reach[0], first - 1)
        carried = earlier if self.carries and not replace else None
        rows = compute(Batch(_date(first), _date(last), narrowed, carried))
        if not isinstance(rows, str):
            self._connection.register("batch_rows", rows)
            rows = "from batch_rows"
        rows = f"select * from (\n{rows}\n) where {_between(self._column, first, last)}"
        if replace:
            execute(f"delete from state.day_hashes where {self._own}")
            execute(f"delete from state.periods where {self._own}")
            execute(f"create or replace table {relation} as {rows}")
        else:
            self.delete(first, last)
            execute(f"insert into {relation} {rows}")
        self._connection.unregister("batch_rows")
        self._keep_hashes(batch, first, last)

    def _keep_hashes(self, batch: slice, first: int, last: int) -> None:
        name, periods = literal(self._model.name), self.periods
        hashes = hash_by_day(_days_of(self._model, first, last), self._column)
        written = self._connection.execute(
            f"insert into state.day_hashes select {name}, * from ({hashes}) returning date"
        ).fetchall()
        if batch.stop - batch.start > 1:
            known = set(map(_date, periods.first[batch].tolist()))
            if strays := [day for (day,) in written if day not in known]:
                raise RoundlotError(f"{self._model.name} has rows on {strays[0]}, in no period.")
        first_days, last_days = (
            d[batch].astype("datetime64[D]") for d in (periods.first, periods.last)
        )
        built = pa.table([first_days, last_days, self.signatures()[batch]], names=list("abc"))
        self._connection.from_arrow(built).select(f"{name}, *").insert_into("state.periods")


def _extent(first: np.ndarray, last: np.ndarray) -> tuple[int, int]:
    return (int(first.min()), int(last.max())) if len(first) else (1, 0)


def _date(day: int) -> date:
    return date(1970, 1, 1) + timedelta(day)


def _between(column: str, first: int, last: int) -> str:
    return f"{identifier(column)} between date '{_date(first)}' and date '{_date(last)}'"


def _days_of(node: Node, first: int, last: int) -> str:
    return f"(select * from {node.relation} where {_between(str(node.dated_by), first, last)})"


@contextmanager
def _transaction(connection: DuckDBPyConnection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        connection.rollback()
        raise
    connection.commit()
