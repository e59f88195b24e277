-- One row per source and hourly band. Each month counts once, as it does in the regression.
with bands as (
    select
        source,
        hour,
        round(avg(deviation_bp), 10) as deviation_bp,
        count(*) as months,
        sum(sum(compared_days)) over (partition by source) > 0 as compared,
        cast(sum(deals) as bigint) as deals
    from {{ ref('intraday_rates') }}
    group by source, hour
)

select
    source,
    hour,
    deviation_bp,
    deviation_bp - lag(deviation_bp) over so_far as step_bp,
    case
        when compared
            then
                (first_value(deviation_bp) over so_far - deviation_bp)
                / nullif(hour - first_value(hour) over so_far, 0)
    end as hourly_price_bp,
    months,
    deals
from bands
window so_far as (partition by source order by hour)
order by source, hour
