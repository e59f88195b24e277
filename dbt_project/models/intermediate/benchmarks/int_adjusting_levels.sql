-- One row per benchmark with `adjust_by`, tenor and date on which its series has a usable value. Only the policy
-- rate holds for more than five business days. Past the end of another series, a newer value may still arrive.
-- No value holds over a gap in which the series moved by more than 10 bp: the deals of those days may have the
-- move in them already, and would get it twice.
with wanted as (
    select
        benchmarks.benchmark,
        benchmarks.calendar,
        tenors.tenor,
        {{ published_name("replace(benchmarks.adjust_by, '{tenor}', tenors.tenor)") }} as series
    from {{ source('settings', 'benchmarks') }} as benchmarks
    inner join {{ source('settings', 'benchmark_tenors') }} as tenors on benchmarks.benchmark = tenors.benchmark
    where benchmarks.adjust_by is not null
),

observations as (
    select
        wanted.benchmark,
        wanted.tenor,
        days.date,
        days.day_number,
        wanted.series = upper(market.policy_series) as is_policy,
        arg_min(series.value, series.series) as value,
        max(days.date) over (partition by wanted.benchmark, wanted.tenor) as last_date,
        lead(arg_min(series.value, series.series))
            over (partition by wanted.benchmark, wanted.tenor order by days.date) as next_value,
        lead(days.day_number) over (partition by wanted.benchmark, wanted.tenor order by days.date) as next_number
    from wanted
    inner join {{ ref('stg_series') }} as series on wanted.series = {{ published_name('series.series') }}
    inner join {{ ref('int_calendar_days') }} as days on wanted.calendar = days.calendar and series.date = days.date
    cross join {{ source('settings', 'market') }} as market
    group by wanted.benchmark, wanted.tenor, days.date, days.day_number, is_policy
),

days as (
    select
        wanted.benchmark,
        wanted.tenor,
        days.date,
        days.day_number
    from wanted
    inner join {{ ref('int_calendar_days') }} as days on wanted.calendar = days.calendar
)

select
    days.benchmark,
    days.tenor,
    days.date,
    cast(observations.value as decimal(18, 10)) as level,
    not observations.is_policy and days.date > observations.last_date as is_past_the_end
from days
asof inner join observations
    on days.benchmark = observations.benchmark and days.tenor = observations.tenor and days.date >= observations.date
where
    observations.is_policy
    or days.date = observations.date
    -- Closed days are no gap.
    or observations.next_number - observations.day_number <= 1
    or (
        days.day_number - observations.day_number <= 5
        and coalesce(abs(observations.next_value - observations.value) <= 0.1, true)
    )
