-- One row per panel bank and day on which inferred and reported lending can be compared.
-- While the panel is reporting, a bank without a report lent nothing. Before the first report
-- and after the last, its lending is unknown.
with reporting as (
    select
        min(date) as first_date,
        max(date) as last_date
    from {{ ref('bank_days') }}
    where reported_volume is not null
),

comparable as (
    select
        days.date,
        days.bank,
        days.inferred_volume,
        coalesce(days.reported_volume, 0) as reported_volume,
        days.inferred_rate,
        days.reported_rate
    from {{ ref('bank_days') }} as days
    inner join reporting on days.date between reporting.first_date and reporting.last_date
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
    (cast(inferred_rate as decimal(28, 10)) - cast(reported_rate as decimal(28, 10))) * 100 as rate_gap_bp
from comparable
order by date, bank
