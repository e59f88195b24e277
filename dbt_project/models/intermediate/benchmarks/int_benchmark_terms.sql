-- One row per benchmark, tenor, and kind, start and maturity that some deal has. Millions of deals
-- share a few of these, so the date arithmetic is done here.
with terms as (
    select distinct
        source,
        kind,
        start_date,
        maturity_date
    from {{ ref('int_deals') }}
),

placed as (
    select
        days.benchmark,
        days.tenor,
        terms.*,
        days.day_number as start_number,
        starts.is_open as starts_on_business_day,
        abs(maturities.day_number - days.due_number) <= days.maturity_days
        -- A rollover is overnight money, and a benchmark with no other tenor takes each kind it names.
        or (
            days.tenor = 'ON' and terms.source = 'loans'
            and (terms.kind != 'term' or len(benchmarks.tenors) = 1)
        ) as fits_tenor,
        maturities.day_number between days.nearest_from and days.nearest_to
        and (days.tenor = 'ON' or maturities.day_number > days.day_number + 1) as is_near_miss
    from terms
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on terms.source = benchmarks.source and coalesce(list_contains(benchmarks.kinds, terms.kind), true)
    inner join {{ ref('int_calendar_days') }} as starts
        on benchmarks.calendar = starts.calendar and terms.start_date = starts.date
    inner join {{ ref('int_calendar_days') }} as maturities
        on benchmarks.calendar = maturities.calendar and terms.maturity_date = maturities.date
    inner join {{ ref('int_benchmark_start_days') }} as days
        on benchmarks.benchmark = days.benchmark and starts.day_number = days.day_number
)

select
    benchmark,
    tenor,
    source,
    kind,
    start_date,
    maturity_date,
    start_number,
    case
        when not starts_on_business_day then 'starts on a closed day'
        when not fits_tenor then 'maturity outside the tenor'
    end as reason
from placed
where fits_tenor or is_near_miss
