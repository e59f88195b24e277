-- One row per deal.
select
    trade_date,
    trade_id,
    traded_at,
    coalesce(start_date, trade_date) as start_date,
    maturity_date,
    lender,
    borrower,
    principal,
    rate,
    instrument,
    file_id,
    source_row
from {{ source('raw', 'trades') }}
