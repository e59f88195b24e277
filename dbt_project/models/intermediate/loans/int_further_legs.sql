-- One row per payment that a later pass or a scenario needs and int_possible_legs lacks.
--
-- A small payment stays if it could be simple interest alone. Compounded interest can be any amount, so a
-- payment also stays if it is near whole lots. So can a night's interest after the policy rate has moved by
-- part of a tick, and on such a day all payments stay.
--
-- A placebo (run > 0) has its amount moved. That spoils any interest in it, and keeps what makes an accident
-- likely: the banks, the day, the hour, size and roundness. Whole lots have no placebo, since their
-- neighbours are nothing like as common.
{{ config(
    materialized='incremental',
    tags='every_payment',
    pre_hook="{{ forget_outdated('signature', 'int_scan_days') }}"
) }}

with scans as (
    select * from {{ ref('int_scan_days') }}
    where {{ is_new('signature') }}
),

paid as (
    select
        payments.*,
        {{ cents('payments.amount') }} as cents
    from {{ ref('stg_payments') }} as payments
),

moved as (
    select
        paid.*,
        scans.signature,
        scans.run,
        scans.lot_cents,
        scans.least_lot,
        scans.most_lot,
        scans.keeps_all,
        case
            when scans.run = 0 then 0
            when paid.cents % 100 != 0 then scans.cents_move
            when paid.cents % 100000 != 0 then scans.units_move
            else scans.thousands_move
        end as move
    from paid
    inner join scans on paid.value_date = scans.date
),

tried as (
    select
        *,
        (cents + move) / 100 as units
    from moved
)

select
    tried.signature,
    tried.run,
    tried.value_date,
    tried.payment_id,
    tried.settled_at,
    tried.sender,
    tried.receiver,
    cast(tried.amount + cast(tried.move as decimal(16, 0)) * 0.01 as decimal(18, 2)) as amount,
    tried.originator,
    tried.beneficiary
from tried
cross join {{ ref('int_sieve') }} as sieve
{# The margin of one unit covers the rounding of every night. #}
{% set near_lots -%}
    floor((tried.units + sieve.tolerance + 1) / tried.least_lot) * tried.most_lot >= tried.units - sieve.tolerance - 1
{%- endset %}
where
    case
        when tried.run = 0
            then
                tried.amount > 0
                and case
                    when {{ passes_sieve('tried.amount') }} then tried.amount < sieve.least_leg
                    else tried.keeps_all or {{ near_lots }}
                end
        else
            ({{ near_lots }} or {{ passes_sieve('tried.units') }})
            and tried.units > 0
            and tried.cents % tried.lot_cents != 0
            and (tried.cents + tried.move) % tried.lot_cents != 0
    end
