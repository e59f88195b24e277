{{ config(materialized='ephemeral') }}

-- One row per fixing and deal that started inside its window.
with starts as (
    select
        *,
        unnest(range(first_number, last_number + 1)) as start_number
    from {{ ref('int_deal_windows') }}
),

-- Decay counts from a window's youngest deal. The weights are the same, but those of a window
-- widened far back do not shrink to nothing before they are scaled.
youngest as (
    select
        starts.benchmark,
        starts.tenor,
        starts.date,
        min(abs(starts.day_number - starts.start_number)) as lag_days
    from starts
    inner join {{ ref('int_benchmark_day_totals') }} as totals
        on
            starts.benchmark = totals.benchmark
            and starts.tenor = totals.tenor
            and starts.start_number = totals.day_number
    where totals.volume > 0
    group by starts.benchmark, starts.tenor, starts.date
),

window_days as materialized (
    select
        starts.benchmark,
        starts.tenor,
        starts.date,
        starts.method,
        cast(starts.start_number as integer) as start_number,
        cast(abs(starts.day_number - starts.start_number) as integer) as lag_days,
        power(benchmarks.decay, greatest(abs(starts.day_number - starts.start_number) - youngest.lag_days, 0))
            as factor,
        cast(if(
            starts.method = 'contingency' and starts.start_number < starts.day_number,
            starts.policy_rate - earlier.policy_rate,
            0
        ) as decimal(18, 10)) as policy_change
    from starts
    inner join {{ source('settings', 'benchmarks') }} as benchmarks on starts.benchmark = benchmarks.benchmark
    left join youngest
        on starts.benchmark = youngest.benchmark and starts.tenor = youngest.tenor and starts.date = youngest.date
    left join {{ ref('int_deal_windows') }} as earlier
        on
            starts.benchmark = earlier.benchmark
            and starts.tenor = earlier.tenor
            and starts.start_number = earlier.day_number
)

select
    days.benchmark,
    days.tenor,
    days.date,
    deals.deal_id as input_id,
    deals.trade_date as input_date,
    deals.kind,
    coalesce(deals.lender, deals.borrower) as contributor,
    if(deals.lender is not null, deals.borrower, null) as counterparty,
    deals.principal as volume,
    if(days.policy_change != 0, cast(deals.rate + days.policy_change as decimal(18, 10)), deals.rate) as rate,
    days.policy_change,
    days.lag_days,
    case
        when days.factor = 1 then {{ volume_units('deals.principal') }}
        -- However old, a deal in the sample keeps some weight.
        else greatest(cast(cast(deals.principal as double) * 1e8 * days.factor as hugeint), 1)
    end as size,
    coalesce(deals.reason, if(days.method = 'policy_rate', 'the policy rate is used', null)) as reason,
    deals.file_id,
    deals.source_row
from {{ ref('int_benchmark_deals') }} as deals
inner join window_days as days
    on deals.benchmark = days.benchmark and deals.tenor = days.tenor and deals.start_number = days.start_number
-- Only the loans behind the previous fixing are carried, not those that it left out.
where days.method != 'contingency' or days.lag_days = 0 or deals.reason is null
