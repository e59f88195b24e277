-- One row per inferred loan.
select
    candidate_id as loan_id,
    'overnight' as kind,
    lender,
    borrower,
    start_date,
    maturity_date,
    days,
    principal,
    interest,
    rate,
    start_payment_id,
    repayment_id,
    alternatives,
    cast(null as double) as confidence,
    started_at,
    repaid_at,
    day_basis
from {{ ref('int_overnight_loans') }}
order by start_date, loan_id
