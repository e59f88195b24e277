-- One row per benchmark on loans or trades, tenor and day: which days its sample spans, and
-- whether all their deals can be seen. Under any rule but these two, it spans its own day.
with reaching_rules as (
    select * from {{ ref('int_nowa_2020_rule') }}
    union all
    select * from {{ ref('int_window_rule') }}
),

windows as (
    select
        benchmark,
        tenor,
        date,
        days.day_number,
        days.is_blind,
        coalesce(reaching_rules.method, 'normal') as method,
        coalesce(reaching_rules.first_number, days.day_number) as first_number,
        coalesce(reaching_rules.last_number, days.day_number) as last_number,
        -- A loan shows when it is repaid, and some kinds last longer than one night.
        if(days.tenor = 'ON', benchmarks.days_to_show, 0) as days_to_show,
        -- A night's balance may have been lent as long before.
        if(benchmarks.source = 'nights', benchmarks.days_to_show, 0) as days_lent
    from {{ ref('int_benchmark_days') }} as days
    inner join {{ source('settings', 'benchmarks') }} as benchmarks using (benchmark)
    left join reaching_rules using (benchmark, tenor, date)
    where days.in_data
)

select
    windows.benchmark,
    windows.tenor,
    windows.date,
    windows.day_number,
    windows.first_number,
    windows.last_number,
    windows.method,
    windows.is_blind,
    policy.policy_rate,
    levels.level,
    coalesce(levels.is_past_the_end, false) as awaits_level,
    coalesce(last_day.unseen_so_far = before_first.unseen_so_far, false) as complete
from windows
left join {{ ref('int_benchmark_days') }} as before_first
    on
        windows.benchmark = before_first.benchmark
        and windows.tenor = before_first.tenor
        and windows.first_number - windows.days_lent - 1 = before_first.day_number
left join {{ ref('int_benchmark_days') }} as last_day
    on
        windows.benchmark = last_day.benchmark
        and windows.tenor = last_day.tenor
        and windows.last_number + windows.days_to_show = last_day.day_number
left join {{ ref('int_adjusting_levels') }} as levels
    on windows.benchmark = levels.benchmark and windows.tenor = levels.tenor and windows.date = levels.date
asof left join {{ ref('int_policy_rates') }} as policy on windows.date >= policy.date
