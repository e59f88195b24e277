-- One row per fixing from deals and day in its sample: how that day's deals are weighed and moved.
-- depends_on: {{ ref('int_window_reaches') }}
with days as (
    select
        *,
        cast(unnest(range(first_number, last_number + 1)) as integer) as sample_number
    from {{ ref('int_deal_windows') }}
),

dealing_days as (
    select distinct
        benchmark,
        tenor,
        sample_number,
        true as has_deals
    from {{ ref('int_benchmark_day_totals') }}
),

-- Decay counts from a window's youngest deal. The weights are the same, but those of a window
-- widened far back do not shrink to nothing before they are scaled.
lags as (
    select
        days.*,
        cast(abs(days.day_number - days.sample_number) as integer) as lag_days,
        min(abs(days.day_number - days.sample_number)) filter (dealing_days.has_deals)
            over (partition by days.benchmark, days.tenor, days.date) as youngest_lag_days
    from days
    left join dealing_days using (benchmark, tenor, sample_number)
)

select
    lags.benchmark,
    lags.tenor,
    lags.date,
    lags.method,
    lags.sample_number,
    lags.lag_days,
    lags.level,
    benchmarks.adjust_by is not null as is_adjusted,
    power(benchmarks.decay, greatest(lags.lag_days - lags.youngest_lag_days, 0)) as decay_factor,
    cast(
        if(lags.method = 'contingency' and lags.lag_days > 0, lags.policy_rate - earlier.policy_rate, 0)
        as decimal(18, 10)
    ) as policy_change
from lags
inner join {{ source('settings', 'benchmarks') }} as benchmarks on lags.benchmark = benchmarks.benchmark
left join {{ ref('int_deal_windows') }} as earlier
    on lags.benchmark = earlier.benchmark and lags.tenor = earlier.tenor and lags.sample_number = earlier.day_number
