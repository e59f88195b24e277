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
    counterparty_sector,
    file_id,
    source_row
from {{ source('raw', 'trades') }}
where status is distinct from 'CANC' and rate is not null
