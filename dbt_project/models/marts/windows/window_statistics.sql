-- One row per cell of the window study and measure: the paper's table 2, for every cell.
with days as (
    select * from {{ ref('window_days') }}
    where complete
),

observations as (
    select
        source,
        tenor,
        lag_days,
        min_principal,
        decay,
        'noise' as measure,
        noise as value
    from days
    union all
    select
        source,
        tenor,
        lag_days,
        min_principal,
        decay,
        'deals' as measure,
        deals as value
    from days
),

summaries as (
    select
        source,
        tenor,
        lag_days,
        min_principal,
        decay,
        measure,
        count(value) as observations,
        avg(value) as mean,
        stddev_samp(value) as std_dev,
        quantile_cont(value, [0.1, 0.25, 0.5, 0.75, 0.9]) as percentiles
    from observations
    group by source, tenor, lag_days, min_principal, decay, measure
),

seen_days as (
    select
        source,
        tenor,
        min_principal,
        date as sample_date
    from {{ ref('int_study_days') }}
    where all_seen
),

-- Each deal counts once, so its size does not depend on the lag or the decay.
sizes as (
    select
        source,
        tenor,
        min_principal,
        'principal' as measure,
        count(*) as observations,
        avg(deals.principal) as mean,
        stddev_samp(deals.principal) as std_dev,
        quantile_cont(cast(deals.principal as double), [0.1, 0.25, 0.5, 0.75, 0.9]) as percentiles
    from {{ ref('int_study_deals') }} as deals
    semi join seen_days using (source, tenor, min_principal, sample_date)
    where deals.fits
    group by source, tenor, min_principal
),

measures as (
    select * from summaries
    union all by name
    select
        sizes.*,
        cells.lag_days,
        cells.decay
    from sizes
    inner join {{ source('settings', 'window_study') }} as cells
        on sizes.tenor = cells.tenor and sizes.min_principal = cells.min_principal
)

select
    source,
    tenor,
    lag_days,
    min_principal,
    decay,
    measure,
    observations,
    mean,
    std_dev,
    percentiles[1] as p10,
    percentiles[2] as p25,
    percentiles[3] as p50,
    percentiles[4] as p75,
    percentiles[5] as p90
from measures
order by source, min_principal, decay, tenor, lag_days, measure
