-- One row per inferred loan.
select
    loan_id,
    kind,
    legs[1].sender as lender,
    legs[1].receiver as borrower,
    legs[1].value_date as start_date,
    legs[2].value_date as maturity_date,
    cast(legs[2].value_date - legs[1].value_date as integer) as days,
    legs[1].amount as principal,
    cast(interest as decimal(18, 2)) as interest,
    cast(rate as decimal(12, 6)) as rate,
    legs[1].payment_id as start_payment_id,
    legs[2].payment_id as repayment_id,
    alternatives,
    confidence,
    legs[1].settled_at as started_at,
    legs[2].settled_at as repaid_at,
    day_basis,
    pattern,
    follows_policy,
    cast(reference_rate as double) as reference_rate,
    coalesce(legs[1].on_behalf_of, legs[1].for_account_of, legs[2].on_behalf_of, legs[2].for_account_of) is not null
        as for_customer
from {{ ref('int_loans') }}
order by start_date, loan_id
