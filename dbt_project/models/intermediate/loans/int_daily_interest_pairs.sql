-- One row per chain of daily interest and round lot that could have started it.
{{ config(materialized='view') }}

-- If the principal came back and went out again on every day inside a chain, these are splits, one after another.
with renewals as (
    select
        lots.sender as lender,
        lots.receiver as borrower,
        lots.amount as principal,
        list(distinct lots.value_date) as dates
    from {{ ref('int_round_lots') }} as lots
    semi join {{ ref('int_round_lots') }} as back
        on
            lots.value_date = back.value_date
            and lots.sender = back.receiver
            and lots.receiver = back.sender
            and lots.amount = back.amount
    group by lots.sender, lots.receiver, lots.amount
),

chains as (
    select
        chains.*,
        list_concat([chains.first_payment], chains.later_payments) as nightly,
        list_transform(nightly, lambda paid: if(paid.receiver = chains.lender, paid.amount, -paid.amount)) as amounts
    from {{ ref('int_interest_chains') }} as chains
    inner join {{ ref('int_loan_days') }} as starts on chains.start_date = starts.date
    inner join {{ ref('int_loan_days') }} as ends on chains.repayment.value_date = ends.date
    left join renewals
        on chains.lender = renewals.lender and chains.borrower = renewals.borrower and chains.principal = renewals.principal
    where
        coalesce(len(list_filter(renewals.dates, lambda day: day > starts.date and day < ends.date)), 0)
        < ends.day_number - starts.day_number - 1
)

select
    chains.run,
    'rollover' as kind,
    'paid_daily' as pattern,
    chains.follows_policy,
    cast(chains.repayment.amount - chains.principal + list_sum(chains.amounts) as decimal(18, 2)) as interest,
    chains.rate,
    chains.day_basis,
    list_concat([{{ leg('lots') }}, chains.repayment], chains.nightly) as legs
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
