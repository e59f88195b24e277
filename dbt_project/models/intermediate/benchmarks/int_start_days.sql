-- One row per business day and kind of sample that anything draws from loans or trades: when a
-- deal that starts that day is due, and whether all such deals can be seen in the data.
-- The days run well past the data on both sides, so that every window finds both its ends.
with samples as (
    select
        benchmarks.source,
        benchmarks.calendar,
        tenors.tenor,
        tenors.maturity_days
    from {{ source('settings', 'benchmark_tenors') }} as tenors
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on tenors.benchmark = benchmarks.benchmark
    union
    select
        unnest(['loans', 'trades']) as source,
        'market' as calendar,
        tenor,
        maturity_days
    from {{ source('settings', 'window_study') }}
    union
    select
        unnest(['loans', 'trades']) as source,
        'market' as calendar,
        tenor,
        maturity_days
    from {{ ref('int_corroborated_tenors') }}
),

spans as (
    select
        'loans' as source,
        min(date) as first_date,
        max(date) as last_date,
        max(date) as known_to
    from {{ ref('observed_days') }}
    union all
    select
        'trades' as source,
        min(start_date) as first_date,
        max(start_date) as last_date,
        max(trade_date) as known_to
    from {{ ref('stg_trades') }}
),

-- A stretch of days is wholly in the payments feed if this count does not rise over it.
feed as (
    select
        days.calendar,
        days.date,
        days.day_number,
        days.is_open,
        coalesce(observed.inferred, false) as inferred,
        coalesce(observed.payments, 0) > 0 as has_payments,
        sum(cast(market.date is not null and coalesce(observed.payments, 0) = 0 as integer))
            over (partition by days.calendar order by days.date rows unbounded preceding) as days_missed
    from {{ ref('int_calendar_days') }} as days
    left join {{ source('settings', 'business_days') }} as market on days.date = market.date
    left join {{ ref('observed_days') }} as observed on days.date = observed.date
    where days.date >= (select min(spans.first_date) - 400 from spans)
),

open_days as (
    select * from feed
    where is_open
),

starts as (
    select
        samples.*,
        open_days.date,
        open_days.day_number,
        open_days.inferred,
        open_days.has_payments,
        spans.first_date,
        spans.last_date,
        spans.known_to,
        cast(open_days.date + case right(samples.tenor, 1)
            when 'D' then to_days(try_cast(samples.tenor[:-2] as integer))
            when 'W' then to_weeks(try_cast(samples.tenor[:-2] as integer))
            when 'M' then to_months(try_cast(samples.tenor[:-2] as integer))
            when 'Y' then to_years(try_cast(samples.tenor[:-2] as integer))
        end as date) as unadjusted_due_date
    from samples
    inner join spans on samples.source = spans.source
    inner join open_days on samples.calendar = open_days.calendar
    where open_days.date between spans.first_date - 400 and spans.last_date + 800
),

due as (
    select
        starts.*,
        greatest(due_day.modified_following_number, starts.day_number + 1) as due_number
    from starts
    left join {{ ref('int_calendar_days') }} as due_day
        on starts.calendar = due_day.calendar and starts.unadjusted_due_date = due_day.date
)

select
    due.source,
    due.calendar,
    due.tenor,
    due.maturity_days,
    due.date,
    due.day_number,
    due.due_number,
    due.date between due.first_date and if(due.tenor = 'ON', due.known_to, due.last_date)
        as in_data,
    case
        when due.source = 'trades' then due.date <= due.known_to
        when due.tenor = 'ON' then due.inferred
        else due.has_payments and coalesce(latest.days_missed = before_earliest.days_missed, false)
    end as all_seen
from due
left join open_days as latest
    on due.calendar = latest.calendar and due.due_number + due.maturity_days = latest.day_number
left join open_days as before_earliest
    on
        due.calendar = before_earliest.calendar
        and greatest(due.due_number - due.maturity_days - 1, due.day_number)
        = before_earliest.day_number
