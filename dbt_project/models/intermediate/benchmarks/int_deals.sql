-- Inferred loans, their nights and reported trades, in one shape. A loan's file and row are its first
-- payment's. A night is a deal of its own day, and is listed only for the kinds that a benchmark reads.
-- depends_on: {{ ref('int_deal_reaches') }}
with loans as (
    select
        loans.loan_id,
        loans.kind,
        loans.lender,
        loans.borrower,
        loans.start_date,
        loans.maturity_date,
        loans.principal,
        loans.rate,
        loans.confidence,
        loans.for_customer,
        coalesce(legs.file_id, sums.file_id) as file_id,
        coalesce(legs.source_row, sums.source_row) as source_row
    from {{ ref('int_loans') }} as loans
    left join {{ ref('int_possible_legs') }} as legs
        on loans.start_date = legs.value_date and loans.start_payment_id = legs.payment_id
    left join {{ ref('int_round_sums') }} as sums
        on loans.start_date = sums.value_date and loans.start_payment_id = sums.payment_id
)

select
    'loans' as source,
    cast(loan_id as varchar) as deal_id,
    kind,
    'deposit' as instrument,
    lender,
    borrower,
    start_date as trade_date,
    start_date,
    maturity_date,
    principal,
    cast(rate as decimal(18, 10)) as rate,
    confidence,
    for_customer,
    null as counterparty_sector,
    file_id,
    source_row
from loans
union all
select
    'nights' as source,
    cast(nights.loan_id as varchar) as deal_id,
    nights.kind,
    'deposit' as instrument,
    nights.lender,
    nights.borrower,
    nights.date as trade_date,
    nights.date as start_date,
    nights.date + cast(nights.days as integer) as maturity_date,
    nights.principal,
    cast(nights.rate as decimal(18, 10)) as rate,
    nights.confidence,
    nights.for_customer,
    null as counterparty_sector,
    loans.file_id,
    loans.source_row
from {{ ref('int_loan_nights') }} as nights
inner join {{ source('settings', 'night_kinds') }} as wanted on nights.kind = wanted.kind
left join loans on nights.loan_id = loans.loan_id
union all
select
    'trades' as source,
    trade_id as deal_id,
    instrument as kind,
    instrument,
    lender,
    borrower,
    trade_date,
    start_date,
    maturity_date,
    principal,
    rate,
    null as confidence,
    false as for_customer,
    upper(regexp_replace(counterparty_sector, '[\s.]', '', 'g')) as counterparty_sector,
    file_id,
    source_row
from {{ ref('stg_trades') }}
