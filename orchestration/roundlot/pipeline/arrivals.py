"""Deliveries that are read by the rules, but hardly as they were meant."""

from collections.abc import Collection, Iterator, Sequence

from roundlot.core.checks import CheckOutcome, describe_failure
from roundlot.pipeline.raw.files import among
from roundlot.store.database import Warehouse
from roundlot.store.records import RunRecord, ledger_after

_DISAGREEING = """
select
    earlier.file_id, earlier.path, later.path, count(distinct (changes.date, row_key)),
    min(concat_ws(' ', changes.date, row_key, 'has', column_name, coalesce(old_value, 'empty'),
        'against', coalesce(new_value, 'empty')))
from audit.changed_values as changes
inner join audit.files as earlier on changes.old_file_id = earlier.file_id
inner join audit.files as later on changes.new_file_id = later.file_id
where earlier.status = 'current' and later.status = 'current'
    and earlier.ingested_at = later.ingested_at
group by all order by 2, 3
"""
_SEEN = """
create table if not exists state.repeated_days (
    date date, signature varchar, one_file varchar, other_file varchar, alike bigint
);
delete from state.repeated_days
where (date, signature) not in (select (date, signature) from raw.payment_sources);
select date::varchar, files > 1 from raw.payment_sources anti join state.repeated_days using (date)
order by date
"""
# A day is judged by 2,000 to 8,000 payments, drawn by amount so that equal ones stay together.
_SAMPLES = """
select (4 ** floor(log(4, greatest(payments / 2000, 1))))::bigint, list(date::varchar order by date)
from (select date from raw.payment_sources where {days})
left join (
    select value_date as date, count(*) as payments from raw.payments where {paid} group by all
) using (date)
group by all
"""
_DOUBLED = """
insert into state.repeated_days
with payments as (
    select value_date as date, file_id, count(*) as times
    from raw.payments where {paid} and hash(amount) % {step} = 0
    group by value_date, file_id, sender, receiver, amount
),
repeats as (
    select date, file_id, count(*) filter (times > 1) as alike from payments
    group by date, file_id having alike > 1 and 2 * alike > count(*)
)
select date, signature, file_id, file_id, null
from raw.payment_sources left join repeats using (date) where {days}
"""
_REPEATED = """
insert into state.repeated_days
with payments as (
    select value_date as date, file_id, sender, receiver, amount, count(*) as times,
        sum(count(*)) over (partition by value_date, file_id) as in_file
    from raw.payments where {paid} group by value_date, file_id, sender, receiver, amount
    qualify in_file > 1
),
repeats as (
    select date, one.file_id as one_file, other.file_id as other_file,
        sum(least(one.times, other.times)) as alike
    from payments as one inner join payments as other using (date, sender, receiver, amount)
    where one.file_id < other.file_id
    group by date, one.file_id, other.file_id
    having alike > 1 and 2 * alike > least(min(one.in_file), min(other.in_file))
)
select date, signature, one_file, other_file, alike
from raw.payment_sources inner join repeats using (date)
"""
# Each query opens every file, so the samples of many days are taken together.
_DAYS_SAMPLED, _DAYS_COMPARED = 500, 20


def doubts_about_arrivals(
    warehouse: Warehouse, history: Sequence[RunRecord]
) -> Iterator[CheckOutcome]:
    published = {version.file_id for version in ledger_after(history)}
    if cases := [
        f"{winner} counts and {loser} gives way, in {rows:,} row{'s' * (rows != 1)}: {example}"
        for file_id, loser, winner, rows, example in warehouse.rows(_DISAGREEING)
        if file_id not in published
    ]:
        detail = describe_failure(
            "These files arrived together and disagree, so the one whose name sorts last counts. "
            "If that is the wrong one, `roundlot withdraw` it.",
            *(cases, len(cases)),
        )
        yield CheckOutcome(
            "audit.files", "files_that_arrive_together_agree", False, "warning", detail
        )
    if cases := _repeated_days(warehouse):
        detail = describe_failure(
            "These payments seem to have come twice, under other ids, which doubles their loans. "
            "`roundlot withdraw` one of two files, or correct a file that has them twice.",
            *(cases, len(cases)),
        )
        yield CheckOutcome("raw.payments", "payments_come_once", False, "warning", detail)


def _on(days: Collection[str], query: str, **more: int) -> str:
    return query.format(paid=among("value_date", days), days=among("date", days), **more)


def _repeated_days(warehouse: Warehouse) -> list[str]:
    """Where most of one file's payments on a day have their like in another, or in itself."""
    unseen = warehouse.rows(_SEEN)
    for start in range(0, len(unseen), _DAYS_SAMPLED):
        days = dict(unseen[start : start + _DAYS_SAMPLED])
        with warehouse.transaction():
            for step, alike in warehouse.rows(_on(days, _SAMPLES)):
                warehouse.connection.execute(_on(alike, _DOUBLED, step=step))
            shared = [day for day, has_several_files in days.items() if has_several_files]
            for first in range(0, len(shared), _DAYS_COMPARED):
                warehouse.connection.execute(_on(shared[first : first + _DAYS_COMPARED], _REPEATED))
    found = warehouse.rows("""
        select date, least(one.path, other.path), greatest(one.path, other.path), alike
        from state.repeated_days
        inner join audit.files as one on one_file = one.file_id
        inner join audit.files as other on other_file = other.file_id
        order by date desc, 2, 3
    """)
    return [
        f"{day}: {one} and {other} have {alike:,} payments with the same banks and amounts"
        if alike
        else f"{day}: most payments in {one} come twice, with the same banks and amount"
        for day, one, other, alike in found
    ]
