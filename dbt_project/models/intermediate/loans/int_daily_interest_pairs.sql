-- One row per candidate for a rollover whose interest is paid daily.
--
-- A principal that came back and went out again on every day is one split after another. But a busy pair
-- passes a sum both ways on one day by chance, so two nights with other equal lots about them remain a
-- candidate, unless they are part of three such nights.
{{ config(materialized='view') }}

with standing as (
    select
        lender,
        borrower,
        principal,
        unnest([start_date, next_date]) as start_date
    from {{ ref('int_daily_interest_trips') }}
    where is_renewed and days_inside = 2
)

select
    trips.run,
    trips.kind,
    trips.pattern,
    trips.follows_policy,
    trips.interest,
    trips.rate,
    trips.day_basis,
    trips.legs,
    trips.maturity_date
from {{ ref('int_daily_interest_trips') }} as trips
anti join standing
    on
        if(trips.is_renewed, trips.start_date, null) = standing.start_date
        and trips.lender = standing.lender
        and trips.borrower = standing.borrower
        and trips.principal = standing.principal
where not trips.is_renewed or (trips.days_inside = 1 and not trips.has_no_spare_lot)
