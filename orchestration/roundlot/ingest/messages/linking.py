"""Finding the messages that are about one payment although their banks, day or amount differ.

Messages are weighed in groups that agree on those. A link moves a message into another's group:

1. An entry that names one bank only loosely joins the message with its reference that names both.
   So do entries with one UETR that name the banks differently, if they can be of one leg only.
2. A rejection or a confirmation joins the instruction that it is about.
3. An instruction joins the entry with its UETR, or a later one with its reference, banks and
   amount, or moves to the day that its confirmation gives. A UETR holds even at another amount.
   A reference does not hold if it comes on a third day too, within LATE_DAYS of either.
4. Messages with one reference whose amounts differ by a charge join the entry that counts.
"""

from pathlib import Path

from duckdb import DuckDBPyConnection

from roundlot.core.sqltext import literal
from roundlot.ingest.job import exactly
from roundlot.ingest.messages.message import BIC, digest_sql

STATUS_DAYS = 10
"""How far from its payment's day a rejection or confirmation may be dated."""
LATE_DAYS = 7
"""How far from the day that it asked for an instruction may settle."""
MOST_CHARGED = 0.01
"""The share by which two amounts with one reference may differ, and be one payment's."""
MOVE_DAYS = STATUS_DAYS + LATE_DAYS
"""How far a link can take a message from its own day."""
REACH_DAYS = MOVE_DAYS + STATUS_DAYS
"""No message has a bearing on a day farther than this from its own."""

_NAMED_LOOSELY = """
with keyed as not materialized (
    select *, unnest([uetr, reference]) as shared from messages
    where role in ('instruction', 'booking')
)
select loose.message, min(sure.digest) as digest, min(sure.sender) as sender,
    min(sure.receiver) as receiver
from (from keyed where named != 'both') as loose
join (from keyed where named = 'both') as sure using (value_date, amount, shared)
where loose.currency is not distinct from sure.currency
    and (loose.uetr = sure.uetr) is not false
    and if(loose.named = 'sender', loose.sender = sure.sender, loose.receiver = sure.receiver)
group by loose.message, loose.digest
having min(sure.digest) = max(sure.digest) and min(sure.digest) != loose.digest
"""


def _surest(side: str) -> str:
    """The name that `weighing` gives the bank on that side."""
    rank = f"named not in ('both', '{side}'), not {side}_is_bic, role != 'instruction', {side}"
    return f"first({side} order by {rank})"


def _one_bank(side: str) -> str:
    """Whether those that are sure of that side give at most one BIC and one other id."""
    sure = f"named in ('both', '{side}')"
    return (
        f"count(distinct {side}[:8]) filter ({sure} and {side}_is_bic) < 2 "
        f"and count(distinct {side}) filter ({sure} and not {side}_is_bic) < 2"
    )


# A UETR stays with a payment from bank to bank, and with its return, so it is not enough alone.
_NAMED_OTHERWISE = f"""
with tracked as not materialized (
    select *, contains(marks, 'return') as back,
        regexp_full_match(sender, '{BIC}') as sender_is_bic,
        regexp_full_match(receiver, '{BIC}') as receiver_is_bic
    from messages where role in ('instruction', 'booking') and uetr is not null
), differing as (
    select value_date, uetr from tracked group by all having min(digest) != max(digest)
), legs as (
    select amount, currency, list({{message: message, digest: digest}}) as members,
        min(digest) filter (role = 'instruction') as instructed,
        coalesce(min(sender) filter (role = 'instruction'), {_surest("sender")}) as payer,
        coalesce(min(receiver) filter (role = 'instruction'), {_surest("receiver")}) as payee
    from tracked semi join differing using (value_date, uetr)
    group by value_date, uetr, back, amount, currency
    having min(digest) != max(digest) and count(distinct reference) < 2
        and count(distinct digest) filter (role = 'instruction') < 2
        and count(distinct (account, digest)) filter (ends_with(account, 'DBIT')) < 2
        and count(distinct (account, digest)) filter (ends_with(account, 'CRDT')) < 2
        and not list_has_any(list(sender), list(receiver))
        and {_one_bank("sender")} and {_one_bank("receiver")}
)
select told.message, joined as digest, payer as sender, payee as receiver
from (
    select *, unnest(members) as told,
        coalesce(instructed, {digest_sql("payer", "payee")}) as joined
    from legs
)
where told.digest != joined
"""

_RENAMED = """
select message, digest, sender, receiver
from (select *, 1 as turn from otherwise union all by name select *, 2 as turn from loosely)
qualify row_number() over (partition by message order by turn) = 1
"""

