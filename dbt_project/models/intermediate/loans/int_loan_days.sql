-- One row per business day from the first payment to the last, with its share of the placebo, the
-- period whose habits its loans are judged by, and hashes of all that loans ending on it depend on.
with rules as (
    select
        concat(
            (select to_json(list(kinds order by kinds.kind)) from {{ source('settings', 'loan_kinds') }} as kinds),
            (select to_json(list(runs order by runs.run)) from {{ source('settings', 'placebo_runs') }} as runs)
        ) as settings,
        (select max(max_days) from {{ source('settings', 'loan_kinds') }}) as term_days,
        (
            select max(max_business_days) from {{ source('settings', 'loan_kinds') }}
            where kind = 'rollover'
        ) as roll_days,
        (select max(run) from {{ source('settings', 'placebo_runs') }}) as runs,
        (select max(payments_per_day) from {{ source('settings', 'placebo_runs') }}) as budget,
        (select to_json(list(tried order by tried.scenario)) from {{ source('settings', 'scenarios') }} as tried)
            as scenarios
),

curves as (
    select
        date,
        to_json(list((days, rate) order by days, rate)) as curve
    from {{ ref('int_term_references') }}
    group by date
),

days as (
    select
        observed.date,
        calendar.day_number,
        observed.payments,
        policy.policy_rate,
        case
            when observed.payments = 0 then 0
            when observed.payments <= rules.budget then least(rules.runs, rules.budget // observed.payments)
            when calendar.day_number % least(ceil(observed.payments / rules.budget), 4) = 0 then 1
            else 0
        end as placebo_runs,
        -- A busy system shows its habits sooner, and a year of it would not fit in memory.
        case
            when avg(observed.payments) over () > 120000 then 20
            when avg(observed.payments) over () > 30000 then 60
            else 250
        end as period_days,
        signatures.signature as day_signature,
        concat(observed.date, signatures.signature, policy.policy_rate) as inputs,
        md5(concat(curves.curve)) as curve
    from {{ ref('observed_days') }} as observed
    inner join {{ source('settings', 'business_days') }} as calendar on observed.date = calendar.date
    cross join rules
    left join {{ ref('int_day_signatures') }} as signatures on observed.date = signatures.date
    left join {{ ref('int_policy_rates') }} as policy on observed.date = policy.date
    left join curves on observed.date = curves.date
)

select
    days.date,
    days.day_number,
    days.payments,
    days.policy_rate,
    days.placebo_runs,
    days.day_signature,
    -- The last period takes in a short remainder.
    least(
        (row_number() over (order by days.date) - 1) // days.period_days,
        greatest((count(*) over () + days.period_days // 2) // days.period_days - 1, 0)
    ) as period,
    md5(concat(rules.settings, string_agg(days.inputs || days.curve) over (
        order by days.date range between to_days(greatest(rules.term_days, 30)) preceding and current row  -- noqa: PRS
    ))) as term_signature,
    md5(concat(rules.settings, string_agg(days.inputs) over (
        order by days.date rows between rules.roll_days preceding and current row  -- noqa: PRS
    ))) as roll_signature,
    md5(concat(rules.scenarios, days.inputs, lag(days.inputs) over (order by days.date))) as scenario_signature
from days
cross join rules
