-- One row per day on which the panel's inferred and reported lending can be compared.
with totals as (
    select
        date,
        sum(inferred_volume) as inferred_volume,
        sum(reported_volume) as reported_volume,
        max(market_volume) as market_volume,
        sum(cast(inferred_volume as decimal(38, 2)) * inferred_rate) / nullif(sum(inferred_volume), 0) as inferred_rate,
        sum(cast(reported_volume as decimal(38, 2)) * reported_rate) / nullif(sum(reported_volume), 0) as reported_rate
    from {{ ref('reliability_days') }}
    group by date
),

rounded as (
    select
        date,
        inferred_volume,
        reported_volume,
        market_volume,
        -- Rounding takes off the float's noise, which would decide on which side of an edge a gap falls.
        cast(round(inferred_rate, 10) as decimal(28, 10)) as inferred_rate,
        cast(round(reported_rate, 10) as decimal(28, 10)) as reported_rate
    from totals
)

select
    rounded.date,
    rounded.inferred_volume,
    rounded.reported_volume,
    rounded.inferred_rate,
    rounded.reported_rate,
    (rounded.inferred_rate - rounded.reported_rate) * 100 as rate_gap_bp,
    rounded.reported_volume > 0 and (reference.benchmark is null or fixings.date is not null) as normal,
    rounded.market_volume,
    rounded.inferred_volume / nullif(rounded.market_volume, 0) as share_panel
from rounded
cross join {{ source('settings', 'reliability') }} as reference
left join {{ ref('int_fixings') }} as fixings
    on reference.benchmark = fixings.benchmark and rounded.date = fixings.date and fixings.method = 'normal'
order by rounded.date
