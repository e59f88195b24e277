-- How many payments of each period, between each pair of banks, have an amount that a candidate's leg has.
{{ config(
    materialized='incremental',
    tags='every_payment',
    meta={'batches': ['int_periods', 'last_date', 'signature']},
    pre_hook="{{ forget_outdated('signature', 'int_periods') }}"
) }}

with days as (
    select
        days.date,
        days.period
    from {{ ref('int_loan_days') }} as days
    inner join {{ ref('int_periods') }} as periods on days.period = periods.period
    where {{ is_new('periods.signature') }} and {{ in_batch('periods.last_date') }}
),

counted as (
    select
        days.period,
        payments.amount,
        payments.sender,
        payments.receiver,
        count(*) as payments
    from {{ ref('stg_payments') }} as payments
    inner join days on payments.value_date = days.date
    inner join {{ ref('int_leg_amounts') }} as legs on days.period = legs.period and payments.amount = legs.amount
    group by days.period, payments.amount, payments.sender, payments.receiver
)

select
    periods.signature,
    counted.*
from counted
inner join {{ ref('int_periods') }} as periods on counted.period = periods.period
