{{ config(materialized='ephemeral') }}

-- One row per fixing and deal that started inside its window.
with window_days as (
    select *, unnest(range(first_number, last_number + 1)) as start_number
    from {{ ref('int_deal_windows') }}
),

sampled as (
    select
        window_days.date,
        window_days.method,
        deals.*,
        abs(window_days.day_number - deals.start_number) as lag_days,
        case
            when window_days.method = 'contingency' and deals.start_number < window_days.day_number
                then window_days.policy_rate - policy_then.policy_rate
            else 0
        end as policy_change
    from window_days
    left join {{ ref('int_deal_windows') }} as policy_then
        on
            window_days.benchmark = policy_then.benchmark
            and window_days.tenor = policy_then.tenor
            and window_days.start_number = policy_then.day_number
    inner join {{ ref('int_benchmark_deals') }} as deals
        on
            window_days.benchmark = deals.benchmark
            and window_days.tenor = deals.tenor
            and window_days.start_number = deals.start_number
)

select
    sampled.benchmark,
    sampled.tenor,
    sampled.date,
    sampled.deal_id as input_id,
    sampled.trade_date as input_date,
    sampled.kind,
    coalesce(sampled.lender, sampled.borrower) as contributor,
    if(sampled.lender is not null, sampled.borrower, null) as counterparty,
    sampled.principal as volume,
    cast(sampled.rate + coalesce(sampled.policy_change, 0) as decimal(18, 10)) as rate,
    cast(sampled.policy_change as decimal(18, 10)) as policy_change,
    cast(sampled.lag_days as integer) as lag_days,
    case
        when benchmarks.decay = 1 then {{ volume_units('sampled.principal') }}
        -- However old, a deal keeps some weight: it may be the only one.
        else cast(
            ceil(sampled.principal * 1e8 * power(benchmarks.decay, sampled.lag_days)) as hugeint
        )
    end as size,
    coalesce(
        sampled.reason, if(sampled.method = 'policy_rate', 'the policy rate is used', null)
    ) as reason,
    sampled.file_id,
    sampled.source_row
from sampled
inner join {{ source('settings', 'benchmarks') }} as benchmarks
    on sampled.benchmark = benchmarks.benchmark
-- Only the loans behind the previous fixing are carried, not those that it left out.
where sampled.method != 'contingency' or sampled.lag_days = 0 or sampled.reason is null
