-- One row per panel bank and day. A volume of zero means no lending; an empty one means unknown.
with report_days as (
    select distinct date
    from {{ ref('stg_panel_reports') }}
),

days as (
    select
        coalesce(observed.date, report_days.date) as date,
        coalesce(observed.inferred, false) as inferred,
        report_days.date is not null as reported
    from {{ ref('int_observed_days') }} as observed
    full outer join report_days on observed.date = report_days.date
),

overnight as (
    select
        loans.lender,
        loans.start_date,
        loans.principal,
        loans.rate,
        loans.for_customer,
        study.customers or not loans.for_customer as counts
    from {{ ref('int_loans') }} as loans
    cross join {{ source('settings', 'reliability') }} as study
    where loans.kind = 'overnight'
),

lending as (
    select
        lender,
        start_date,
        count(*) filter (counts) as loans,
        sum(principal) filter (counts) as volume,
        sum(cast(principal as decimal(38, 2)) * rate) filter (counts) / sum(principal) filter (counts) as rate,
        sum(principal) filter (for_customer) as customer_volume
    from overnight
    group by lender, start_date
),

market as (
    select
        start_date,
        sum(volume) as volume
    from lending
    group by start_date
)

select
    days.date,
    banks.bank,
    case when days.inferred then coalesce(lending.volume, 0) end as inferred_volume,
    -- Rounding takes off the float's noise, so that a day of one rate shows that rate.
    cast(round(lending.rate, 10) as decimal(18, 10)) as inferred_rate,
    case when days.reported then coalesce(reports.volume, 0) end as reported_volume,
    case when reports.volume > 0 then reports.rate end as reported_rate,
    case when days.inferred then coalesce(lending.loans, 0) end as inferred_loans,
    case when days.inferred then coalesce(lending.customer_volume, 0) end as customer_volume,
    case when days.inferred then coalesce(market.volume, 0) end as market_volume
from days
inner join {{ ref('stg_banks') }} as banks
    on banks.panel and days.date between banks.panel_from and banks.panel_to
left join lending on days.date = lending.start_date and banks.bank = lending.lender
left join market on days.date = market.start_date
left join {{ ref('stg_panel_reports') }} as reports
    on days.date = reports.date and banks.bank = reports.bank and reports.kind = 'traded'
order by days.date, banks.bank
