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
        cast(rate as double) as rate,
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
    -- Rounding takes off the float's noise, which depends on the order of the rows.
    round(100 * favg(rate), 8) as rate_bp,
    round(var_pop(100 * rate) * count(*), 4) as scatter
from turns
group by source, tenor, trade_date, day_number, turn
