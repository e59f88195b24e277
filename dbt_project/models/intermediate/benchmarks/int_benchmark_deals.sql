{{ config(materialized='ephemeral') }}

-- One row per benchmark, tenor and deal, with the first filter that the deal fails, if any.
with placed as (
    select
        days.benchmark,
        days.tenor,
        days.day_number as start_number,
        benchmarks.rule in ('nowa-2020', 'window') as spans_days,
        starts.is_open as starts_on_business_day,
        deals.*,
        abs(maturities.day_number - days.due_number) <= days.maturity_days
        -- A rollover is overnight money, and a benchmark with no other tenor takes each kind it names.
        or (
            days.tenor = 'ON' and deals.source = 'loans'
            and (deals.kind != 'term' or len(benchmarks.tenors) = 1)
        ) as fits_tenor,
        maturities.day_number between days.nearest_from and days.nearest_to
        and (days.tenor = 'ON' or maturities.day_number > days.day_number + 1) as is_near_miss
    from {{ ref('int_deals') }} as deals
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on
            deals.source = benchmarks.source
            and coalesce(list_contains(benchmarks.kinds, deals.kind), true)
    inner join {{ ref('int_calendar_days') }} as starts
        on benchmarks.calendar = starts.calendar and deals.start_date = starts.date
    inner join {{ ref('int_calendar_days') }} as maturities
        on benchmarks.calendar = maturities.calendar and deals.maturity_date = maturities.date
    inner join {{ ref('int_benchmark_start_days') }} as days
        on benchmarks.benchmark = days.benchmark and starts.day_number = days.day_number
)

select
    placed.benchmark,
    placed.tenor,
    placed.start_number,
    placed.spans_days,
    placed.deal_id,
    placed.kind,
    placed.lender,
    placed.borrower,
    placed.trade_date,
    placed.start_date,
    placed.principal,
    placed.rate,
    placed.file_id,
    placed.source_row,
    case
        when not placed.starts_on_business_day then 'starts on a closed day'
        when not placed.fits_tenor then 'maturity outside the tenor'
        when not list_contains(benchmarks.instruments, placed.instrument)
            then 'instrument not admitted'
        when not benchmarks.forward_starts and placed.start_date > placed.trade_date
            then 'forward start'
        when not {{ bank_is_admitted('lenders', 'placed.lender', 'lenders', 'placed.start_date') }}
            then 'lender not admitted'
        when
            not {{ bank_is_admitted('borrowers', 'placed.borrower', 'borrowers', 'placed.start_date') }}
            then 'borrower not admitted'
        when placed.principal <= 0 then 'no volume'
        when placed.principal < benchmarks.min_principal then 'below the minimum principal'
        when
            placed.confidence < if(
                placed.kind = 'overnight',
                benchmarks.min_overnight_confidence,
                benchmarks.min_confidence
            )
            then 'below the minimum confidence'
    end as reason
from placed
inner join {{ source('settings', 'benchmarks') }} as benchmarks
    on placed.benchmark = benchmarks.benchmark
left join {{ ref('stg_banks') }} as lenders on placed.lender = lenders.bank
left join {{ ref('stg_banks') }} as borrowers on placed.borrower = borrowers.bank
where placed.fits_tenor or placed.is_near_miss
