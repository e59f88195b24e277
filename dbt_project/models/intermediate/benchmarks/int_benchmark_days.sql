-- One row per benchmark on loans or trades, tenor and business day, with running totals. The total
-- of any window is then a difference of two rows.
with totals as (
    -- Deals struck on a closed day join those of the next business day.
    select
        benchmark,
        tenor,
        sample_number,
        sum(volume) as volume,
        len(list_distinct(flatten(list(lenders)))) as lenders,
        len(list_distinct(flatten(list(borrowers)))) as borrowers
    from {{ ref('int_benchmark_day_totals') }}
    group by benchmark, tenor, sample_number
)

select
    benchmarks.benchmark,
    days.tenor,
    days.date,
    days.day_number,
    days.in_data,
    -- Such a day has no inferred figures, which is not the same as having no loans.
    days.source = 'loans' and days.tenor = 'ON' and not days.all_seen as is_blind,
    coalesce(totals.volume, 0) as volume,
    coalesce(totals.lenders, 0) as lenders,
    coalesce(totals.borrowers, 0) as borrowers,
    coalesce(sum(totals.volume) over so_far, 0) as volume_so_far,
    sum(cast(not days.all_seen as integer)) over so_far as unseen_so_far
from {{ source('settings', 'benchmarks') }} as benchmarks
inner join {{ source('settings', 'benchmark_tenors') }} as tenors on benchmarks.benchmark = tenors.benchmark
inner join {{ ref('int_covered_days') }} as days
    on
        if(benchmarks.source = 'nights', 'loans', benchmarks.source) = days.source
        and benchmarks.calendar = days.calendar
        and benchmarks.dated_by = days.dated_by
        and tenors.tenor = days.tenor
        and tenors.maturity_days = days.maturity_days
left join totals
    on
        benchmarks.benchmark = totals.benchmark
        and days.tenor = totals.tenor
        and days.day_number = totals.sample_number
window so_far as (partition by benchmarks.benchmark, days.tenor order by days.day_number rows unbounded preceding)
