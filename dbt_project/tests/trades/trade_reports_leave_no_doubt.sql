-- Trades may be missing, or count twice, because of these reports. Give each bank's LEI and name in the
-- banks. A revision must have its trade's id and reporter. A cancellation is final: book anew under another id.

{{ config(severity='warn', meta={'dagster': {'ref': {'name': 'trades'}}}) }}

{% set terms = 'trade_date, start_date, maturity_date, principal, rate' %}

with live as not materialized (
    select
        *,
        if(reporter = lender, borrower, lender) as counterparty
    from {{ ref('stg_trade_reports') }}
    where reason is null
),

alone as (
    select
        trade_date,
        trade_id,
        start_date,
        maturity_date,
        principal,
        rate,
        reporter,
        lender,
        borrower,
        counterparty is null or counterparty not in (select banks.bank from {{ ref('banks') }} as banks) as is_unknown
    from live
    where
        by_party and may_be_bank and paired_by is null
        and (counterparty is null or (select count(*) > 0 from {{ ref('banks') }}))
),

-- One side names the other, which names no known bank; or neither names any.
twins as (
    {% for bank in ('lender', 'borrower') -%}
        select
            vague.trade_date,
            vague.trade_id,
            vague.reporter,
            concat(twin.trade_id, ' of ', twin.reporter) as other
        from alone as vague
        inner join alone as twin using ({{ terms }}, {{ bank }})
        where vague.is_unknown and vague.reporter = vague.{{ bank }} and vague.reporter != twin.reporter
        union all
    {% endfor -%}
    select
        vague.trade_date,
        vague.trade_id,
        vague.reporter,
        concat(twin.trade_id, ' of ', twin.reporter) as other
    from alone as vague
    inner join alone as twin using ({{ terms }})
    where vague.borrower is null and twin.lender is null and vague.reporter != twin.reporter
    union all
    -- A revision that may have moved its trade to another day.
    select
        revised.trade_date,
        revised.trade_id,
        revised.reporter,
        concat(twin.trade_id, ' on ', twin.trade_date) as other
    from live as revised
    inner join live as twin on revised.trade_id = twin.trade_id and revised.reporter is not distinct from twin.reporter
    where
        not revised.was_new and twin.was_new and abs(revised.trade_date - twin.trade_date) < 32
        and (revised.principal = twin.principal or revised.maturity_date = twin.maturity_date)
        and revised.lender is not distinct from twin.lender and revised.borrower is not distinct from twin.borrower
    union all
    -- A list that came once without its reporters, and again with them.
    select
        twin.trade_date,
        twin.trade_id,
        twin.reporter,
        concat(listed.trade_id, ' with no reporter') as other
    from live as listed
    inner join live as twin using (trade_date, trade_id, principal)
    where listed.reporter is null and twin.reporter is not null
)

select concat(trade_date, ', trade ', trade_id, ' of ' || reporter, ': may repeat trade ', min(other)) as problem
from twins
group by trade_date, trade_id, reporter
union all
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
