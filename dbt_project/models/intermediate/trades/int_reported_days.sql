-- One row per bank, side and day on which the reports should hold all of that bank's deals.
-- An auth.013 report says which days it is for. A table does not, so there a bank is covered from its first
-- trade to its last, on days when any bank has one, and on the sides that any bank reports.
with periods as (
    select distinct
        coalesce(aliases.bank, files.reporter) as bank,
        files.date
    from {{ source('raw', 'trade_files') }} as files
    left join {{ ref('stg_bank_aliases') }} as aliases
        on files.reporter = aliases.alias and files.date between aliases.first_date and aliases.last_date
    where files.date is not null
),

reports as (
    select
        trade_date as date,
        by_party,
        -- A list that names no reporter is taken as its lenders' own.
        if(by_party, reporter, coalesce(lender, borrower)) as bank,
        if(bank = lender, 'lender', 'borrower') as side,
        file_id in (
            select files.file_id from {{ source('raw', 'trade_files') }} as files
            where files.date is not null
        ) as has_period,
        status
    from {{ ref('stg_trade_reports') }}
    where instrument = 'deposit' or by_party
),

spans as (
    select
        bank,
        by_party,
        if(by_party, null, side) as side,
        min(date) as first_date,
        max(date) as last_date
    from reports
    where not has_period and bank is not null
    group by bank, by_party, if(by_party, null, side)
),

reported_sides as (
    select distinct side from reports
    where by_party and not has_period
),

table_days as (
    select distinct date from reports
    where not has_period
)

select
    bank,
    unnest(['lender', 'borrower']) as side,
    date,
    true as by_party
from periods
union
select
    bank,
    unnest(['lender', 'borrower']) as side,
    date,
    true as by_party
from reports
where has_period and status = 'NEWT'
union
select
    spans.bank,
    coalesce(reported_sides.side, spans.side) as side,
    table_days.date,
    spans.by_party
from spans
left join reported_sides on spans.by_party
inner join table_days on table_days.date between spans.first_date and spans.last_date
