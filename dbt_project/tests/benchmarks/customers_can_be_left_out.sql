-- customers = false leaves nothing out, as no loan's payments name a customer. Add the columns
-- originator and beneficiary to the payments, or remove the key.

{{ config(severity='warn', meta={'dagster': {'ref': {'name': 'benchmark_methods'}}}) }}

with asking as (
    select concat('[benchmarks.', benchmark, ']') as problem
    from {{ ref('benchmark_methods') }}
    where not customers
    union
    select '[reliability]' as problem
    from {{ source('settings', 'reliability') }}
    where not customers
)

select problem from asking
where (select not bool_or(loans.for_customer) from {{ ref('int_loans') }} as loans)
