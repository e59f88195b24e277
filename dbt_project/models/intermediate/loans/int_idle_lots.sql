-- One row per round lot that no loan with interest has used, on or just after a day on which zero
-- lies inside the band.
{{ config(materialized='view') }}

with nights as (
    select
        start_date,
        maturity_date
    from {{ ref('int_spans') }}
    where kind = 'zero_rate' and 0 between floor_ticks and ceiling_ticks
),

used as (
    select
        claims.value_date,
        claims.payment_id
    from {{ ref('int_claims') }} as claims
    anti join {{ ref('int_losers') }} as losers on claims.turn = losers.turn
    where claims.run = 0
)

select
    lots.*,
    days.day_number,
    lots.value_date in (select nights.start_date from nights) as may_start
from {{ ref('int_ranked_lots') }} as lots
inner join {{ ref('int_loan_days') }} as days on lots.value_date = days.date
anti join used on lots.value_date = used.value_date and lots.payment_id = used.payment_id
where
    lots.value_date in (select unnest([nights.start_date, nights.maturity_date]) from nights)
    and {{ are_independent('lots.sender', 'lots.receiver') }}
