-- One row per payment that could hold simple interest: real in run 0, and a placebo in later runs.
{{ config(materialized='view') }}

select
    0 as run,
    legs.*
from {{ ref('int_possible_legs') }} as legs
union all by name
select placebo.*
from {{ ref('int_placebo_payments') }} as placebo
cross join {{ ref('int_sieve') }} as sieve
where {{ passes_sieve('placebo.amount') }}
