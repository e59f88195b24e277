-- One row per day and currency with payments.
{{ config(
    materialized='incremental',
    tags='every_payment',
    pre_hook="{{ forget_changed_days(['date']) }}"
) }}

select
    payments.value_date as date,
    coalesce(payments.currency, market.currency) as currency,
    count(*) as payments,
    sum(payments.amount) as total,
    max(payments.amount) as largest
from {{ ref('payments') }} as payments
cross join {{ source('settings', 'market') }} as market
where payments.value_date in (select changed.date from {{ ref('int_changed_days') }} as changed)
group by payments.value_date, coalesce(payments.currency, market.currency)
