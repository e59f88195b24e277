-- One row per candidate and payment that it needs.
{{ config(materialized='view') }}

select
    turn,
    start_date as value_date,
    start_payment_id as payment_id,
    lender as sender,
    borrower as receiver
from {{ ref('int_overnight_candidates') }}
union all
select
    turn,
    maturity_date as value_date,
    repayment_id as payment_id,
    borrower as sender,
    lender as receiver
from {{ ref('int_overnight_candidates') }}
