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
    loan_id,
    role,
    value_date,
    payment_id,
    settled_at,
    {{ id_on('legs.value_date', 'legs.sender') }} as sender,
    {{ id_on('legs.value_date', 'legs.receiver') }} as receiver,
    amount
from legs
order by value_date, payment_id
