-- One row per payment that a loan uses.
-- depends_on: {{ ref('int_reaches') }}
with legs as (
    select
        loan_id,
        unnest(legs, recursive := true),  -- noqa: AL03
        unnest(roles) as role
    from {{ ref('int_loans') }}
)

select
    legs.loan_id,
    legs.role,
    legs.value_date,
    legs.payment_id,
    legs.settled_at,
    {{ id_on('legs.value_date', 'legs.sender') }} as sender,
    {{ id_on('legs.value_date', 'legs.receiver') }} as receiver,
    legs.amount
from legs
order by legs.value_date, legs.payment_id
