-- The rule nowa-2020. One row per fixing, with the first day in its sample.
-- A day with too few lenders, too few borrowers or too little volume is thin. It adds the loans behind
-- the previous fixing; as those are carried again, its sample reaches back to the last normal day.
-- From the fourth thin day in a row the policy rate is used. A day that cannot be seen counts as neither.
with days as (
    select
        days.benchmark,
        days.tenor,
        days.date,
        days.day_number,
        days.is_blind,
        not days.is_blind and (
            least(days.lenders, days.borrowers) < benchmarks.min_contributors
            or days.volume < greatest(benchmarks.min_volume, 0.01)
        ) as is_thin
    from {{ ref('int_benchmark_days') }} as days
    inner join {{ source('settings', 'benchmarks') }} as benchmarks on days.benchmark = benchmarks.benchmark
    where benchmarks.rule = 'nowa-2020' and days.in_data
),

since_normal as (
    select
        *,
        coalesce(max(day_number) filter (not is_thin and not is_blind) over so_far, min(day_number) over so_far)
            as last_normal_number
    from days
    window so_far as (partition by benchmark, tenor order by day_number)
),

methods as (
    select
        *,
        case
            when not is_thin then 'normal'
            when count(*) filter (is_thin) over thin_stretch <= 3 then 'contingency'
            else 'policy_rate'
        end as method
    from since_normal
    window thin_stretch as (partition by benchmark, tenor, last_normal_number order by day_number)
)

select
    benchmark,
    tenor,
    date,
    method,
    if(method = 'contingency', last_normal_number, day_number) as first_number,
    day_number as last_number
from methods
