-- One row per chain of daily interest and round lot that could have started it, and whether it was renewed daily.
{{ config(
    materialized='incremental',
    meta={'batches': ['int_loan_days', 'date', 'roll_signature']},
    pre_hook="{{ forget_outdated('roll_signature') }}"
) }}

with due as (
    {{ unmatched_days('roll_signature') }}
),

-- The days on which a principal both came back and went out again.
renewals as (
    select
        lots.sender as lender,
        lots.receiver as borrower,
        lots.amount as principal,
        list(struct_pack(date := lots.value_date, lent := lots.equals, repaid := back.equals)) as days
    from {{ ref('int_ranked_lots') }} as lots
    inner join {{ ref('int_ranked_lots') }} as back
        on
            lots.value_date = back.value_date
            and lots.sender = back.receiver
            and lots.receiver = back.sender
            and lots.amount = back.amount
    where
        lots.place = 1
        and back.place = 1
        and lots.value_date >= (
            select min(paths.start_date) from {{ ref('int_roll_paths') }} as paths
            where paths.maturity_date in (select due.date from due)
        )
        and lots.value_date <= (select max(due.date) from due)
    group by lots.sender, lots.receiver, lots.amount
),

chains as (
    select
        chains.*,
        list_concat([chains.first_payment], chains.later_payments) as nightly,
        list_transform(nightly, lambda paid: if(paid.receiver = chains.lender, paid.amount, -paid.amount)) as amounts,
        ends.day_number - starts.day_number - 1 as days_inside,
        list_filter(coalesce(renewals.days, []), lambda day: day.date > starts.date and day.date < ends.date) as renewed
    from {{ ref('int_interest_chains') }} as chains
    inner join {{ ref('int_loan_days') }} as starts on chains.start_date = starts.date
    inner join {{ ref('int_loan_days') }} as ends on chains.repayment.value_date = ends.date
    left join renewals
        on
            chains.lender = renewals.lender
            and chains.borrower = renewals.borrower
            and chains.principal = renewals.principal
    where chains.signature in (select due.signature from due)
)

select
    chains.signature,
    chains.run,
    'rollover' as kind,
    'paid_daily' as pattern,
    chains.follows_policy,
    cast(chains.repayment.amount - chains.principal + list_sum(chains.amounts) as decimal(18, 2)) as interest,
    chains.rate,
    chains.day_basis,
    list_concat([{{ leg('lots') }}, chains.repayment], chains.nightly) as legs,
    -- Also in `legs`, but a long history is far quicker to search by these.
    chains.lender,
    chains.borrower,
    chains.principal,
    chains.start_date,
    chains.first_payment.value_date as next_date,
    chains.repayment.value_date as maturity_date,
    chains.days_inside,
    len(chains.renewed) = chains.days_inside as is_renewed,
    lots.equals = chains.renewed[1].lent and lots.equals = chains.renewed[1].repaid as has_no_spare_lot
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
{{ remember_days('due') }}
