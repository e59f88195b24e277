-- One row per round lot that came back on the next business day, and payment of its interest that day.
{{ config(materialized='view') }}

select
    interest.run,
    'split' as kind,
    'interest_apart' as pattern,
    false as follows_policy,
    interest.interest,
    interest.rate,
    interest.day_basis,
    [{{ leg('lent') }}, {{ leg('repaid') }}, interest.payment] as legs
from {{ ref('int_night_interest') }} as interest
inner join {{ ref('int_round_lots') }} as lent
    on
        interest.start_date = lent.value_date
        and interest.lender = lent.sender
        and interest.borrower = lent.receiver
        and interest.principal = lent.amount
inner join {{ ref('int_round_lots') }} as repaid
    on
        interest.payment.value_date = repaid.value_date
        and interest.lender = repaid.receiver
        and interest.borrower = repaid.sender
        and interest.principal = repaid.amount
qualify interest.preference = min(interest.preference) over (partition by interest.run, legs)
