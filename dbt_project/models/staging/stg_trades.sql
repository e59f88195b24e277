-- One row per live trade at a fixed rate in the market's currency, however many reported it.
-- Where two reporters use one id on a day, each has its reporter's name added.
with other_sides as (
    select
        leader,
        first(reporter order by by_party desc, id asc) as reporter,
        first(trade_id order by by_party desc, id asc) as trade_id,
        min(lender) as lender,
        min(borrower) as borrower,
        min(traded_at) as traded_at
    from {{ ref('stg_trade_reports') }}
    where reason = 'reported twice'
    group by leader
),

trades as (
    select
        reports.* replace (
            coalesce(reports.lender, other_sides.lender) as lender,
            coalesce(reports.borrower, other_sides.borrower) as borrower,
            coalesce(
                reports.traded_at,
                if(cast(other_sides.traded_at as date) = reports.trade_date, other_sides.traded_at, null)
            ) as traded_at
        ),
        other_sides.reporter as other_reporter,
        other_sides.trade_id as other_trade_id
    from {{ ref('stg_trade_reports') }} as reports
    left join other_sides on reports.id = other_sides.leader
    where reports.reason is null
)

select
    trades.trade_date,
    if(
        count(*) over (partition by trades.trade_date, trades.trade_id) > 1,
        concat_ws('/', trades.trade_id, trades.reporter), trades.trade_id
    ) as trade_id,
    trades.traded_at,
    trades.start_date,
    trades.maturity_date,
    trades.lender,
    trades.borrower,
    trades.principal,
    trades.rate,
    trades.instrument,
    -- A report that names its counterparty gives no sector.
    coalesce(
        trades.counterparty_sector,
        case when banks.central_bank then 'S121' when banks.bank is not null then 'S122' end,
        if(trades.by_party and trades.other_reporter in (trades.lender, trades.borrower), 'S122', null)
    ) as counterparty_sector,
    trades.file_id,
    trades.source_row,
    trades.source_part,
    trades.trade_id as reported_id,
    trades.counterparty_sector as reported_sector,
    trades.currency,
    trades.reporter,
    trades.status,
    trades.reported_at,
    trades.sent_at,
    trades.rate_type,
    trades.uti,
    trades.counterparty_trade_id,
    trades.novated_trade_id,
    trades.other_reporter,
    trades.other_trade_id
from trades
left join {{ ref('stg_banks') }} as banks
    on
        banks.bank
        = case trades.reporter when trades.lender then trades.borrower when trades.borrower then trades.lender end
