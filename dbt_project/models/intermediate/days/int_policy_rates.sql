-- One row per business day from the first policy rate on. The rate holds until its next value.
with decisions as (
    select
        series.date,
        series.value
    from {{ ref('stg_series') }} as series
    inner join {{ source('settings', 'market') }} as market
        on series.series = market.policy_series
)

select
    business_days.date,
    cast(decisions.value as decimal(18, 10)) as policy_rate
from {{ source('settings', 'business_days') }} as business_days
asof inner join decisions on business_days.date >= decisions.date
