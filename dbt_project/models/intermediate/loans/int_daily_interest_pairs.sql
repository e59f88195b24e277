-- One row per candidate for a rollover whose interest is paid daily.
--
-- A principal that came back and went out again on every day is one split after another. But a busy pair
-- passes a sum both ways on one day by chance, so two nights with other equal lots about them remain a
-- candidate, unless they are part of three such nights.
{{ config(materialized='view') }}

with standing as (
    select
        legs[1].sender as lender,
        legs[1].receiver as borrower,
        legs[1].amount as principal,
        unnest([legs[1].value_date, legs[3].value_date]) as start_date
    from {{ ref('int_daily_interest_trips') }}
    where is_renewed and days_inside = 2
)

select trips.* exclude (signature, days_inside, is_renewed, has_no_spare_lot)
from {{ ref('int_daily_interest_trips') }} as trips
anti join standing
    on
        if(trips.is_renewed, trips.legs[1].value_date, null) = standing.start_date
        and trips.legs[1].sender = standing.lender
        and trips.legs[1].receiver = standing.borrower
        and trips.legs[1].amount = standing.principal
where not trips.is_renewed or (trips.days_inside = 1 and not trips.has_no_spare_lot)
