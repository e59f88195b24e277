{{ config(materialized='ephemeral') }}

-- Inferred loans and reported trades, in one shape.
select
    'loans' as source,
    cast(loan_id as varchar) as deal_id,
    kind,
    'deposit' as instrument,
    lender,
    borrower,
    start_date as trade_date,
    start_date,
    maturity_date,
    principal,
    cast(rate as decimal(18, 10)) as rate,
    confidence,
    null as file_id,
    null as source_row
from {{ ref('loans') }}
union all
select
    'trades' as source,
    trade_id as deal_id,
    instrument as kind,
    instrument,
    lender,
    borrower,
    trade_date,
    start_date,
    maturity_date,
    principal,
    rate,
    null as confidence,
    file_id,
    source_row
from {{ ref('stg_trades') }}
