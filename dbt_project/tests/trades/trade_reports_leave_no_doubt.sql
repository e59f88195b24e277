-- Trades may be missing, or count twice, because of these reports. Give each reporter's LEI in the column lei
-- of the banks. A cancellation must have its trade's id and reporter, and is final: book anew under another id.

{{ config(severity='warn', meta={'dagster': {'ref': {'name': 'trades'}}}) }}

select concat(trade_date, ', trade ', trade_id, ' of ' || reporter, ': ', doubt) as problem
from {{ ref('trades_left_out') }}
where doubt is not null
union all
select concat('No bank has the LEI ', reporter, ', which reports ', count(*), ' trades') as problem
from {{ ref('trades') }}
where
    {{ is_lei('reporter') }}
    and reporter not in (select banks.bank from {{ ref('banks') }} as banks)
    and (select count(*) > 0 from {{ ref('banks') }})
group by reporter
