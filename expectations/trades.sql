-- The trades that hold each day's extremes, and those with any other fault. The rest cannot fail.
-- A report that is revised, or that enters no figure, is not judged.
with standing as (
    select trades.*
    from raw.trades as trades
    cross join settings.market as market
    left join audit.files as files on trades.file_id = files.file_id
    qualify
        row_number() over (
            partition by trades.reporter, trades.trade_id, trades.trade_date
            order by
                coalesce(trades.status = 'CANC', false) desc, coalesce(trades.status, 'NEWT') = 'NEWT',
                trades.reported_at desc nulls first, trades.sent_at desc nulls last,
                files.sequence desc, trades.source_row desc
        ) = 1
        and trades.status is distinct from 'CANC'
        and trades.rate_type is distinct from 'floating'
        and coalesce(trades.currency, market.currency) = market.currency
),

policy as (
    select series.date, series.value
    from raw.series as series
    inner join settings.market as market on series.series = market.policy_series
),

days as (
    select trade_date, median(rate::double) as median_rate, min(rate) as lowest, max(rate) as highest
    from standing
    group by trade_date
),

files as (
    select
        trades.file_id,
        min(trades.source_row) as first_row,
        median(trades.principal::double) as median_principal,
        mode(coalesce(wrong_unit(trades.rate, policy.value), 'percent')) as unit
    from standing as trades
    asof left join policy on trades.trade_date >= policy.date
    group by trades.file_id
),

trades as (
    select
        trades.*,
        coalesce(trades.start_date, trades.trade_date) as starts,
        trades.maturity_date - starts as days,
        starts - trades.trade_date as days_to_start,
        coalesce(trades.lender = trades.borrower, false) as same_bank,
        starts in (select business_days.date from settings.business_days) as business_day,
        wrong_unit(trades.rate, days.median_rate) is not null
        or abs(trades.rate - days.median_rate) > 5 as is_outlier,
        trades.rate in (days.lowest, days.highest) as is_extreme,
        -- What holds for a whole file is told once, on its first row.
        if(trades.source_row = files.first_row, files.median_principal, null) as median_principal,
        if(trades.source_row = files.first_row, files.unit, null) as file_unit
    from standing as trades
    inner join days on trades.trade_date = days.trade_date
    inner join files on trades.file_id = files.file_id
)

select
    concat(
        files.path, ', row ', trades.source_row, ': trade ', trades.trade_id, ' of ',
        trades.principal, ' at ', trades.rate::double, ', struck ', trades.trade_date, ', from ',
        trades.starts, ' to ', trades.maturity_date
    ) as subject,
    trades.days,
    trades.days_to_start,
    trades.principal::double as principal,
    trades.rate::double as rate,
    trades.median_principal,
    trades.file_unit,
    trades.is_outlier,
    trades.same_bank,
    trades.business_day
from trades
inner join audit.files as files on trades.file_id = files.file_id
where
    trades.is_extreme or trades.is_outlier or trades.same_bank or not trades.business_day
    or trades.days < 1 or trades.days_to_start < 0 or trades.principal <= 0
    or trades.file_unit is not null
order by trades.trade_date, trades.trade_id
