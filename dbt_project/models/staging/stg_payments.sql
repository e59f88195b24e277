-- One row per payment that could be part of a loan: in the market's currency, between two banks.
-- A bank that has changed its id goes by its first, so that a loan is matched across the change.
select
    payments.value_date,
    payments.payment_id,
    payments.settled_at,
    {{ replaced_by('senders.first_id', 'payments.sender') }} as sender,
    {{ replaced_by('receivers.first_id', 'payments.receiver') }} as receiver,
    payments.amount,
    {{ replaced_by('originators.first_id', 'payments.originator') }} as originator,
    {{ replaced_by('beneficiaries.first_id', 'payments.beneficiary') }} as beneficiary,
    payments.file_id,
    payments.source_row
from {{ source('raw', 'payments') }} as payments
left join {{ ref('stg_bank_ids') }} as senders on payments.sender = senders.bank
left join {{ ref('stg_bank_ids') }} as receivers on payments.receiver = receivers.bank
left join {{ ref('stg_bank_ids') }} as originators on payments.originator = originators.bank
left join {{ ref('stg_bank_ids') }} as beneficiaries on payments.beneficiary = beneficiaries.bank
where
    (
        payments.currency is null
        or payments.currency = (select market.currency from {{ source('settings', 'market') }} as market)
    )
    and {{ replaced_by('senders.first_id', 'payments.sender') }}
    != {{ replaced_by('receivers.first_id', 'payments.receiver') }}
