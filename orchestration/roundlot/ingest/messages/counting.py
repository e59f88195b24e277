"""From messages to the payments that count, for one file's messages or for several files'."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby, product
from pathlib import Path

from duckdb import DuckDBPyConnection

from roundlot.core.datasets import PAYMENTS
from roundlot.core.sqltext import literal
from roundlot.ingest.job import exactly
from roundlot.ingest.messages.grouping import Told
from roundlot.ingest.messages.message import BIC
from roundlot.ingest.messages.weighing import Paid, weigh
from roundlot.ingest.staging import Spool

BATCH_ROWS = 400_000
"""How many messages are sorted at a time, which bounds the memory."""
MISSING_PAGE, DOUBTFUL = "missing page", "doubtful rejection"
BANKS_DIFFER = "banks differ"

_PAID = {field.name: field.sql_type for field in PAYMENTS.fields} | {"file_id": "VARCHAR"}
_NOTED = {
    "date": "DATE",
    **dict.fromkeys(("payment_id", "outcome", "detail", "kind", "reference", "uetr"), "VARCHAR"),
    **{name: _PAID[name] for name in ("sender", "receiver", "amount", "currency", "file_id")},
}
_NOT_TEXT = ("arrival", "source_row", "targets")
_SOURCE = "case when role = 'instruction' then 1 when ends_with(account, 'DBIT') then 2 else 4 end"


@dataclass(frozen=True)
class Count:
    payments: str
    """A relation with the columns of stored payments."""
    notes: str | None
    """A relation with a row for each message that gave no payment of its own, or leaves a doubt."""


def count(
    connection: DuckDBPyConnection, messages: str, links: str, scratch: Path, days: str = "true"
) -> Count:
    """`days` is a condition on `day`. The result reads files in `scratch`."""
    placed = f"""(
        from (
            select told.* exclude (digest), coalesce(links.day, value_date) as day, targets,
                coalesce(links.digest, told.digest) as digest, links.message is not null as linked,
                role in ('instruction', 'booking') or targets is not null as weighed
            from {messages} as told left join {links} as links using (message)
        ) where {days}
    )"""
    [(others, pages, sources)] = connection.execute(f"""
        select bool_or(not weighed), bool_or(role = 'page'),
            bool_or(role = 'booking') and (
                bool_or(role = 'instruction')
                or bool_or(ends_with(account, 'DBIT')) and bool_or(ends_with(account, 'CRDT'))
            )
        from {placed}
    """).fetchall()
    crowds = scratch / "crowds.parquet"
    connection.execute(f"""
        copy (
            with told as not materialized (
                select *, hash(day, digest) as crowd from {placed} where weighed
            )
            select crowd, count(*) as size from told
            semi join (select crowd from told group by crowd having count(*) > 1) using (crowd)
            group by crowd
            having bool_or(role != 'instruction' or linked or contains(marks, 'copy'))
                or count(distinct reference) < size or count(distinct payment_id) < size
        ) to {literal(crowds)} (format parquet)
    """)
    crowded = f"read_parquet({exactly(crowds)})"
    with (
        closing(Spool(scratch / "paid.csv", list(_PAID))) as paid,
        closing(Spool(scratch / "noted.csv", list(_NOTED))) as noted,
    ):
        for _, group in groupby(_crowded(connection, placed, crowded), lambda told: told[:2]):
            for outcome in weigh(list(group)):
                told = outcome[0]
                origin = (told.source_row, told.source_part, told.day, outcome.payment_id)
                money = (told.amount, told.currency)
                if isinstance(outcome, Paid):
                    paid.add_texts(*origin, *outcome[2:5], *money, *outcome[5:], told.file_id)
                else:
                    said = (told.kind, told.reference, told.uetr, told.sender, told.receiver)
                    noted.add_texts(*origin, *outcome[2:], *said, *money, told.file_id)
    # There is nothing to weigh where a message is alone with its day, banks and amount, or among
    # instructions that each have a reference of their own.
    alone = f"(from {placed} anti join {crowded} on crowd = hash(day, digest) where weighed)"
    payments = [_typed(_PAID, alone)] + [_typed(_PAID, paid.sql)] * bool(paid.rows)
    notes = [noted.sql] * bool(noted.rows) + [_never_weighed(placed)] * bool(others)
    notes += [_missing_pages(placed)] * bool(pages)
    notes += [_banks_differ(placed)] * bool(sources and _may_differ(connection, placed))
    noted_rows = " union all ".join(_typed(_NOTED, rows) for rows in notes)
    return Count(f"({' union all '.join(payments)})", f"({noted_rows})" if notes else None)


def _typed(columns: dict[str, str], rows: str) -> str:
    typed = ", ".join(f"{name}::{kind} as {name}" for name, kind in columns.items())
    return f"select {typed}, source_row, source_part from {rows}"


def _crowded(connection: DuckDBPyConnection, placed: str, crowds: str) -> Iterator[Told]:
    [(rows,)] = connection.execute(f"select coalesce(sum(size), 0) from {crowds}").fetchall()
    columns = ", ".join(
        name if name in _NOT_TEXT else f"coalesce({name}::varchar, '')" for name in Told._fields
    )
    batches = -(-rows // BATCH_ROWS)
    for batch in range(batches):
        connection.execute(f"""
            select {columns} from {placed}
            semi join (from {crowds} where crowd % {batches} = {batch})
                on crowd = hash(day, digest)
            where weighed order by day, digest
        """)
        while found := connection.fetchmany(2048):
            yield from map(Told._make, found)


def _never_weighed(placed: str) -> str:
    return f"""(
        select * replace (
            coalesce(reference, other_reference, message_id) as reference,
            case
                when role = 'rejection' and linked then
                    'It shares a reference with a payment, but is not surely about it. That counts.'
                when role in ('rejection', 'confirmation') then
                    concat('No instruction has its references', ': ' || detail, '.')
                else detail
            end as detail
        ), day as date, case
            when role = 'rejection' and linked then '{DOUBTFUL}'
            when role in ('rejection', 'confirmation') then 'unmatched ' || role
            else role
        end as outcome
        from {placed} where not weighed and role != 'page' and not contains(marks, 'implied')
    )"""


def _may_differ(connection: DuckDBPyConnection, placed: str) -> bool:
    """Whether a day has one amount between other banks from another source. Most have not."""
    found = connection.execute(f"""
        select day from (
            select day, digest, unnest(list(distinct amount)) as amount,
                bit_or({_SOURCE}) as sources
            from {placed} where role in ('instruction', 'booking') group by day, digest
        )
        where sources < 6 group by day, amount having bit_and(sources) = 0 limit 1
    """)
    return bool(found.fetchall())


def _banks_differ(placed: str) -> str:
    """Entries that may tell of another source's payment, under other names for its banks.

    The two have the same day and amount, and nothing from the other's source beside them. They
    share a UETR or a reference. Or one is a debit and the other a credit, and the account of one
    belongs to a bank that the other names, so that it should show both. Or their names cannot be
    told apart: each bank has the same head office in both, or a BIC in one and another id in the
    other.
    """

    def keyed(compared: str) -> str:
        names = (
            [f"if({side}_is_bic, {side}[:8], {side})", f"({compared} {side}_is_bic)::varchar"]
            for side in ("sender", "receiver")
        )
        pairs = ", ".join(f"'n' || {one} || ' ' || {other}" for one, other in product(*names))
        return f"""(
            select *, unnest([
                'u' || uetr, 'f' || reference, 'e' || end_to_end, {pairs},
                if(source > 1, 's' || sender, null), if(source > 1, 'r' || receiver, null)
            ]) as shared
            from lone
        )"""

    return f"""(
        with told as not materialized (
            select *, {_SOURCE} as source
            from {placed} where role in ('instruction', 'booking')
        ), unmatched as (
            select day, digest, bit_or(source) as sources from told
            group by all having sources < 6
        ), lone as (
            select * exclude (targets), contains(marks, 'return') as back,
                regexp_full_match(sender, '{BIC}') as sender_is_bic,
                regexp_full_match(receiver, '{BIC}') as receiver_is_bic
            from told join unmatched using (day, digest)
        ), rivals as (
            select day, amount, currency, back, shared, sources, sender, receiver,
                min(uetr) as uetr, min(reference) as reference
            from {keyed("not")} where shared is not null group by all
        )
        select entry.* replace (
            concat(
                'It counts as ', entry.sender, ' to ', entry.receiver, ', but may be the payment ',
                'that another message gives as ', rival.sender, ' to ', rival.receiver, '.'
            ) as detail
        ), entry.day as date, '{BANKS_DIFFER}' as outcome
        from (from {keyed("")} where source > 1) as entry
        join rivals as rival using (day, amount, currency, back, shared)
        where entry.sources & rival.sources = 0 and entry.sources > rival.sources
            and entry.sender != rival.receiver and entry.receiver != rival.sender
            and (entry.uetr = rival.uetr) is not false
            and (entry.uetr = rival.uetr or entry.reference = rival.reference
                or entry.reference is null or rival.reference is null)
        qualify row_number() over (partition by message order by rival.sender, rival.receiver) = 1
    )"""


def _missing_pages(placed: str) -> str:
    """Pages are counted by account and day, since some systems give each page an id of its own."""
    return f"""(
        with pages as (
            select day, kind, account, page::hugeint as number,
                count(distinct coalesce(statement, '')) as copies,
                count(distinct coalesce(statement, '')) filter (marks != 'last') as continued,
                arg_min({{file_id: file_id, source_part: source_part, source_row: source_row}},
                    (arrival, source_part, source_row)) as origin
            from {placed} where role = 'page' group by day, kind, account, page
        ), gaps as (
            select *, unnest(list_filter([
                if(number > 1 and lag(number) over turn is distinct from number - 1,
                    'but not the page before it', null),
                if(continued > 0 and lead(number) over turn is null, 'but not its last page', null),
                if(lead(number) over turn = number + 1 and lead(copies) over turn < continued,
                    'but not the page after it', null)
            ], lambda gap: gap is not null)) as gap
            from pages window turn as (partition by day, kind, account order by number)
        )
        select day as date, kind, origin.*, '{MISSING_PAGE}' as outcome,
            concat('The statement of account ', account, ' has page ', number, ', ', gap, '.')
                as detail,
            null as payment_id, null as reference, null as uetr, null as sender, null as receiver,
            null as amount, null as currency
        from gaps
    )"""
