-- A payment may serve one loan at most.

select concat('payment ', payment_id, ' of ', value_date, ' serves ', count(*), ' loans') as problem
from {{ ref('loan_payments') }}
group by value_date, payment_id
having count(*) > 1
