-- One row per source, tenor, minimum size and business day, with the sums of the deals struck on it.
-- A source with no deal in any cell is not studied.
with sizes as (
    select distinct
        tenor,
        maturity_days,
        min_principal
    from {{ source('settings', 'window_study') }}
),

-- Deals struck on a closed day join those of the next business day.
totals as (
    select
        source,
        tenor,
        min_principal,
        sample_date,
        sum(deals) as deals,
        sum(volume) as volume,
        sum(squared_principals) as squared_principals,
        sum(weighted_rates) / sum(volume) as rate,
        sum(scatter) as scatter,
        sum(deals - 1) as degrees_of_freedom,
        sum(days_off_tenor) / sum(deals) as days_off_tenor
    from {{ ref('int_study_totals') }}
    group by source, tenor, min_principal, sample_date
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
    totals.scatter,
    totals.degrees_of_freedom,
    totals.days_off_tenor,
    coalesce(totals.deals, 0) as deals,
    coalesce(totals.volume, 0) as volume,
    coalesce(totals.squared_principals, 0) as squared_principals
from sizes
inner join {{ ref('int_covered_days') }} as days
    on
        days.calendar = 'market' and days.dated_by = 'trade'
        and sizes.tenor = days.tenor and sizes.maturity_days = days.maturity_days
left join totals
    on
        days.source = totals.source
        and days.tenor = totals.tenor
        and sizes.min_principal = totals.min_principal
        and days.date = totals.sample_date
where days.source in (select studied.source from totals as studied)
