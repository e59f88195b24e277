-- One row per business day on which the payments show the price of overnight money: its level, and the rates
-- that the market and each of its borrowers lie between.
--
-- A half point of rates counts if it holds more telling repayments than accidents can explain, over that day and
-- the ten before it, in the whole market or for one borrower. The range is three quarters of a point wider.
-- depends_on: {{ ref('int_reaches') }}
with near as (
    select
        near.*,
        days.day_number,
        floor(near.rate * 2) as half_point
    from {{ ref('int_near_repayments') }} as near
    inner join {{ ref('int_loan_days') }} as days on near.start_date = days.date
),

counted as (
    select
        day_number,
        half_point,
        payee,
        count(*) filter (where is_telling) as telling,
        sum(cast(chance as decimal(18, 9))) as accidents
    from near
    group by grouping sets ((day_number, half_point), (day_number, half_point, payee))
),

supported as (
    select distinct  -- noqa: AM01
        counted.day_number + lags.lag as day_number,
        counted.half_point
    from counted
    cross join unnest(range(11)) as lags (lag)
    group by counted.day_number + lags.lag, counted.half_point, counted.payee
    having sum(counted.telling) >= 2 + sum(counted.accidents) + 4 * sqrt(sum(counted.accidents)) - 0.99
),

ranges as (
    select
        day_number,
        min(half_point) / 2 - 0.75 as low_rate,
        (max(half_point) + 1) / 2 + 0.75 as high_rate
    from supported
    group by day_number
),

levels as (
    select
        near.day_number,
        median(near.rate) as level
    from near
    inner join supported on near.day_number = supported.day_number and near.half_point = supported.half_point
    where near.is_telling
    group by near.day_number
    having count(*) >= 5
),

recent as (
    select
        near.day_number + lags.lag as day_number,
        median(near.rate - coalesce(days.policy_rate, 0)) as spread
    from near
    inner join {{ ref('int_loan_days') }} as days on near.day_number = days.day_number
    cross join unnest(range(11)) as lags (lag)
    inner join supported on near.day_number + lags.lag = supported.day_number and near.half_point = supported.half_point
    where near.is_telling
    group by near.day_number + lags.lag
)

select
    days.date,
    round(coalesce(levels.level, recent.spread + coalesce(days.policy_rate, 0)), 6) as level,
    ranges.low_rate,
    ranges.high_rate
from {{ ref('int_loan_days') }} as days
inner join ranges on days.day_number = ranges.day_number
left join levels on days.day_number = levels.day_number
left join recent on days.day_number = recent.day_number
