-- One row per round lot that came back on the next business day, and payment of its interest that day.
{{ config(
    materialized='incremental',
    meta={'batches': ['int_loan_days', 'date', 'roll_signature']},
    pre_hook="{{ forget_outdated('roll_signature') }}"
) }}

with due as (
    {{ unmatched_days('roll_signature') }}
),

interest as (
    select
        *,
        payment.value_date as maturity_date
    from {{ ref('int_night_interest') }}
    where signature in (select due.signature from due)
    qualify preference = min(preference) over (partition by run, lender, principal, payment)
),

-- Equal lots each way could be paired in very many ways, all with the same terms. Beyond 16 ways
-- they are paired in order, so that each lot appears and the rows do not multiply.
trips as (
    select
        lent.value_date as start_date,
        lent.sender as lender,
        lent.receiver as borrower,
        lent.amount as principal,
        {{ leg('lent') }} as start_leg,
        {{ leg('repaid') }} as repayment,
        lent.equals * repaid.equals as ways,
        ways / count(*) over (partition by lent.value_date, lent.sender, lent.receiver, lent.amount) as stands_for
    from {{ ref('int_ranked_lots') }} as lent
    inner join {{ ref('int_bands') }} as days on lent.value_date = days.date
    inner join due on days.next_date = due.date
    inner join {{ ref('int_ranked_lots') }} as repaid
        on
            days.next_date = repaid.value_date
            and lent.sender = repaid.receiver
            and lent.receiver = repaid.sender
            and lent.amount = repaid.amount
    where
        (lent.value_date, lent.sender, lent.receiver, lent.amount)
        in (select (interest.start_date, interest.lender, interest.borrower, interest.principal) from interest)
        and (ways <= 16 or (lent.place - repaid.place) % least(lent.equals, repaid.equals) = 0)
)

select
    interest.signature,
    interest.run,
    'split' as kind,
    'interest_apart' as pattern,
    false as follows_policy,
    interest.interest,
    interest.rate,
    interest.day_basis,
    [trips.start_leg, trips.repayment, interest.payment] as legs,
    interest.maturity_date,
    trips.stands_for
from interest
inner join trips
    on
        interest.start_date = trips.start_date
        and interest.lender = trips.lender
        and interest.borrower = trips.borrower
        and interest.principal = trips.principal
{{ remember_days('due') }}
