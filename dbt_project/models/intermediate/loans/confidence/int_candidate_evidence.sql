-- One row per period and candidate that it learns from, with the numbers that confidence is fitted on.
-- depends_on: {{ ref('int_reaches') }}
with term_spans as (
    select distinct
        start_date,
        maturity_date
    from {{ ref('int_candidates') }}
    where kind = 'term'
),

unadjusted as (
    select
        days.start_date,
        tenors.months,
        30 * tenors.months + tenors.days as tenor,
        cast(days.start_date + to_months(tenors.months) + to_days(tenors.days) as date) as date
    from (select distinct start_date from term_spans) as days
    cross join {{ source('settings', 'term_tenors') }} as tenors
),

-- Months follow the modified following convention.
usual_maturities as (
    select
        unadjusted.start_date,
        unadjusted.tenor,
        calendar.day_number
        - cast(unadjusted.months > 0 and month(calendar.date) != month(unadjusted.date) as integer) as day_number
    from unadjusted
    asof inner join {{ source('settings', 'business_days') }} as calendar on unadjusted.date <= calendar.date
),

tenors as (
    select
        spans.start_date,
        spans.maturity_date,
        usual.tenor,
        ends.day_number - usual.day_number as days_off_tenor
    from term_spans as spans
    inner join {{ source('settings', 'business_days') }} as ends on spans.maturity_date = ends.date
    inner join usual_maturities as usual on spans.start_date = usual.start_date
    qualify row_number() over (
        partition by spans.start_date, spans.maturity_date order by abs(days_off_tenor), usual.tenor
    ) = 1
)

select
    candidates.turn,
    periods.period,
    candidates.maturity_date,
    candidates.placebo,
    candidates.pass_number,
    len(candidates.legs) as payments,
    candidates.kind,
    candidates.pattern,
    candidates.day_basis,
    candidates.lender,
    candidates.borrower,
    starts.day_number as start_day,
    candidates.days,
    candidates.business_days,
    {{ cents('candidates.principal') }} as principal_cents,
    cast(candidates.rate as double) as rate,
    candidates.is_learnt,
    candidates.is_rounded,
    candidates.to_other_account,
    (select arg_min(bases.day_basis, bases.preference) from {{ source('settings', 'day_bases') }} as bases)
        as usual_basis,
    case
        when candidates.kind = 'term' then 'term'
        when candidates.kind = 'facility' then candidates.pattern || ' facility'
        when candidates.pattern in ('simple', 'other_account') then 'one payment back'
        when candidates.pattern = 'learnt' then 'compounded'
        when candidates.pattern = 'learnt_daily' then 'paid daily'
        else replace(candidates.pattern, '_', ' ')
    end as shape,
    cast(candidates.stands_for as double) as stands_for,
    coalesce(tenors.tenor, 0) as tenor,
    coalesce(tenors.days_off_tenor, 0) as days_off_tenor,
    -- The customers on the lender's side and on the borrower's, as each of the two legs names them.
    concat(candidates.legs[1].on_behalf_of, '|', candidates.legs[1].for_account_of) as start_parties,
    concat(candidates.legs[2].for_account_of, '|', candidates.legs[2].on_behalf_of) as repayment_parties,
    periods.period_days,
    periods.days_before,
    periods.placebos,
    (select max(moves.seed) from {{ source('settings', 'placebos') }} as moves) as seed
from {{ ref('int_candidates') }} as candidates
inner join {{ source('settings', 'business_days') }} as starts on candidates.start_date = starts.date
inner join {{ ref('int_learning_days') }} as days on candidates.maturity_date = days.date
inner join {{ ref('int_periods') }} as periods on days.period = periods.period
left join tenors
    on
        candidates.kind = 'term'
        and candidates.start_date = tenors.start_date
        and candidates.maturity_date = tenors.maturity_date
