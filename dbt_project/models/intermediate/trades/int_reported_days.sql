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
        currency = (select market.currency from {{ source('settings', 'market') }} as market) as is_home,
        status,
        was_new
    from {{ ref('stg_trade_reports') }}
    where instrument = 'deposit' or by_party
),

-- Reports to another currency's central bank say nothing of this market.
abroad as (
    select bank from reports
    group by bank
    having not bool_or(is_home)
),

-- A trade that comes late does not bring the rest of its day. But where most of a bank's new trades lie
-- outside its periods, the periods are not the days of dealing.
misdated as (
    select reports.bank
    from reports
    left join periods on reports.bank = periods.bank and reports.date = periods.date
    where reports.has_period and reports.status = 'NEWT'
    group by reports.bank
    having count(periods.date) < count(*) / 2
),

-- Nor does the revision of a trade from before a table begins.
listed as (
    select * from reports
    where not has_period and is_home
    qualify date >= coalesce(min(if(was_new, date, null)) over (partition by bank), date)
),

table_days as (
    select
        date,
        row_number() over (order by date) as day_number
    from listed
    group by date
),

active_days as (
    select distinct
        listed.bank,
        listed.by_party,
        if(listed.by_party, null, listed.side) as side,
        table_days.day_number
    from listed
    inner join table_days on listed.date = table_days.date
    where listed.bank is not null
),

silences as (
    select
        *,
        coalesce(lead(day_number) over (own order by day_number) - day_number - 1, 0) as silent_days,
        count(*) over own / (max(day_number) over own - min(day_number) over own + 1) as share_active
    from active_days
    window own as (partition by bank, by_party, side)
),

-- A week or more of silence is a missing file, if a bank so active would keep it less than once in 1,000 times.
spans as (
    select
        bank,
        by_party,
        side,
        day_number as first_day,
        day_number + if(silent_days >= 5 and pow(1 - share_active, silent_days) < 0.001, 0, silent_days) as last_day
    from silences
),

reported_sides as (
    select distinct side from listed
    where by_party
)

select
    bank,
    unnest(['lender', 'borrower']) as side,
    periods.date,
    true as by_party
from periods
anti join abroad using (bank)
anti join misdated using (bank)
union
select
    bank,
    unnest(['lender', 'borrower']) as side,
    reports.date,
    true as by_party
from reports
semi join misdated using (bank)
where reports.has_period and reports.is_home and reports.status = 'NEWT'
union
select
    spans.bank,
    coalesce(reported_sides.side, spans.side) as side,
    table_days.date,
    spans.by_party
from spans
left join reported_sides on spans.by_party
inner join table_days on table_days.day_number between spans.first_day and spans.last_day
