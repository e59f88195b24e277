-- One row per benchmark on loans or trades, tenor and day: which start days its sample spans.
-- A daily rule is a window of one day. So is nowa-2020, until a thin day adds the loans behind the
-- previous fixing: as those are carried again, its window then reaches back to the last normal day.
with totals as (
    select * from {{ ref('int_benchmark_day_totals') }}
),

days as (
    select
        totals.*,
        benchmarks.rule,
        benchmarks.tenors,
        benchmarks.kinds,
        benchmarks.min_volume,
        benchmarks.lag_days,
        benchmarks.max_lag_days,
        benchmarks.two_sided,
        benchmarks.rule = 'nowa-2020' and (
            least(totals.lenders, totals.borrowers) < benchmarks.min_contributors
            or totals.volume < greatest(benchmarks.min_volume, 0.01)
        ) as is_thin
    from totals
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on totals.benchmark = benchmarks.benchmark
    where totals.in_data
),

lags as (
    select
        *,
        unnest(range(lag_days, max_lag_days + 1)) as lag
    from days
    where rule = 'window' and volume_in_window < min_volume
),

sufficient_lags as (
    select
        lags.benchmark,
        lags.tenor,
        lags.day_number,
        min(lags.lag) as lag
    from lags
    inner join totals as before_first
        on
            lags.benchmark = before_first.benchmark
            and lags.tenor = before_first.tenor
            and lags.day_number - lags.lag - 1 = before_first.day_number
    inner join totals as last_day
        on
            lags.benchmark = last_day.benchmark
            and lags.tenor = last_day.tenor
            and lags.day_number + if(lags.two_sided, lags.lag, 0) = last_day.day_number
    where last_day.volume_so_far - before_first.volume_so_far >= lags.min_volume
    group by lags.benchmark, lags.tenor, lags.day_number
),

thin_runs as (
    select
        days.*,
        coalesce(sufficient_lags.lag, days.lag_days) as lag,
        coalesce(
            max(days.day_number) filter (not days.is_thin and not days.is_blind) over so_far,
            min(days.day_number) over so_far
        ) as last_normal_number
    from days
    left join sufficient_lags
        on
            days.benchmark = sufficient_lags.benchmark
            and days.tenor = sufficient_lags.tenor
            and days.day_number = sufficient_lags.day_number
    window so_far as (partition by days.benchmark, days.tenor order by days.day_number)
),

methods as (
    select
        *,
        case
            when lag > lag_days then 'widened'
            when is_blind or not is_thin then 'normal'
            when count(*) filter (is_thin and not is_blind) over thin_run <= 3 then 'contingency'
            else 'policy_rate'
        end as method
    from thin_runs
    window thin_run as (partition by benchmark, tenor, last_normal_number order by day_number)
),

windows as (
    select
        *,
        if(method = 'contingency', last_normal_number, day_number - lag) as first_number,
        day_number + if(two_sided, lag, 0) as last_number,
        -- A loan shows when it is repaid, and these kinds run for longer than one night.
        case
            when tenor != 'ON' then 0
            when list_contains(kinds, 'term') and len(tenors) = 1 then 250
            when list_contains(kinds, 'rollover') then 14
            else 0
        end as days_to_show
    from methods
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
    coalesce(last_day.unseen_so_far = before_first.unseen_so_far, false) as complete
from windows
left join totals as before_first
    on
        windows.benchmark = before_first.benchmark
        and windows.tenor = before_first.tenor
        and windows.first_number - 1 = before_first.day_number
left join totals as last_day
    on
        windows.benchmark = last_day.benchmark
        and windows.tenor = last_day.tenor
        and windows.last_number + windows.days_to_show = last_day.day_number
asof left join {{ ref('int_policy_rates') }} as policy on windows.date >= policy.date
