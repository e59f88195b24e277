-- One row per day, forwarding curve, start and fit. No period ends past the last quote of either curve.
with spreads as (
    select
        *,
        round(100 * (forward_rate - ois_forward_rate), 8) as spread_bp
    from {{ source('solved', 'curve_forwards') }}
)

select
    date,
    currency,
    index_tenor,
    case when start_months <= 12 then concat(start_months, 'M') else concat(start_months // 12, 'Y') end as start,
    fit,
    spread_bp,
    {{ five_day_mean('spread_bp', 'currency, index_tenor, start_months, fit') }} as spread_5d_bp,
    start_months,
    start_date,
    maturity_date,
    forward_rate,
    ois_forward_rate,
    interpolated
from spreads
order by currency, index_tenor, fit, date, start_months
