-- One row per payment between two parties that can lend to each other. A party is a bank, or its group.
select
    payments.value_date,
    payments.payment_id,
    payments.settled_at,
    payments.sender,
    payments.receiver,
    payments.originator,
    payments.beneficiary,
    payments.file_id,
    payments.source_row,
    {{ replaced_by('senders.bank_group', 'payments.sender') }} as payer,
    {{ replaced_by('receivers.bank_group', 'payments.receiver') }} as payee,
    {{ cents('payments.amount') }} as cents
from {{ ref('stg_payments') }} as payments
left join {{ ref('int_bank_ties') }} as senders
    on payments.sender = senders.bank and payments.value_date >= senders.tied_from
left join {{ ref('int_bank_ties') }} as receivers
    on payments.receiver = receivers.bank and payments.value_date >= receivers.tied_from
where payer != payee and not coalesce(senders.central_bank or receivers.central_bank, false)
