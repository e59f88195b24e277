-- A payment may serve one loan at most.

with used as (
    select
        start_date as value_date,
        start_payment_id as payment_id
    from {{ ref('loans') }}
    union all
    select
        maturity_date as value_date,
        repayment_id as payment_id
    from {{ ref('loans') }}
)

select concat('payment ', payment_id, ' of ', value_date, ' serves ', count(*), ' loans') as problem
from used
group by value_date, payment_id
having count(*) > 1
