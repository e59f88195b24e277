-- One row per benchmark, tenor and start day, with running totals. The total of any window is
-- then a difference of two rows. Deals are added up only for rules whose window can grow.
with totals as (
    select
        benchmark,
        tenor,
        start_number,
        sum(principal) as volume,
        count(distinct lender) as lenders,
        count(distinct borrower) as borrowers
    from {{ ref('int_benchmark_deals') }}
    where
        reason is null and benchmark in (
            select growing.benchmark from {{ source('settings', 'benchmarks') }} as growing
            where growing.rule in ('nowa-2020', 'window')
        )
    group by benchmark, tenor, start_number
)

select
    days.benchmark,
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
    coalesce(sum(totals.volume) over (
        partition by days.benchmark, days.tenor
        order by days.day_number rows days.lag_days preceding
    ), 0) as volume_in_window,
    sum(cast(not days.all_seen as integer)) over so_far as unseen_so_far
from {{ ref('int_benchmark_start_days') }} as days
left join totals
    on
        days.benchmark = totals.benchmark
        and days.tenor = totals.tenor
        and days.day_number = totals.start_number
window so_far as (partition by days.benchmark, days.tenor order by days.day_number rows unbounded preceding)
