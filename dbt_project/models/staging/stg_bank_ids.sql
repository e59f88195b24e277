-- One row per id that has a successor or is a new id, with the bank's first id and the days of this one.
--
-- A successor that was in use earlier, or that several banks name, is no new id but a merger. Its ids stay
-- apart, since matching them as one would erase the loans that the banks made to each other.
-- Trades are not consulted, so that no loan depends on the reports that it is measured against.
with recursive dealings as (
    select
        date,
        bank
    from {{ source('raw', 'panel_reports') }}
    union all
    select
        date,
        bank
    from {{ source('raw', 'panel_quotes') }}
),

used_early as (
    select
        banks.bank,
        dealings.date
    from dealings
    inner join {{ source('raw', 'banks') }} as banks
        on dealings.bank = banks.successor and dealings.date < banks.successor_from
    union all
    select
        bank,
        date
    from {{ ref('stg_successor_payments') }}
),

successions as (
    select
        banks.bank,
        banks.successor,
        banks.successor_from,
        max(used_early.date) as successor_seen_on,
        count(used_early.date) > 0 or count(*) over (partition by banks.successor) > 1 as is_merged
    from {{ source('raw', 'banks') }} as banks
    left join used_early on banks.bank = used_early.bank
    where banks.successor is not null
    group by banks.bank, banks.successor, banks.successor_from
),

new_ids as (
    select * from successions
    where not is_merged
),

-- No id has two before it, so a chain that starts at a first id cannot come round again.
chains as (
    select
        successions.bank,
        successions.bank as first_id,
        date '0001-01-01' as first_date
    from successions
    anti join new_ids on successions.bank = new_ids.successor
    union all
    select
        new_ids.successor as bank,
        chains.first_id,
        new_ids.successor_from as first_date
    from chains
    inner join new_ids on chains.bank = new_ids.bank
)

select
    chains.bank,
    chains.first_id,
    chains.first_date,
    coalesce(successions.successor_from - 1, date '9999-12-31') as last_date,
    coalesce(successions.is_merged, false) as is_merged,
    successions.successor_seen_on
from chains
left join successions on chains.bank = successions.bank
