-- One row per source, tenor, minimum size and part of the month: whether deals struck just before a
-- reporting date are fewer, dearer or further off their tenor. What a term over that date costs is in turn_premia.
with study as (
    select
        max(month_end_days) as month_end_days,
        max(reference_lag) as lag_days,
        max(decay) as decay
    from {{ source('settings', 'window_study') }}
),

periods as (
    select
        days.*,
        case
            when
                max(days.day_number) over (partition by days.source, date_trunc('month', days.date))
                - days.day_number >= study.month_end_days
                then 'other'
            when month(days.date) % 3 = 0 then 'quarter_end'
            else 'month_end'
        end as period
    from {{ ref('int_study_days') }} as days
    cross join study
),

-- Ordinary days on both sides are the yardstick, so that a trend in rates is no effect.
compared as (
    select
        *,
        100 * (rate - avg(rate) filter (period = 'other') over nearby) as rate_effect_bp
    from periods
    window nearby as (
        partition by source, tenor, min_principal
        order by day_number rows between 10 preceding and 10 following exclude current row
    )
),

windows as (
    select window_days.*
    from {{ ref('window_days') }} as window_days
    inner join study on window_days.lag_days = study.lag_days and window_days.decay = study.decay
    where window_days.complete
)

select
    source,
    tenor,
    min_principal,
    compared.period,
    cast(count(*) as integer) as days,
    avg(compared.deals) as mean_deals,
    avg(compared.volume) as mean_volume,
    median(windows.noise) as median_noise,
    sum(compared.days_off_tenor * compared.deals) / sum(compared.deals) as mean_days_off_tenor,
    avg(compared.rate_effect_bp) as rate_effect_bp,
    stddev_samp(compared.rate_effect_bp) / sqrt(count(compared.rate_effect_bp)) as std_error_bp
from compared
left join windows using (source, tenor, min_principal, date)
where compared.in_data and compared.all_seen
group by source, tenor, min_principal, compared.period
order by source, tenor, min_principal, compared.period
