-- One row per reporter and trade that is not in marts.trades, with the reason.
select
    reports.trade_date,
    reports.trade_id,
    reports.reporter,
    reports.reason,
    reports.lender,
    reports.borrower,
    reports.start_date,
    reports.maturity_date,
    reports.principal,
    reports.currency,
    reports.rate,
    leaders.reporter as other_reporter,
    leaders.trade_id as other_trade_id,
    reports.doubt,
    reports.file_id,
    reports.source_row,
    reports.source_part
from {{ ref('stg_trade_reports') }} as reports
left join {{ ref('stg_trade_reports') }} as leaders on reports.leader = leaders.id and reports.id != leaders.id
where reports.reason is not null
order by reports.id
