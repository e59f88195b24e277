-- One row per source of deals, calendar and business day, with what the source covers: the first and
-- last start, and the first and last day of dealing that is known. The days run well past the data on both
-- sides, so that every window finds both its ends.
with spans as (
    select
        'loans' as source,
        min(date) as first_date,
        max(date) as last_date,
        min(date) as known_from,
        max(date) as known_to
    from {{ ref('int_observed_days') }}
    union all
    select
        'trades' as source,
        min(start_date) as first_date,
        max(start_date) as last_date,
        min(trade_date) as known_from,
        max(trade_date) as known_to
    from {{ ref('stg_trades') }}
)

select
    spans.*,
    days.calendar,
    days.date,
    days.day_number,
    coalesce(observed.inferred, false) as inferred,
    coalesce(observed.payments, 0) > 0 as has_payments,
    -- A stretch of days is wholly in the payments feed if this count does not rise over it.
    sum(cast(market.date is not null and coalesce(observed.payments, 0) = 0 as integer))
        over (partition by spans.source, days.calendar order by days.date rows unbounded preceding) as days_missed
from spans
inner join {{ ref('int_calendar_days') }} as days
    on days.date between least(spans.first_date, spans.known_from) - 400 and spans.last_date + 800
left join {{ source('settings', 'business_days') }} as market on days.date = market.date
left join {{ ref('int_observed_days') }} as observed on days.date = observed.date
-- A day that is closed here counts if the market was open, so it is dropped after the count.
qualify days.is_open
