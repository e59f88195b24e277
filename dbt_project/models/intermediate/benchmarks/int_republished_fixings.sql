-- One row per day on which a panel is too small for its rule, and the last published rate is published again.
with final as (
    select * from {{ source('kept', 'fixings') }}
    where not restated
),

small_panels as (
    select
        days.name as benchmark,
        days.tenor,
        days.date,
        cast(days.day_inputs as integer) as day_inputs,
        benchmarks.rule as rule_used,
        benchmarks.decimals as decimals_used
    from {{ ref('int_fixing_days') }} as days
    inner join {{ source('settings', 'benchmarks') }} as benchmarks on days.benchmark = benchmarks.benchmark
    where benchmarks.republish and days.failure = 'too few contributors'
),

panel_days as (
    select
        benchmark,
        tenor,
        date,
        coalesce(final.rate, determined.rate) as rate,
        date - lag(date) over (partition by benchmark, tenor order by date) as days_since_last
    from small_panels
    full outer join {{ ref('int_determined_fixings') }} as determined using (benchmark, tenor, date)
    full outer join final using (benchmark, tenor, date)
    where benchmark in (select small.benchmark from small_panels as small)
),

-- A rate is not carried over a gap in the data, where the last one is not known.
stretches as (
    select
        *,
        count(*) filter (days_since_last > 7) over (partition by benchmark, tenor order by date) as stretch
    from panel_days
),

last_rates as (
    select
        benchmark,
        tenor,
        date,
        arg_max(rate, date) filter (rate is not null) over earlier as last_rate,
        max(date) filter (rate is not null) over earlier as republished_from
    from stretches
    window earlier as (
        partition by benchmark, tenor, stretch order by date rows between unbounded preceding and 1 preceding
    )
)

select
    small_panels.*,
    {{ rounded_mean(rate_units('last_rates.last_rate'), 1, 'small_panels.decimals_used') }} as rate,
    cast(last_rates.last_rate as double) as unrounded_rate,
    'republished' as method,
    true as complete,
    0 as contributors,
    0 as inputs,
    last_rates.republished_from
from small_panels
inner join last_rates using (benchmark, tenor, date)
anti join {{ ref('int_determined_fixings') }} using (benchmark, tenor, date)
where last_rates.last_rate is not null
