-- The sums for equation (4) of Baglioni and Monticini, with an effect for each day, over deals inside the bands.
-- A deal runs longer than its day's mean by the hours that it starts `earlier` and those that it is repaid `later`.
-- One row per source and day, and a second where only some of its deals have a time of repayment.
with centred as (
    select
        source,
        date,
        repaid_hour is not null as has_repayment,
        -- Rounding takes off the float's noise, so that equal times differ by nothing.
        round(avg(dealt_hour) over same_day - dealt_hour, 9) as earlier,
        coalesce(round(repaid_hour - avg(repaid_hour) over same_day, 9), 0) as later,
        round(100 * (rate - avg(rate) over same_day), 9) as excess_bp
    from {{ ref('int_intraday_deals') }}
    where hour in (select bands.hour from {{ source('settings', 'intraday_hours') }} as bands)
    window same_day as (partition by source, date, repaid_hour is null)
)

select
    source,
    date,
    has_repayment,
    count(*) as deals,
    fsum(earlier * earlier) as earlier_squared,
    fsum(later * later) as later_squared,
    fsum(earlier * later) as earlier_by_later,
    fsum(earlier * excess_bp) as earlier_by_rate,
    fsum(later * excess_bp) as later_by_rate
from centred
group by source, date, has_repayment
