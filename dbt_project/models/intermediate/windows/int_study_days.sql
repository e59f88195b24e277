-- One row per source, tenor, minimum size and start day, with sums from which any window's
-- figures follow. A source with no deal in any cell is not studied.
with totals as (
    select
        source,
        tenor,
        min_principal,
        day_number,
        count(*) as deals,
        sum(principal) as volume,
        sum(power(principal, 2)) as squared_principals,
        sum(principal * rate) / sum(principal) as rate,
        var_samp(rate) as rate_variance,
        avg(days_off_tenor) as days_off_tenor
    from {{ ref('int_study_deals') }}
    group by source, tenor, min_principal, day_number
),

sizes as (
    select distinct
        tenor,
        maturity_days,
        min_principal
    from {{ source('settings', 'window_study') }}
)

select
    days.source,
    days.tenor,
    sizes.min_principal,
    days.date,
    days.day_number,
    days.in_data,
    days.all_seen,
    totals.rate,
    totals.rate_variance,
    totals.days_off_tenor,
    coalesce(totals.deals, 0) as deals,
    coalesce(totals.volume, 0) as volume,
    coalesce(totals.squared_principals, 0) as squared_principals
from sizes
inner join {{ ref('int_start_days') }} as days
    on days.calendar = 'market' and sizes.tenor = days.tenor and sizes.maturity_days = days.maturity_days
left join totals
    on
        days.source = totals.source
        and days.tenor = totals.tenor
        and sizes.min_principal = totals.min_principal
        and days.day_number = totals.day_number
where days.source in (select studied.source from totals as studied)
