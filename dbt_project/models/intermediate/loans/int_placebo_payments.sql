-- One row per payment and placebo run, with the amount moved by a few steps. That spoils any interest
-- in it, and keeps what makes an accident likely: the banks, the day, the hour, size and roundness.
-- Whole lots are left out, since their neighbours are nothing like as common.
{{ config(materialized='view') }}

with runs as (
    select
        days.date,
        runs.run,
        cast(runs.steps * ceil(rules.tolerance * 100) * 0.01 as decimal(18, 2)) as in_cents,
        cast(runs.steps * ceil(rules.tolerance) as decimal(18, 2)) as in_units,
        cast(sign(runs.steps) * (1 + abs(runs.steps) % 2) * 1000 as decimal(18, 2)) as in_thousands,
        rules.lot
    from {{ ref('int_loan_days') }} as days
    inner join {{ source('settings', 'placebo_runs') }} as runs on days.placebo_runs >= runs.run
    cross join {{ source('settings', 'overnight') }} as rules
),

moved as (
    select
        runs.run,
        payments.value_date,
        payments.payment_id,
        payments.settled_at,
        payments.sender,
        payments.receiver,
        payments.amount + case
            when payments.amount % 1 != 0 then runs.in_cents
            when payments.amount % 1000 != 0 then runs.in_units
            else runs.in_thousands
        end as amount,
        payments.originator,
        payments.beneficiary,
        runs.lot
    from {{ ref('stg_payments') }} as payments
    inner join runs on payments.value_date = runs.date
    where payments.amount % runs.lot != 0
)

select * exclude (lot) from moved
where amount > 0 and amount % lot != 0
