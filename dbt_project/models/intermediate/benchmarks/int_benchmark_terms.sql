-- Which deals are of a benchmark's tenor: those that mature within `maturity_days` business days of
-- their start plus the tenor, modified following. One row per benchmark, tenor, and kind, trade date,
-- start and maturity that some deal has; millions of deals share a few of these. A deal belongs to the sample
-- of the day that `dated_by` names, or of the next business day if that is closed.
with terms as (
    select distinct
        source,
        kind,
        trade_date,
        start_date,
        maturity_date
    from {{ ref('int_deals') }}
),

starts as (
    select
        tenors.*,
        days.calendar,
        days.date as start_date,
        days.day_number as start_number,
        days.is_open as starts_on_business_day,
        {{ add_tenor('days.open_date', 'tenors.tenor') }} as unadjusted_due_date
    from {{ source('settings', 'benchmark_tenors') }} as tenors
    inner join {{ source('settings', 'benchmarks') }} as benchmarks on tenors.benchmark = benchmarks.benchmark
    inner join {{ ref('int_calendar_days') }} as days on benchmarks.calendar = days.calendar
    where days.date in (select terms.start_date from terms)
),

due as (
    select
        starts.*,
        greatest(due_day.modified_following_number, starts.start_number + 1) as due_number
    from starts
    left join {{ ref('int_calendar_days') }} as due_day
        on starts.calendar = due_day.calendar and starts.unadjusted_due_date = due_day.date
),

-- A deal that fits none of the tenors is listed under the nearest.
nearest as (
    select
        *,
        coalesce((lag(due_number) over by_length + due_number) // 2 + 1, 0) as nearest_from,
        coalesce((lead(due_number) over by_length + due_number) // 2, 1000000) as nearest_to
    from due
    window by_length as (partition by benchmark, start_date order by due_number, tenor)
),

placed as (
    select
        nearest.benchmark,
        nearest.tenor,
        terms.*,
        if(benchmarks.dated_by = 'trade', terms.trade_date, terms.start_date) as sample_date,
        if(benchmarks.dated_by = 'trade', struck.day_number, nearest.start_number) as sample_number,
        nearest.starts_on_business_day,
        abs(maturities.day_number - nearest.due_number) <= nearest.maturity_days
        -- Around Easter a week is two business days, and one day off it would take in overnight loans.
        and not (
            nearest.maturity_days = 1 and maturities.day_number = nearest.start_number + 1
            and maturities.day_number < nearest.due_number
        )
        -- A rollover is overnight money, and a benchmark with no other tenor takes each kind it names.
        or (
            nearest.tenor = 'ON' and terms.source != 'trades'
            and (terms.kind != 'term' or len(benchmarks.tenors) = 1)
        ) as fits_tenor,
        maturities.day_number between nearest.nearest_from and nearest.nearest_to
        and (nearest.tenor = 'ON' or maturities.day_number > nearest.start_number + 1) as is_near_miss
    from terms
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on terms.source = benchmarks.source and coalesce(list_contains(benchmarks.kinds, terms.kind), true)
    inner join nearest on benchmarks.benchmark = nearest.benchmark and terms.start_date = nearest.start_date
    inner join {{ ref('int_calendar_days') }} as maturities
        on benchmarks.calendar = maturities.calendar and terms.maturity_date = maturities.date
    inner join {{ ref('int_calendar_days') }} as struck
        on benchmarks.calendar = struck.calendar and terms.trade_date = struck.date
)

select
    benchmark,
    tenor,
    source,
    kind,
    trade_date,
    start_date,
    maturity_date,
    sample_date,
    sample_number,
    case
        when not starts_on_business_day then 'starts on a closed day'
        when not fits_tenor then 'maturity outside the tenor'
    end as reason
from placed
where fits_tenor or is_near_miss
