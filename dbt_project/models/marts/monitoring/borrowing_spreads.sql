-- One row per bank and day on which it borrowed overnight, or on which its lenders had left.
-- Windows count the days with inferred figures, so a gap in the payments is not a loss of lenders.
-- A bank is followed under its first id, so that a new one keeps its history.
-- depends_on: {{ ref('int_monitoring_reaches') }}
with days as (
    select
        date,
        day_count
    from {{ ref('int_monitored_days') }}
    where inferred
),

borrowing as (
    select borrowed.* replace ({{ first_id('borrowed.bank') }} as bank)
    from {{ ref('int_borrower_days') }} as borrowed
),

nights as (
    select
        owed.date,
        {{ first_id('owed.lender') }} as lender,
        {{ first_id('owed.borrower') }} as borrower
    from {{ ref('int_monitored_nights') }} as owed
    where owed.kind != 'term'
),

lags as (
    select unnest(range(recent_days)) as lag from {{ source('settings', 'monitoring') }}
),

-- A lender that rolls a loan over has not left.
recent as (
    select
        nights.borrower as bank,
        days.day_count + lags.lag as day_count,
        count(distinct nights.lender) as lenders
    from nights
    inner join days on nights.date = days.date
    cross join lags
    group by nights.borrower, days.day_count + lags.lag
),

banks as (
    select distinct bank from recent
),

-- The factor scales a median deviation to a standard deviation. Two banks give none.
market as (
    select
        date,
        case when count(*) > 2 then 148.26 * mad(rate) end as deviation_bp
    from borrowing
    group by date
),

bank_days as (
    select
        days.date,
        days.day_count,
        banks.bank,
        coalesce(borrowing.volume, 0) as volume,
        coalesce(borrowing.loans, 0) as loans,
        coalesce(borrowing.lenders, 0) as lenders,
        borrowing.rate,
        borrowing.market_rate,
        borrowing.spread_bp,
        borrowing.premium_bp,
        market.deviation_bp as market_deviation_bp,
        case when days.day_count >= rules.recent_days then coalesce(recent.lenders, 0) end as recent_lenders,
        sum(recent_lenders) over (partition by days.date) - recent_lenders as others_lenders,
        rules.*
    from banks
    cross join days
    cross join {{ source('settings', 'monitoring') }} as rules
    left join borrowing on banks.bank = borrowing.bank and days.date = borrowing.date
    left join recent on banks.bank = recent.bank and days.day_count = recent.day_count
    left join market on days.date = market.date
),

compared as (
    select
        *,
        case when count(spread_bp) over usual >= 5 then median(spread_bp) over usual end as usual_spread_bp,
        case when count(premium_bp) over usual >= 5 then median(premium_bp) over usual end as usual_premium_bp,
        -- What was a jump in a calm market is noise in a dispersed one.
        greatest(
            1.4826 * mad(premium_bp) over usual, market_deviation_bp, median(market_deviation_bp) over lately
        ) as deviation_bp,
        arg_max(premium_bp, day_count) over earlier as last_premium_bp,
        case when count(recent_lenders) over usual >= 5 then avg(recent_lenders) over usual end as usual_lenders,
        -- When the whole market is quiet, every bank has fewer lenders.
        usual_lenders * least(others_lenders / nullif(avg(others_lenders) over usual, 0), 1) as expected_lenders,
        avg(cast(loans > 0 as integer)) over usual as share_days_borrowing,
        stddev_pop(recent_lenders) over usual as lenders_deviation
    from bank_days
    window
        by_bank as (partition by bank order by day_count),
        usual as (by_bank rows between recent_days + usual_days - 1 preceding and recent_days preceding),  -- noqa: PRS
        lately as (by_bank rows between recent_days - 1 preceding and current row),  -- noqa: PRS
        earlier as (by_bank rows between recent_days + usual_days - 1 preceding and 1 preceding)  -- noqa: PRS
),

judged as (
    select
        *,
        greatest(jump_bp, jump_deviations * deviation_bp) as jump_limit_bp,
        coalesce(premium_bp > high_bp and last_premium_bp > high_bp, false) as high_price,
        -- A price that is newly high counts however dispersed the market is, and for a bank without a history.
        coalesce(round(premium_bp - usual_premium_bp, 6) > jump_limit_bp, false)
        or (high_price and premium_bp - coalesce(usual_premium_bp, 0) > greatest(jump_bp, high_bp / 2)) as price_jump,
        expected_lenders - recent_lenders as lenders_lost,
        -- A count varies by about its square root, so a bank with few lenders is not flagged for a quiet week,
        -- unless it has none left and so long a pause is all but unheard of.
        coalesce(
            lenders_lost > share_lenders_lost * expected_lenders
            and (
                lenders_lost > greatest(2 * sqrt(expected_lenders), jump_deviations * lenders_deviation)
                or (recent_lenders = 0 and pow(1 - share_days_borrowing, recent_days) < 0.0001)
            ),
            false
        ) as lenders_left
    from compared
)

select
    judged.date,
    {{ id_on('judged.date', 'judged.bank') }} as bank,
    judged.volume,
    judged.loans,
    judged.lenders,
    judged.rate,
    judged.market_rate,
    judged.spread_bp,
    judged.usual_spread_bp,
    judged.recent_lenders,
    judged.usual_lenders,
    judged.price_jump,
    judged.lenders_left,
    judged.premium_bp,
    judged.usual_premium_bp,
    judged.jump_limit_bp,
    judged.high_price,
    judged.expected_lenders
from judged
-- A bank that has merged into another has lost no lenders.
where
    judged.loans > 0 or judged.lenders_left and not exists (
        select 1 from {{ ref('stg_bank_ids') }} as ids
        where ids.first_id = judged.bank and ids.is_merged and ids.last_date < judged.date
    )
order by judged.date, bank
