-- One row per reported trade, and per inferred loan of the reports' time, with why it is not compared.
-- Each side must be able to show the deal: the payments a trade, and the reports a loan.
with banks as (
    select
        bank,
        central_bank,
        bank_group,
        coalesce(group_from, date '0001-01-01') as group_from,
        -- Money may move through any account of a bank or its group.
        coalesce(bank_group, lei, successor, bank) as owner
    from {{ ref('stg_banks') }}
),

known as (
    select bank from banks
    union
    select unnest([lender, borrower]) as bank from {{ ref('int_loans') }}
),

paid_days as (
    select date from {{ ref('int_observed_days') }}
    where payments > 0
),

trades as (
    select
        'reported' as side,
        trades.trade_id as deal_id,
        trades.trade_date,
        if(starts.day_number + 1 = ends.day_number, 'overnight', 'term') as kind,
        trades.lender,
        trades.borrower,
        trades.start_date,
        trades.maturity_date,
        trades.principal,
        trades.rate,
        starts.day_number - struck.day_number as days_to_start,
        case
            -- A sector in a table's own words says less than the names of two banks do.
            when
                not {{ has_banks('trades.counterparty_sector') }}
                and (
                    regexp_matches(trades.counterparty_sector, '^S\d')
                    or not coalesce(
                        trades.lender in (select known.bank from known)
                        and trades.borrower in (select known.bank from known), false
                    )
                )
                then 'not between banks'
            when
                {% for party in ('lender', 'borrower') -%}
                    (
                        trades.{{ party }} not in (select known.bank from known)
                        and (
                            {{ is_lei('trades.' ~ party) }}
                            or (trades.reporter is not null and (select count(*) > 0 from banks))
                        )
                    ) {{ 'or' if loop.first }}
                {% endfor -%}
                then 'unknown bank'
            when trades.instrument != 'deposit' then 'not a deposit'
            when
                trades.start_date not in (select paid_days.date from paid_days)
                or trades.maturity_date not in (select paid_days.date from paid_days)
                then 'outside the payments'
        end as left_out,
        trades.file_id,
        trades.source_row
    from {{ ref('stg_trades') }} as trades
    left join {{ source('settings', 'business_days') }} as struck on trades.trade_date = struck.date
    left join {{ source('settings', 'business_days') }} as starts on trades.start_date = starts.date
    left join {{ source('settings', 'business_days') }} as ends on trades.maturity_date = ends.date
    where trades.instrument != 'repo' and (select count(*) > 0 from paid_days)
),

-- A loan shows its start, and a report is for the day of the deal. Term deals often start two days later.
usual_lags as (
    select
        kind = 'term' as is_term,
        quantile_disc(days_to_start, 0.5) as days_to_start
    from trades
    where left_out is null
    group by is_term
),

loans as (
    select
        loans.*,
        coalesce(struck.date, loans.start_date) as trade_date
    from {{ ref('int_loans') }} as loans
    left join usual_lags on (loans.kind = 'term') = usual_lags.is_term
    left join {{ source('settings', 'business_days') }} as starts on loans.start_date = starts.date
    left join {{ source('settings', 'business_days') }} as struck
        on starts.day_number - usual_lags.days_to_start = struck.day_number
    where
        loans.maturity_date >= (select min(days.date) from {{ ref('int_reported_days') }} as days)
        and loans.start_date <= greatest(
            (select max(days.date) + 7 from {{ ref('int_reported_days') }} as days),
            (select max(trades.start_date) from trades)
        )
),

covered as (
    select loans.loan_id
    from loans
    inner join {{ ref('int_reported_days') }} as days on loans.trade_date = days.date and loans.lender = days.bank
    where days.side = 'lender'
    union
    select loans.loan_id
    from loans
    inner join {{ ref('int_reported_days') }} as days on loans.trade_date = days.date and loans.borrower = days.bank
    where days.side = 'borrower'
),

deals as (
    select * exclude (days_to_start) from trades
    union all by name
    select
        'inferred' as side,
        cast(loans.loan_id as varchar) as deal_id,
        loans.trade_date,
        loans.kind,
        loans.lender,
        loans.borrower,
        loans.start_date,
        loans.maturity_date,
        loans.principal,
        cast(loans.rate as decimal(18, 10)) as rate,
        loans.confidence,
        loans.for_customer,
        if(covered.loan_id is null, 'outside the reports', null) as left_out
    from loans
    left join covered on loans.loan_id = covered.loan_id
)

select
    -- Of equal loans, the one that a report is most likely about comes first.
    row_number() over (
        order by deals.side asc, deals.for_customer asc, deals.confidence desc, deals.trade_date asc, deals.deal_id asc
    ) as id,
    deals.* exclude (left_out),
    coalesce(lenders.owner, deals.lender) as lending_owner,
    coalesce(borrowers.owner, deals.borrower) as borrowing_owner,
    coalesce(deals.left_out, case
        when deals.side = 'inferred' then null
        when lenders.central_bank or borrowers.central_bank then 'with the central bank'
        when
            deals.lender = deals.borrower
            or (
                lenders.bank_group = borrowers.bank_group
                and deals.start_date >= greatest(lenders.group_from, borrowers.group_from)
            )
            then 'within one group'
    end) as left_out
from deals
left join banks as lenders on deals.lender = lenders.bank
left join banks as borrowers on deals.borrower = borrowers.bank
