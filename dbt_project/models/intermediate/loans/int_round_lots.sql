-- One row per payment that could open an overnight loan: whole lots, and large enough.
{{ config(materialized='view') }}

select
    legs.value_date,
    legs.payment_id,
    legs.settled_at,
    legs.sender,
    legs.receiver,
    legs.amount,
    legs.originator,
    legs.beneficiary
from {{ ref('int_possible_legs') }} as legs
cross join {{ source('settings', 'overnight') }} as rules
where legs.amount % rules.lot = 0 and legs.amount >= rules.min_principal
