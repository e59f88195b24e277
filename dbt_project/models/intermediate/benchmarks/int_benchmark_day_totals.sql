-- One row per benchmark, tenor and day with admitted deals, for rules whose window can grow.
select
    benchmark,
    tenor,
    sample_date,
    sample_number,
    sum(principal) as volume,
    list_sort(list(distinct lender)) as lenders,
    list_sort(list(distinct borrower)) as borrowers
from {{ ref('int_benchmark_deals') }}
where
    reason is null and benchmark in (
        select growing.benchmark from {{ source('settings', 'benchmarks') }} as growing
        where growing.rule in ('nowa-2020', 'window')
    )
group by benchmark, tenor, sample_date, sample_number
