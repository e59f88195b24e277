-- One row per panel bank and day on which inferred and reported lending can be compared.
-- A bank without a report lent nothing.
with reporting as (
    select
        min(date) as first_date,
        max(date) as last_date
    from {{ ref('bank_days') }}
    where reported_volume is not null
),

inferred_days as (
    select distinct date
    from {{ ref('bank_days') }}
    where inferred_volume is not null
),

-- A few days before the first report or after the last may be quiet ones. More than five
-- show that the reports cover a shorter period, outside which the panel's lending is unknown.
covered as (
    select
        case
            when count(*) filter (where days.date < reporting.first_date) > 5 then reporting.first_date
            else min(days.date)
        end as first_date,
        case
            when count(*) filter (where days.date > reporting.last_date) > 5 then reporting.last_date
            else max(days.date)
        end as last_date
    from inferred_days as days
    cross join reporting
    group by reporting.first_date, reporting.last_date
    having bool_or(days.date between reporting.first_date and reporting.last_date)
),

comparable as (
    select
        days.date,
        days.bank,
        days.inferred_volume,
        coalesce(days.reported_volume, 0) as reported_volume,
        days.inferred_rate,
        days.reported_rate,
        days.customer_volume,
        days.market_volume
    from {{ ref('bank_days') }} as days
    inner join covered on days.date between covered.first_date and covered.last_date
    where days.inferred_volume is not null
)

select
    date,
    bank,
    case
        when inferred_volume > 0 and reported_volume > 0 then 'both'
        when inferred_volume > 0 then 'inferred_only'
        when reported_volume > 0 then 'reported_only'
        else 'neither'
    end as lending,
    inferred_volume,
    reported_volume,
    inferred_rate,
    reported_rate,
    -- Exact decimals, so that a gap of half a basis point falls on its own side of the edge.
    (cast(inferred_rate as decimal(28, 10)) - cast(reported_rate as decimal(28, 10))) * 100 as rate_gap_bp,
    customer_volume,
    market_volume
from comparable
order by date, bank
