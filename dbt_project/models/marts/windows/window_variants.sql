-- One row per source, tenor, minimum size, maturity window and side: the window of the reference lag, without decay,
-- as it would be with another d of the paper's S(t, m; w, d), or reaching forward as well as back.
with cells as (
    select distinct
        tenor,
        min_principal,
        reference_lag as lag_days,
        maturity_days as usual_maturity_days,
        unnest(maturity_windows) as maturity_days
    from {{ source('settings', 'window_study') }}
),

totals as (
    select
        deals.source,
        tenor,
        min_principal,
        cells.maturity_days,
        deals.sample_date as date,
        count(*) as deals,
        sum(deals.principal) as volume,
        sum(power(deals.principal, 2)) as squared_principals
    from {{ ref('int_study_deals') }} as deals
    inner join cells using (tenor, min_principal)
    where abs(deals.days_off_tenor) <= cells.maturity_days
    group by deals.source, tenor, min_principal, cells.maturity_days, deals.sample_date
),

days as (
    select
        source,
        tenor,
        min_principal,
        maturity_days,
        cells.lag_days,
        covered.day_number,
        covered.in_data,
        covered.all_seen,
        sides.two_sided,
        totals.deals,
        totals.volume,
        totals.squared_principals,
        maturity_days = cells.usual_maturity_days and not sides.two_sided as is_usual,
        if(sides.two_sided, cells.lag_days, 0) as days_ahead
    from cells
    inner join {{ ref('int_covered_days') }} as covered using (tenor, maturity_days)
    left join totals using (source, tenor, min_principal, maturity_days, date)
    cross join (values (false), (true)) as sides (two_sided)
    where
        covered.calendar = 'market' and covered.dated_by = 'trade'
        and source in (select studied.source from totals as studied)
),

windows as (
    select
        *,
        coalesce(sum(deals) over span, 0) as window_deals,
        sqrt(sum(squared_principals) over span) / sum(volume) over span as noise,
        bool_and(all_seen) over span as complete
    from days
    window span as (
        partition by source, tenor, min_principal, maturity_days, two_sided
        order by day_number rows between lag_days preceding and days_ahead following
    )
),

medians as (
    select
        source,
        tenor,
        min_principal,
        maturity_days,
        two_sided,
        lag_days,
        is_usual,
        cast(count(*) filter (complete) as integer) as days,
        avg(window_deals) filter (complete) as mean_deals,
        avg(cast(window_deals = 0 as integer)) filter (complete) as share_empty,
        median(noise) filter (complete) as median_noise
    from windows
    where in_data
    group by source, tenor, min_principal, maturity_days, two_sided, lag_days, is_usual
)

select
    source,
    tenor,
    min_principal,
    maturity_days,
    two_sided,
    lag_days,
    days,
    mean_deals,
    share_empty,
    median_noise,
    median_noise / max(median_noise) filter (is_usual) over (partition by source, tenor, min_principal)
        as relative_noise
from medians
order by source, min_principal, tenor, two_sided, maturity_days
