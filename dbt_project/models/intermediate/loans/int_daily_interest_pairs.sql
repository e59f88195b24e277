-- One row per round lot whose interest was paid on every business day until it came back. The last
-- night's interest may come with the principal. Run 0 is the real payments.
{{ config(
    materialized='incremental',
    incremental_strategy='append',
    pre_hook="{{ forget_outdated('roll_signature') }}"
) }}

with due as (
    {{ unmatched_days('roll_signature') }}
),

paths as (
    select
        paths.*,
        due.signature
    from {{ ref('int_roll_paths') }} as paths
    inner join due on paths.maturity_date = due.date
),

-- Most first payments are accidents. The second night rules them out before all others are looked for.
second_nights as materialized (
    select
        firsts.*,
        row_number() over () as chain,
        night.next_date as due_date,
        today.policy_rate != starts.policy_rate as policy_moved,
        cast(firsts.principal as double) * firsts.rate * (night.next_date - night.date) / 100 / firsts.day_basis as owed
    from {{ ref('int_night_interest') }} as firsts
    inner join {{ ref('observed_days') }} as night on firsts.payment.value_date = night.date
    inner join {{ ref('int_loan_days') }} as today on firsts.payment.value_date = today.date
    inner join {{ ref('int_loan_days') }} as starts on firsts.start_date = starts.date
    where firsts.start_date in (select paths.start_date from paths)
),

second_wanted as (
    select chain, due_date, lender, borrower, unnest([owed, principal + owed]) as amount from second_nights
),

chains as materialized (
    select * exclude (due_date, owed, signature) from second_nights
    where policy_moved or chain in (select found.chain from ({{ payments_of('second_wanted', ref('int_possible_legs')) }}) as found)
),

nights as materialized (
    select
        chains.chain,
        chains.lender,
        chains.borrower,
        chains.principal,
        chains.copy,
        paths.maturity_date,
        paths.follows_policy,
        unnested.night.due_date,
        cast(chains.principal as double) * (chains.rate + unnested.night.move) * unnested.night.days
        / 100 / chains.day_basis as owed
    from chains
    inner join paths on chains.start_date = paths.start_date
    cross join unnest(paths.nights[2:]) as unnested (night)
),

wanted as (
    select distinct due_date, lender, borrower, unnest([owed, principal, principal + owed]) as amount from nights
),

found as materialized (
    select
        due_date,
        lender,
        borrower,
        amount,
        list(payment order by payment.settled_at nulls last, payment.payment_id) as payments
    from ({{ payments_of('wanted', ref('stg_payments')) }})
    group by due_date, lender, borrower, amount
),

-- A night at a rate of zero owes nothing, and needs no payment.
paid as (
    select
        nights.chain,
        nights.maturity_date,
        nights.follows_policy,
        endings.together,
        list(found.payments[least(nights.copy, len(found.payments))] order by nights.due_date)
        filter (where found.payments is not null and not (endings.together and nights.due_date = nights.maturity_date))
            as interest_legs,
        any_value(nights.principal) + case when endings.together then arg_max(nights.owed, nights.due_date) else 0 end
            as repaid_amount
    from nights
    cross join (values (false), (true)) as endings (together)
    left join found
        on
            nights.due_date = found.due_date
            and nights.lender = found.lender
            and nights.borrower = found.borrower
            and nights.owed = found.amount
    group by nights.chain, nights.maturity_date, nights.follows_policy, endings.together
    having
        bool_and(found.payments is not null or nights.owed = 0 or (endings.together and nights.due_date = nights.maturity_date))
),

repaid as (
    select
        chains.*,
        paid.follows_policy,
        paid.maturity_date,
        list_concat([chains.payment], paid.interest_legs) as interest_legs,
        unnest(found.payments) as repayment
    from paid
    inner join chains on paid.chain = chains.chain
    inner join found
        on
            paid.maturity_date = found.due_date
            and chains.lender = found.lender
            and chains.borrower = found.borrower
            and paid.repaid_amount = found.amount
)

select
    due.signature,
    repaid.run,
    'rollover' as kind,
    'paid_daily' as pattern,
    repaid.follows_policy,
    cast(repaid.repayment.amount - repaid.principal + list_sum(list_transform(
        repaid.interest_legs, lambda each: case when each.receiver = repaid.lender then each.amount else -each.amount end
    )) as decimal(18, 2)) as interest,
    repaid.rate,
    repaid.day_basis,
    list_concat([{{ leg('lots') }}, repaid.repayment], repaid.interest_legs) as legs
from repaid
inner join due on repaid.maturity_date = due.date
inner join {{ ref('int_round_lots') }} as lots
    on
        repaid.start_date = lots.value_date
        and repaid.lender = lots.sender
        and repaid.borrower = lots.receiver
        and repaid.principal = lots.amount
qualify row_number() over (partition by repaid.run, legs order by repaid.preference, repaid.follows_policy) = 1
{{ remember_days('due') }}
