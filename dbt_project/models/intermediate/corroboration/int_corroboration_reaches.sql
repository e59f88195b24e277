-- One row per business day that has deals in its two-sided window, reaching over the days on which they were struck.
with struck as (
    select distinct
        trade_date,
        day_number
    from {{ ref('int_deal_gaps') }}
),

around as (
    select
        struck.trade_date,
        unnest(range(struck.day_number - rules.lag_days, struck.day_number + rules.lag_days + 1)) as day_number
    from struck
    cross join {{ source('settings', 'corroboration') }} as rules
)

select
    'two_sided' as reach,
    days.date as first_date,
    days.date as last_date,
    least(min(around.trade_date), days.date) as reads_from,
    greatest(max(around.trade_date), days.date) as reads_to
from around
inner join {{ source('settings', 'business_days') }} as days on around.day_number = days.day_number
group by days.date
