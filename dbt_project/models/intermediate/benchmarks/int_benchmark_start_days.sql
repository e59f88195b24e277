{{ config(materialized='ephemeral') }}

-- The start days of each benchmark on loans or trades. A deal that fits none of the tenors is
-- listed under the nearest, which is the one whose `nearest_from` and `nearest_to` enclose it.
select
    benchmarks.benchmark,
    benchmarks.lag_days,
    days.source,
    days.tenor,
    days.maturity_days,
    days.date,
    days.day_number,
    days.due_number,
    days.in_data,
    days.all_seen,
    coalesce((lag(days.due_number) over by_length + days.due_number) // 2 + 1, 0) as nearest_from,
    coalesce((lead(days.due_number) over by_length + days.due_number) // 2, 1000000) as nearest_to
from {{ source('settings', 'benchmarks') }} as benchmarks
inner join {{ source('settings', 'benchmark_tenors') }} as tenors
    on benchmarks.benchmark = tenors.benchmark
inner join {{ ref('int_start_days') }} as days
    on
        benchmarks.source = days.source
        and benchmarks.calendar = days.calendar
        and tenors.tenor = days.tenor
        and tenors.maturity_days = days.maturity_days
window by_length as (
    partition by benchmarks.benchmark, days.day_number order by days.due_number, days.tenor
)
