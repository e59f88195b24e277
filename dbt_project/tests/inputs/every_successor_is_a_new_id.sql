-- These successors are no new ids, so a loan that was open on that day and is repaid under the successor is not found.
-- For a new id, correct successor_from. For a merger, use group, group_from and panel_to, and leave successor empty.

{{ config(severity='warn', meta={'dagster': {'ref': {'name': 'banks'}}}) }}

select
    concat(
        banks.bank, ' to ', banks.successor, ' from ', banks.successor_from, ': ',
        coalesce('it was in use on ' || ids.successor_seen_on, 'other banks name it too')
    ) as problem
from {{ ref('banks') }} as banks
inner join {{ ref('stg_bank_ids') }} as ids on banks.bank = ids.bank
where ids.is_merged
union all
select
    concat(
        banks.bank, ' to ', banks.successor, ' from ', banks.successor_from, ': it has a trade on ',
        max(trades.trade_date), ', yet is taken as a new id, which is on no panel before its day'
    ) as problem
from {{ ref('banks') }} as banks
inner join {{ ref('stg_bank_ids') }} as ids on banks.bank = ids.bank
inner join {{ source('raw', 'trades') }} as trades
    on banks.successor in (trades.lender, trades.borrower) and banks.successor_from > trades.trade_date
where not ids.is_merged
group by banks.bank, banks.successor, banks.successor_from
