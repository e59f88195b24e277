{{ config(materialized='ephemeral') }}

-- One row per nowa-2020 fixing and lender who was some borrower's only one: how many borrowers
-- would remain without that lender.
with borrowers as (
    select
        inputs.benchmark,
        inputs.tenor,
        inputs.date,
        if(min(inputs.contributor) = max(inputs.contributor), min(inputs.contributor), null)
            as only_lender
    from {{ ref('int_fixing_candidates') }} as inputs
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on inputs.benchmark = benchmarks.benchmark
    where benchmarks.rule = 'nowa-2020' and inputs.reason is null and inputs.counterparty is not null
    group by inputs.benchmark, inputs.tenor, inputs.date, inputs.counterparty
)

select
    benchmark,
    tenor,
    date,
    only_lender as contributor,
    sum(count(*)) over (partition by benchmark, tenor, date) - count(*) as remaining
from borrowers
group by benchmark, tenor, date, only_lender
