-- One row per source, tenor, day of dealing and greatest turn that a deal's term spans, with sums over those deals.
-- A term spans a month end if the money is out on the night of the month's last day.
with samples as (
    select * from {{ source('settings', 'turn_study') }}
),

deals as (
    {{ deals_in_samples('samples') }}
),

turns as (
    select
        source,
        tenor,
        trade_date,
        day_number,
        cast(cast(rate as decimal(38, 10)) * 10000000000 as hugeint) as units,
        case
            when year(start_date) < year(maturity_date) then 'year'
            when quarter(start_date) < quarter(maturity_date) then 'quarter'
            when month(start_date) < month(maturity_date) then 'month'
            else 'none'
        end as turn
    from deals
)

select
    source,
    tenor,
    trade_date,
    day_number,
    turn,
    count(*) as deals,
    -- Whole numbers sum alike in any order. The fit would magnify a float's noise.
    sum(units) / count(*) / 1e8 as rate_bp,
    (count(*) * sum(units * units) - sum(units) * sum(units)) / count(*) / 1e16 as scatter
from turns
group by source, tenor, trade_date, day_number, turn
