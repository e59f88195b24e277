-- One row per source and month. The steps between bands add up to the last band less the first.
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
order by source, month
