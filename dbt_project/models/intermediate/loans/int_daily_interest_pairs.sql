-- One row per chain of daily interest and round lot that could have started it.
{{ config(materialized='view') }}

with chains as (
    select
        *,
        list_concat([first_payment], later_payments) as payments,
        list_transform(payments, lambda paid: case when paid.receiver = lender then paid.amount else -paid.amount end)
            as amounts
    from {{ ref('int_interest_chains') }}
)

select
    chains.run,
    'rollover' as kind,
    'paid_daily' as pattern,
    chains.follows_policy,
    cast(chains.repayment.amount - chains.principal + list_sum(chains.amounts) as decimal(18, 2)) as interest,
    chains.rate,
    chains.day_basis,
    list_concat([{{ leg('lots') }}, chains.repayment], chains.payments) as legs
from chains
inner join {{ ref('int_ranked_lots') }} as lots
    on
        chains.start_date = lots.value_date
        and chains.lender = lots.sender
        and chains.borrower = lots.receiver
        and chains.principal = lots.amount
where lots.place - chains.copy in (0, 1)
qualify
    row_number() over (
        partition by
            chains.run, lots.value_date, lots.payment_id, chains.first_payment.payment_id,
            chains.repayment.value_date, chains.repayment.payment_id, chains.amounts
        order by chains.preference, chains.follows_policy
    ) = 1
