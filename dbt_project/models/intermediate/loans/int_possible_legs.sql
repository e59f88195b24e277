-- One row per payment that could open or repay a loan. Matching reads no other payment.
--
-- Simple interest on whole lots, at a rate on the tick, is a whole multiple of
-- lot * tick / (100 * basis), whatever the term. Principal plus interest is then a multiple of the
-- `step` that divides both this and the lot, and most payments are not.
{{ config(
    materialized='incremental',
    incremental_strategy='append',
    pre_hook="{{ forget_changed_days(['value_date']) }}"
) }}

with steps as (
    select
        bases.day_basis,
        rules.tolerance,
        rules.lot * gcd(cast(rules.rate_tick * 1000000 as bigint), bases.day_basis * 100000000::bigint)
        / (bases.day_basis * 1e8) as step
    from {{ source('settings', 'overnight') }} as rules
    cross join {{ source('settings', 'day_bases') }} as bases
),

-- A year has one of two lengths, so two columns hold all steps.
sieve as (
    select
        min(step) as one_step,
        max(step) as other_step,
        cast(max(tolerance) as double) as tolerance
    from steps
)

select
    payments.value_date,
    payments.payment_id,
    payments.settled_at,
    payments.sender,
    payments.receiver,
    payments.amount,
    payments.originator,
    payments.beneficiary
from {{ ref('stg_payments') }} as payments
cross join sieve
where
    payments.value_date in (select changed.date from {{ ref('int_changed_days') }} as changed)
    and least(
        abs(payments.amount - round(payments.amount / sieve.one_step) * sieve.one_step),
        abs(payments.amount - round(payments.amount / sieve.other_step) * sieve.other_step)
    )
    -- The sieve works in floats, so it is wider than their error. The exact test comes later.
    < sieve.tolerance + payments.amount * 4e-15
