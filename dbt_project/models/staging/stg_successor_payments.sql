-- One row per day and bank whose successor paid or was paid that day, before it took the bank's place.
select
    payments.value_date as date,
    banks.bank
from {{ source('raw', 'payments') }} as payments
inner join {{ source('raw', 'banks') }} as banks
    on payments.sender = banks.successor and payments.value_date < banks.successor_from
union distinct
select
    payments.value_date as date,
    banks.bank
from {{ source('raw', 'payments') }} as payments
inner join {{ source('raw', 'banks') }} as banks
    on payments.receiver = banks.successor and payments.value_date < banks.successor_from
