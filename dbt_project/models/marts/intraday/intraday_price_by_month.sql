-- One row per source and month. The steps between bands add up to the last band less the first.
with by_bands as (
    select
        source,
        month,
        case
            when sum(compared_days) > 0
                then (arg_min(deviation_bp, hour) - arg_max(deviation_bp, hour)) / (max(hour) - min(hour))
        end as hourly_price_bp,
        min(hour) as first_hour,
        max(hour) as last_hour,
        cast(sum(deals) as bigint) as deals
    from {{ ref('intraday_rates') }}
    group by source, month
),

-- Where most deals have a time of repayment, the others are left out.
days as (
    select * from {{ ref('int_intraday_days') }}
    qualify has_repayment or sum(if(has_repayment, deals, -deals)) over (partition by source) < 0
),

-- Least squares on the hour of the deal, less the part of it that goes with the hour of repayment.
direct as (
    select
        source,
        cast(date_trunc('month', date) as date) as month,
        coalesce(sum(earlier_by_later) / nullif(sum(later_squared), 0), 0) as overlap,
        sum(earlier_squared) - overlap * sum(earlier_by_later) as variation,
        case
            when variation > 1e-9 * sum(earlier_squared)
                then (sum(earlier_by_rate) - overlap * sum(later_by_rate)) / variation
        end as price_bp
    from days
    group by source, date_trunc('month', date)
)

select
    source,
    month,
    by_bands.hourly_price_bp,
    by_bands.first_hour,
    by_bands.last_hour,
    by_bands.deals,
    round(direct.price_bp, 10) as direct_price_bp
from by_bands
left join direct using (source, month)
order by source, month
