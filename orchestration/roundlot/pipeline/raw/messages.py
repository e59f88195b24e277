"""Weighing the payment messages of several files together, by the rule that reads one file.

Each file's own payments are stored as it gives them. Where all files together give others, its rows
go into audit.replaced_rows, and the payments that take their place into audit.merged_payments.

A new file has messages read again only within 54 days of its own: it bears on the days within
REACH_DAYS, and those need the messages within REACH_DAYS of them.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from roundlot.core.datasets import PAYMENTS
from roundlot.core.sqltext import literal, parquet_list
from roundlot.ingest.messages.counting import count
from roundlot.ingest.messages.linking import REACH_DAYS, link, with_keys
from roundlot.pipeline.raw.files import among, current, stored_rows
from roundlot.pipeline.raw.tables import MERGED_PAYMENTS
from roundlot.store.database import Warehouse
from roundlot.store.ledger import FileVersion

_LONGEST_SPAN = 120


def _shifted(day: str, days: int) -> str:
    return (date.fromisoformat(day) + timedelta(days)).isoformat()


def spans_around(days: Iterable[str]) -> Iterator[tuple[str, str]]:
    """The days on which news of these days has a bearing, as first and last days."""
    near = sorted({_shifted(d, n) for d in days for n in range(-REACH_DAYS, REACH_DAYS + 1)})
    start = 0
    for end, day in enumerate(near, 1):
        if end == len(near) or near[end] != _shifted(day, 1) or end - start == _LONGEST_SPAN:
            yield near[start], day
            start = end


class Span:
    """The messages that bear on a span of days, and the links between them."""

    def __init__(
        self, warehouse: Warehouse, files: Sequence[FileVersion], rows: str, scratch: Path
    ) -> None:
        self._warehouse, self._files, self._scratch = warehouse, files, scratch
        self._messages = with_keys(rows)
        self._links = link(warehouse.connection, self._messages, scratch)

    def link_signatures(self) -> dict[str, str]:
        """By day, what changes with the messages that links bring to it or take from it."""
        found = self._warehouse.rows(f"""
            select day::varchar, sum(content)::varchar from (
                select unnest([links.day, links.own_day]) as day, hash(hash(links)) as content
                from {self._links} as links
            ) where day is not null group by day
        """)
        return dict(found)

    def weigh(self, days: Collection[str]) -> None:
        """Fill the audit tables for these days, for which they must be empty."""
        warehouse, execute = self._warehouse, self._warehouse.connection.execute
        linked = f"select distinct own_day::varchar from {self._links} where {among('day', days)}"
        sources = {*days, *(day for (day,) in warehouse.rows(linked))}
        messages = f"(from {self._messages} where {among('value_date', sources)})"
        counted = count(
            warehouse.connection, messages, self._links, self._scratch, among("day", days)
        )
        files = [v for v in self._files if v.stored and not v.stored.days.keys().isdisjoint(days)]
        # A zip may hold tables beside its messages.
        own = f"""(
            from ({stored_rows(warehouse.folder, PAYMENTS, files)}) as paid
            semi join (select distinct file_id, source_part from {self._messages}) as parts
                on paid.file_id = parts.file_id
                and paid.source_part is not distinct from parts.source_part
            where {among("value_date", days)}
        )"""
        columns = ", ".join(MERGED_PAYMENTS.column_names)
        if counted.notes:
            execute(f"insert into audit.payment_messages by name from {counted.notes} order by all")
        execute(f"""
            create temporary table counted as select {columns} from {counted.payments};
            insert into audit.merged_payments from counted except from {own} order by all;
            insert into audit.replaced_rows
            select 'payments', gone.value_date, gone.payment_id, gone.file_id, gone.source_row,
                gone.amount, coalesce(counted.file_id, rejections.file_id)
            from (from {own} except from counted) as gone
            left join counted using (value_date, payment_id)
            left join (
                select date as value_date, payment_id, min(file_id) as file_id
                from audit.payment_messages where outcome = 'rejection' and {among("date", days)}
                group by all
            ) as rejections using (value_date, payment_id)
            order by all;
            drop table counted
        """)


@contextmanager
def messages_between(
    warehouse: Warehouse, versions: Sequence[FileVersion], first: str, last: str
) -> Iterator[Span | None]:
    """None if no current file has a message that bears on those days."""
    first, last = _shifted(first, -REACH_DAYS), _shifted(last, REACH_DAYS)
    files = {
        warehouse.folder.parquet / stored.messages: version
        for version in current(versions)
        if (stored := version.stored) and stored.messages
        if any(first <= day <= last for day in stored.message_days)
    }
    if not files:
        yield None
        return
    order = ", ".join(literal(version.file_id) for version in files.values())
    rows = f"""
        select *, enum_code(file_id::enum({order})) as arrival
        from read_parquet({parquet_list(list(files))})
        where value_date between '{first}' and '{last}'
    """
    with TemporaryDirectory(dir=warehouse.scratch) as scratch:
        yield Span(warehouse, list(files.values()), rows, Path(scratch))
