-- One row per bank and horizon, and for the market: table 8 of Akram and Christophersen (2013).
-- A window rolls over the days on which both sources show lending. Its rates are volume-weighted
-- spreads to the policy rate, so that a policy change inside it is not taken for an error.
-- The volume gap is a ratio of totals. The paper's bank 10 is over 100% off on 26% of its days, and 26% off in
-- this table, which no mean of daily ratios could give.
with lending as (
    select
        bank,
        date,
        inferred_volume,
        reported_volume,
        inferred_rate,
        reported_rate
    from {{ ref('reliability_days') }}
    where lending = 'both'
    union all
    select
        null as bank,
        date,
        inferred_volume,
        reported_volume,
        inferred_rate,
        reported_rate
    from {{ ref('reliability_market_days') }}
    where inferred_volume > 0 and reported_volume > 0
),

spreads as (
    select
        lending.bank,
        lending.date,
        horizons.lending_days,
        horizons.lending_days - 1 as days_back,
        lending.inferred_volume,
        lending.reported_volume,
        -- Within one day the policy rate cancels, so it need not be known.
        case when horizons.lending_days = 1 then 0 else policy.policy_rate end as policy_rate,
        cast(lending.inferred_rate as double) as inferred_rate,
        cast(lending.reported_rate as double) as reported_rate
    from lending
    cross join (values (1), (5), (20)) as horizons (lending_days)
    left join {{ ref('int_policy_rates') }} as policy on lending.date = policy.date
),

windows as (
    select
        bank,
        lending_days,
        count(*) over rolling = lending_days as is_full,
        count(policy_rate) over rolling = lending_days as has_spreads,
        sum(inferred_volume - reported_volume) over rolling as volume_gap,
        sum(reported_volume) over rolling as window_volume,
        sum(inferred_volume * (inferred_rate - policy_rate)) over rolling / sum(inferred_volume) over rolling
        - sum(reported_volume * (reported_rate - policy_rate)) over rolling / sum(reported_volume) over rolling
            as rate_gap
    from spreads
    window rolling as (partition by bank, lending_days order by date rows between days_back preceding and current row)
)

select
    bank,
    lending_days,
    count(*) filter (where is_full) as windows,
    round(avg(abs(rate_gap) * 100) filter (where has_spreads), 10) as rate_gap_bp,
    round(sum(abs(volume_gap)) filter (where is_full) / sum(window_volume) filter (where is_full), 10) as volume_gap
from windows
group by bank, lending_days
order by bank nulls first, lending_days
