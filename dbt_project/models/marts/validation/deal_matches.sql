-- One row per reported trade, and per inferred loan that the reports cover: its match on the other side,
-- or the likely cause of its having none. The causes are those that Akram and Christophersen discuss.
{% set terms = 'start_date, maturity_date, principal, round(rate, 4)' %}
{% set owners = 'lending_owner, borrowing_owner, start_date' %}

with unmatched as (
    select deals.* from {{ ref('int_compared_deals') }} as deals
    anti join {{ ref('int_deal_matches') }} as matches on deals.id = matches.id
    where deals.left_out is distinct from 'not a deposit'
),

-- A correspondent's payment shows the correspondent where the report names its customer.
near_misses as (
    {{ pair_off('unmatched', [
        {'name': 'other terms', 'same': owners ~ ', maturity_date, principal', 'order': 'rate'},
        {'name': 'for a customer', 'same': 'lending_owner, ' ~ terms},
        {'name': 'for a customer', 'same': 'borrowing_owner, ' ~ terms},
        {'name': 'other terms', 'same': owners ~ ', principal', 'order': 'maturity_date'},
    ]) }}
),

nearest as (
    select
        id,
        paired_by as cause,
        cast(sum(id) over (partition by pair_id) - id as bigint) as other_id
    from near_misses
),

unused_reports as (
    select
        loans.id,
        bool_or(not reports.cancelled) as floating
    from unmatched as loans
    inner join {{ ref('stg_trade_reports') }} as reports using (lender, borrower, start_date, principal)
    where
        loans.side = 'inferred' and loans.left_out is null
        and (reports.reason = 'floating rate' or (reports.cancelled and abs(reports.rate - loans.rate) < 0.005))
    group by loans.id
),

judged as (
    select
        deals.*,
        matches.id is not null as matched,
        matches.matched_by,
        coalesce(matches.other_id, nearest.other_id) as other_id,
        -- A loan that a trade confirms is covered by that trade's report.
        case
            when deals.side = 'inferred' and matched then null
            when unused_reports.floating then 'floating rate'
            else deals.left_out
        end as not_compared,
        case
            when matched or not_compared is not null then null
            when nearest.cause is not null then nearest.cause
            when paid_trades.id is not null then 'paid but not inferred'
            when deals.side = 'reported' and (deals.principal % rules.lot != 0 or deals.principal < rules.min_principal)
                then 'odd amount'
            when deals.side = 'reported' then 'settled elsewhere'
            when deals.for_customer and coalesce(deals.confidence, 1) >= 0.5 then 'for a customer'
            when unused_reports.id is not null then 'report cancelled'
            when coalesce(deals.confidence, 0) < 0.5 then 'false match'
            else 'unreported'
        end as cause
    from {{ ref('int_compared_deals') }} as deals
    cross join {{ source('settings', 'overnight') }} as rules
    left join {{ ref('int_deal_matches') }} as matches on deals.id = matches.id
    left join nearest on deals.id = nearest.id
    left join {{ ref('int_paid_trades') }} as paid_trades on deals.id = paid_trades.id
    left join unused_reports on deals.id = unused_reports.id
)

select
    judged.side,
    judged.deal_id,
    if(judged.side = 'reported', judged.trade_date, null) as trade_date,
    judged.kind,
    coalesce(judged.lender, if(judged.matched, others.lender, null)) as lender,
    coalesce(judged.borrower, if(judged.matched, others.borrower, null)) as borrower,
    judged.start_date,
    judged.maturity_date,
    judged.principal,
    judged.rate,
    judged.confidence,
    judged.for_customer,
    judged.not_compared,
    judged.matched,
    judged.matched_by,
    judged.cause,
    others.deal_id as other_deal_id,
    judged.file_id,
    judged.source_row
from judged
left join {{ ref('int_compared_deals') }} as others on judged.other_id = others.id
where judged.not_compared is distinct from 'outside the reports'
order by judged.start_date, judged.id