_ANSWERS = f"""
with statuses as (
    select *, coalesce(uetr, reference, other_reference, end_to_end) is null as for_all,
        unnest(case
            when coalesce(uetr, reference, other_reference) is not null
                then ['u' || uetr, 'r' || reference, 'r' || other_reference]
            when end_to_end is not null then ['e' || end_to_end]
            else ['m' || message_id]
        end || ['m' || if(starts_with(kind, 'MT'), message_id, null)]) as shared
    from messages where role in ('rejection', 'confirmation')
), sent as (
    select *, unnest([
        'u' || uetr, 'r' || reference, 'r' || other_reference, 'e' || end_to_end, 'm' || message_id
    ]) as shared
    from messages where role = 'instruction'
), near as (
    select distinct status.message, status.for_all,
        -- A time on the evening before is within the day that was asked for.
        if(contains(status.marks, 'timed') and status.effective_date < sent.value_date::varchar,
            null, status.effective_date) as effective_date,
        sent.message as target, sent.value_date, sent.digest, sent.payment_id, sent.uetr,
        sent.sender, sent.created_at,
        coalesce(status.uetr = sent.uetr, false) as same_uetr,
        starts_with(status.kind, 'MT') = starts_with(sent.kind, 'MT') as same_family,
        (status.uetr = sent.uetr) is not false
            and (status.reference in (sent.reference, coalesce(sent.other_reference, '')))
                is not false
            and (status.end_to_end = sent.end_to_end) is not false
            and (status.amount = sent.amount) is not false
            and (not same_family or status.other_reference = sent.other_reference) is not false
            and (not same_family or status.message_id = sent.message_id
                or (status.role = 'confirmation' and same_uetr)) is not false
            and (same_uetr or upper(status.addressee[:8]) in (sent.sender[:8], sent.receiver[:8]))
                is not false
            and (not contains(status.marks, 'dated') or status.value_date = sent.value_date)
            and not (contains(status.marks, 'implied') and contains(sent.marks, 'return'))
            as fits,
        row(
            upper(status.addressee[:8]) is distinct from sent.sender[:8],
            contains(status.marks, 'return') != contains(sent.marks, 'return'),
            coalesce(sent.created_at > status.created_at, false),
            abs(sent.value_date - status.value_date)
        ) as distance
    from statuses as status join sent using (shared)
    where abs(sent.value_date - status.value_date) <= {STATUS_DAYS}
), nearest as (
    select *, min(sender) over own = max(sender) over own as one_sender
    from (
        from near qualify rank() over (partition by message order by not fits, distance) = 1
    )
    window own as (partition by message)
    -- Of several attempts, it answers the last before it.
    qualify rank() over (own order by created_at desc nulls last) = 1
)
select * exclude (distance), fits and one_sender and (
    for_all or count(distinct (value_date, payment_id, uetr)) over (partition by message) = 1
) as certain
from nearest
"""

_MOVED = f"""
with renamed_too as not materialized (
    select messages.* replace (
        coalesce(renamed.digest, messages.digest) as digest,
        coalesce(renamed.sender, messages.sender) as sender,
        coalesce(renamed.receiver, messages.receiver) as receiver
    )
    from messages left join renamed using (message)
    where role in ('instruction', 'booking')
), told as not materialized (
    from renamed_too where uetr is not null
), one_sided as (
    select uetr, value_date, digest, sender, receiver, currency, min(role) as role,
        min(reference) as reference, list(message) as members
    from told group by uetr, value_date, digest, sender, receiver, currency
    having min(role) = max(role)
), booked as (
    select unnest(sent.members) as message, booked.value_date as day, booked.digest, 1 as turn,
        abs(booked.value_date - sent.value_date) as distance
    from (from one_sided where role = 'instruction') as sent
    join (from one_sided where role = 'booking') as booked using (uetr, sender, receiver, currency)
    where distance <= {LATE_DAYS} and (sent.reference = booked.reference) is not false
), referenced as not materialized (
    from renamed_too where reference is not null
), reference_days as (
    select digest, reference, value_date, min(role) as role, min(uetr) as uetr,
        min(end_to_end) as end_to_end, min(role) = max(role) as is_alone,
        list(message) as members
    from referenced semi join (
        select digest, reference from referenced
        group by all having min(value_date) != max(value_date)
    ) using (digest, reference)
    group by digest, reference, value_date
), late as (
    -- Some banks use a reference again and again, and then it shows nothing.
    select unnest(members) as message, next.day, digest, 2 as turn,
        next.day - value_date as distance
    from (
        select *, lag(value_date) over days as earlier, lead(value_date, 2) over days as later,
            lead({{day: value_date, role: role, is_alone: is_alone, uetr: uetr,
                end_to_end: end_to_end}}) over days as next
        from reference_days window days as (partition by digest, reference order by value_date)
    )
    where role = 'instruction' and is_alone and next.role = 'booking' and next.is_alone
        and distance <= {LATE_DAYS} and (uetr = next.uetr) is not false
        and (end_to_end = next.end_to_end) is not false
        and (value_date - earlier > {LATE_DAYS}) is not false
        and (later - next.day > {LATE_DAYS}) is not false
), shared as not materialized (
    select *, unnest(['u' || uetr, 'r' || reference]) as shared,
        if(role = 'instruction', role, right(account, 4)) as source
    from renamed_too
), net as (
    -- Charges that nobody shows. The entry that agrees with the instruction counts, else the debit.
    select unnest(members) as message, value_date as day, booked as digest, 0 as turn, 0 as distance
    from (
        select value_date, list(message) as members,
            case
                when list_contains(list(digest) filter (role = 'booking'),
                    min(digest) filter (role = 'instruction'))
                    then min(digest) filter (role = 'instruction')
                else arg_max(digest, source) filter (role = 'booking')
            end as booked
        from shared semi join (
            select value_date, shared from shared group by all having min(amount) != max(amount)
        ) using (value_date, shared)
        group by value_date, shared, sender, receiver, currency, contains(marks, 'return')
        having min(amount) != max(amount) and min(amount) >= max(amount) * {1 - MOST_CHARGED}
            and count(distinct source) = count(distinct (source, digest))
            and count(distinct uetr) < 2 and count(distinct reference) < 2
    )
), confirmed as (
    select target as message, try_cast(effective_date as date) as day, digest, 3 as turn,
        abs(day - value_date) as distance
    from (from answers where certain) as sent
    anti join (from messages where role = 'booking') as entry using (value_date, payment_id)
    where distance between 1 and {LATE_DAYS}
)
select message, day, digest
from (from net union all from booked union all from late union all from confirmed)
qualify row_number() over (partition by message order by turn, distance, day desc, digest) = 1
"""

