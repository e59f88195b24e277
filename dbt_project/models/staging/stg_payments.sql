-- One row per payment that could be part of a loan: in the market's currency, between two banks.
select
    payments.value_date,
    payments.payment_id,
    payments.settled_at,
    payments.sender,
    payments.receiver,
    payments.amount,
    payments.originator,
    payments.beneficiary,
    payments.file_id,
    payments.source_row
from {{ source('raw', 'payments') }} as payments
where
    (
        payments.currency is null
        or payments.currency = (select market.currency from {{ source('settings', 'market') }} as market)
    )
    and payments.sender != payments.receiver
