-- One row per scenario and pair of payments that its band and lot would make an overnight candidate.
{{ config(
    materialized='incremental',
    meta={'batches': ['int_loan_days', 'date', 'scenario_signature']},
    pre_hook="{{ forget_outdated('scenario_signature') }}"
) }}

with due as (
    {{ unmatched_days('scenario_signature') }}
),

bands as (
    select
        scenarios.scenario,
        scenarios.lot,
        scenarios.min_principal,
        due.signature,
        bands.date,
        bands.next_date,
        bands.days,
        rules.rate_tick,
        rules.tolerance,
        -{{ ticks_below('scenarios.band_change - bands.floor_rate', 'rules.rate_tick') }} as floor_ticks,
        {{ ticks_below('scenarios.band_change + bands.ceiling_rate', 'rules.rate_tick') }} as ceiling_ticks
    from {{ ref('int_bands') }} as bands
    inner join due on bands.next_date = due.date
    cross join {{ source('settings', 'scenarios') }} as scenarios
    cross join {{ source('settings', 'overnight') }} as rules
    where floor_ticks <= ceiling_ticks
),

-- One join, as wide as all scenarios together, serves them all.
widest as (
    select
        date,
        next_date,
        cast(any_value(tolerance) as double) as tolerance,
        list_reduce(list(cast(lot * 100 as bigint)), lambda one, other: gcd(one, other)) as lot_cents,  -- noqa: PRS
        cast(min(lot) as double) as least_lot,
        greatest(1 + min(least(floor_ticks / 360, floor_ticks / 365) * rate_tick * days / 100), 1e-6) as least_growth,
        greatest(1 + max(greatest(ceiling_ticks / 360, ceiling_ticks / 365) * rate_tick * days / 100), 1e-6)
            as most_growth
    from bands
    group by date, next_date
),

paid as not materialized (
    select * from {{ ref('int_trial_legs') }}
    where run = 0
),

lots as (
    select payments.*
    from paid as payments
    inner join widest on payments.value_date = widest.date
    where
        cast(payments.amount as double) >= widest.least_lot
        and {{ cents('payments.amount') }} % widest.lot_cents = 0
),

repayments as (
    select
        payments.*,
        widest.date as start_date,
        (payments.amount - widest.tolerance) / widest.most_growth * (1 - 1e-12) as least_principal,
        (payments.amount + widest.tolerance) / widest.least_growth * (1 + 1e-12) as most_principal,
        unnest(generate_series(
            {{ amount_bucket('greatest(least_principal, 0.01)') }}, {{ amount_bucket('most_principal') }}
        )) as bucket
    from paid as payments
    inner join widest on payments.value_date = widest.next_date
    where
        most_principal >= widest.least_lot
        and ceil(least_principal * 100 / widest.lot_cents) <= floor(most_principal * 100 / widest.lot_cents)
),

pairs as materialized (
    select
        lots.sender as lender,
        lots.receiver as borrower,
        lots.value_date as start_date,
        lots.payment_id as start_payment_id,
        lots.settled_at as started_at,
        repayments.value_date as maturity_date,
        repayments.payment_id as repayment_id,
        repayments.settled_at as repaid_at,
        lots.amount as principal,
        cast(repayments.amount - lots.amount as decimal(18, 2)) as interest
    from lots
    inner join repayments
        on
            lots.value_date = repayments.start_date
            and lots.sender = repayments.receiver
            and lots.receiver = repayments.sender
            and {{ amount_bucket('lots.amount') }} = repayments.bucket
    where
        lots.amount between repayments.least_principal and repayments.most_principal
        and lots.amount != repayments.amount
),

priced as (
    select
        pairs.*,
        bands.signature,
        bands.scenario,
        bands.days,
        bands.tolerance,
        bases.day_basis,
        bases.preference,
        {{ nearest_rate('pairs.interest / pairs.principal * 100 * bases.day_basis / bands.days', 'bands') }} as rate
    from pairs
    inner join bands on pairs.start_date = bands.date
    cross join {{ source('settings', 'day_bases') }} as bases
    where pairs.principal % bands.lot = 0 and pairs.principal >= bands.min_principal
)

select * exclude (days, tolerance, day_basis, preference)
from priced
where {{ interest_fits('interest', 'principal', 'rate', 'days', 'day_basis', 'tolerance') }}
qualify preference = min(preference) over (partition by scenario, start_date, start_payment_id, repayment_id)
{{ remember_days('due') }}