# A link carries a hash of its message, so that it differs whenever what it brings to a day does.
_LINKS = """
select links.*, told.value_date as own_day, told.content from (
    select message, messages.value_date as day, renamed.digest, null::varchar[] as targets
    from renamed join messages using (message) anti join moved using (message)
    union all
    select message, day, digest, null from moved
    union all
    select answers.message, coalesce(moved.day, answers.value_date),
        coalesce(moved.digest, answers.digest), list(answers.target order by answers.target)
    from answers left join moved on moved.message = answers.target
    where answers.certain group by all
    union all
    select distinct message, null::date, null, null::varchar[] from answers where not certain
) as links
join (
    select message, value_date,
        hash(role, settled_at, sender, receiver, payment_id, created_at, marks, detail) as content
    from messages
) as told using (message)
"""


# Stands for any step that has nothing to do, as is usual in a small file.
_NO_ROWS = """(
    select '' as message, '' as digest, '' as sender, '' as receiver, '' as target,
        '' as payment_id, '' as effective_date, false as certain, null::varchar[] as targets,
        null::date as value_date, null::date as day, null::date as own_day
    where false
)"""


def with_keys(stored: str) -> str:
    """Stored messages, each with a name of its own and the digest of its banks and amount."""
    return f"""(
        select * replace (coalesce(marks, '') as marks), file_id || ':' || number as message,
            right(payment_id, 12) as digest
        from ({stored})
    )"""


def link(connection: DuckDBPyConnection, messages: str, scratch: Path) -> str:
    """A relation of message, own_day, day, digest and targets. A doubtful status has no day."""
    [(loose, booked, answered, may_move)] = connection.execute(f"""
        select bool_or(named != 'both'), bool_or(role = 'booking'),
            bool_or(role = 'instruction') and bool_or(role in ('rejection', 'confirmation')),
            bool_or(role = 'instruction') and bool_or(role = 'booking')
                and min(value_date) != max(value_date)
                or bool_or(effective_date is not null)
        from {messages}
    """).fetchall()
    # These searches are slow to plan, and most files give them nothing to find.
    [(differing,)] = connection.execute(f"""
        select count(*) from (
            select shared from (
                select digest, unnest([uetr, reference]) as shared from {messages}
                where {bool(booked)} and role in ('instruction', 'booking')
            ) where shared is not null group by shared having min(digest) != max(digest) limit 1
        )
    """).fetchall()
    steps = {
        "loosely": (_NAMED_LOOSELY, loose),
        "otherwise": (_NAMED_OTHERWISE, differing),
        "renamed": (_RENAMED, True),
        "answers": (_ANSWERS, answered),
        "moved": (_MOVED, may_move or differing),
        "links": (_LINKS, True),
    }
    known, found = f"messages as not materialized (from {messages})", 0
    for name, (query, needed) in steps.items():
        path, rows = scratch / f"{name}.parquet", _NO_ROWS
        if needed and (found or name not in ("renamed", "links")):
            copy = f"copy (with {known} from ({query})) to {literal(path)} (format parquet)"
            found += connection.execute(copy).fetchall()[0][0]
            rows = f"read_parquet({exactly(path)})"
        known += f", {name} as not materialized (from {rows})"
    return rows if found else f"(select message, own_day, day, digest, targets from {rows})"
