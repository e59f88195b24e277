-- The sampling window of Duffie, Skeie and Vickery. One row per fixing, with the days in its sample:
-- its own and the `lag_days` before it, and as many after it if it is two-sided. A window under
-- `min_volume` is widened a day at a time, if that reaches it within `max_lag_days`.
with days as (
    select
        days.benchmark,
        days.tenor,
        days.date,
        days.day_number,
        days.in_data,
        benchmarks.lag_days,
        benchmarks.max_lag_days,
        benchmarks.two_sided,
        benchmarks.min_volume,
        sum(days.volume) over (
            partition by days.benchmark, days.tenor order by days.day_number rows benchmarks.lag_days preceding
        ) as volume_back
    from {{ ref('int_benchmark_days') }} as days
    inner join {{ source('settings', 'benchmarks') }} as benchmarks on days.benchmark = benchmarks.benchmark
    where benchmarks.rule = 'window'
),

lags as (
    select
        *,
        unnest(range(lag_days, max_lag_days + 1)) as lag
    from days
    where in_data and volume_back < min_volume
),

sufficient_lags as (
    select
        lags.benchmark,
        lags.tenor,
        lags.date,
        min(lags.lag) as lag
    from lags
    inner join {{ ref('int_benchmark_days') }} as before_first
        on
            lags.benchmark = before_first.benchmark
            and lags.tenor = before_first.tenor
            and lags.day_number - lags.lag - 1 = before_first.day_number
    inner join {{ ref('int_benchmark_days') }} as last_day
        on
            lags.benchmark = last_day.benchmark
            and lags.tenor = last_day.tenor
            and lags.day_number + if(lags.two_sided, lags.lag, 0) = last_day.day_number
    where last_day.volume_so_far - before_first.volume_so_far >= lags.min_volume
    group by lags.benchmark, lags.tenor, lags.date
)

select
    benchmark,
    tenor,
    date,
    if(sufficient_lags.lag > days.lag_days, 'widened', 'normal') as method,
    days.day_number - coalesce(sufficient_lags.lag, days.lag_days) as first_number,
    days.day_number + if(days.two_sided, coalesce(sufficient_lags.lag, days.lag_days), 0) as last_number
from days
left join sufficient_lags using (benchmark, tenor, date)
where days.in_data
