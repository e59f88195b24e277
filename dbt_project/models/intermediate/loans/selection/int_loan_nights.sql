-- One row per loan and business day at whose close it is outstanding, with that night's balance and rate.
-- depends_on: {{ ref('int_reaches') }}
with loans as (
    select
        loans.* exclude (legs, roles, evidence),
        starts.policy_rate,
        starts.day_number as start_day,
        unnest(range(starts.day_number, ends.day_number)) as day_number
    from {{ ref('int_loans') }} as loans
    inner join {{ ref('int_loan_days') }} as starts on loans.start_date = starts.date
    inner join {{ source('settings', 'business_days') }} as ends on loans.maturity_date = ends.date
)

select
    days.date,
    loans.loan_id,
    loans.kind,
    {{ id_on('days.date', 'loans.lender') }} as lender,
    {{ id_on('days.date', 'loans.borrower') }} as borrower,
    cast(coalesce(loans.nights[loans.day_number - loans.start_day + 1].principal, loans.principal) as decimal(18, 2))
        as principal,
    cast(coalesce(
        loans.nights[loans.day_number - loans.start_day + 1].rate,
        loans.rate + if(loans.follows_policy, days.policy_rate - loans.policy_rate, 0)
    ) as decimal(12, 6)) as rate,
    loans.confidence,
    cast(days.next_date - days.date as integer) as days,
    days.date = loans.start_date or loans.kind = 'netted' as is_new,
    loans.pattern,
    loans.start_date,
    loans.maturity_date,
    loans.day_basis,
    loans.is_rounded,
    loans.for_customer
from loans
inner join {{ ref('int_loan_days') }} as days on loans.day_number = days.day_number
