-- One row per round lot and later payment back whose difference is interest compounded on each
-- business day between, rounded to the cent either daily or once. Run 0 is the real payments.
{{ config(
    materialized='incremental',
    meta={'batches': ['int_loan_days', 'date', 'roll_signature']},
    pre_hook="{{ forget_outdated('roll_signature') }}"
) }}

with due as (
    {{ unmatched_days('roll_signature') }}
),

paths as (
    select
        paths.*,
        due.signature
    from {{ ref('int_roll_paths') }} as paths
    inner join due on paths.maturity_date = due.date
),

ranges as (
    select
        maturity_date,
        greatest(1 + min(least_interest), 1e-6) as least_growth,
        greatest(1 + max(most_interest), 1e-6) as most_growth
    from paths
    group by maturity_date
),

-- The margin of one unit covers the rounding of every night.
repayments as (
    select
        paid.run,
        {{ leg('paid') }} as repayment,
        greatest((paid.amount - rules.tolerance - 1) / ranges.most_growth, 1) as least_principal,
        (paid.amount + rules.tolerance + 1) / ranges.least_growth as most_principal
    from {{ ref('int_trial_legs') }} as paid
    inner join ranges on paid.value_date = ranges.maturity_date
    cross join {{ source('settings', 'overnight') }} as rules
    where most_principal >= rules.lot and ceil(least_principal / rules.lot) <= floor(most_principal / rules.lot)
),

bucketed as (
    select
        *,
        unnest(generate_series({{ amount_bucket('least_principal') }}, {{ amount_bucket('most_principal') }}))
            as bucket
    from repayments
),

lots as (
    select lots.*
    from {{ ref('int_ranked_lots') }} as lots
    where lots.value_date in (select paths.start_date from paths)
),

sizes as (
    select distinct
        sender,
        receiver,
        amount
    from lots
),

principals as materialized (
    select
        bucketed.run,
        bucketed.repayment,
        sizes.amount as principal,
        cast(bucketed.repayment.amount - sizes.amount as decimal(18, 2)) as interest,
        ln(bucketed.repayment.amount / sizes.amount) as growth
    from bucketed
    inner join sizes
        on
            bucketed.repayment.sender = sizes.receiver
            and bucketed.repayment.receiver = sizes.sender
            and bucketed.bucket = {{ amount_bucket('sizes.amount') }}
    where sizes.amount between bucketed.least_principal and bucketed.most_principal and interest != 0
),

-- ln(1 + x) is x - x * x / 2 but for a trifle, which gives the rate to well within a tick.
priced as materialized (
    select
        principals.*,
        paths.start_date,
        paths.follows_policy,
        bases.day_basis,
        bases.preference,
        (principals.growth * 100 * bases.day_basis - paths.move_days) / paths.days as rough_rate,
        rough_rate + (
            rough_rate * rough_rate * paths.days_squared
            + 2 * rough_rate * paths.move_days_squared + paths.moves_squared
        ) / (200 * bases.day_basis * paths.days) as implied_rate,
        {{ nearest_rate('implied_rate', 'paths') }} as rate
    from principals
    inner join paths on principals.repayment.value_date = paths.maturity_date
    cross join {{ source('settings', 'day_bases') }} as bases
    cross join {{ source('settings', 'overnight') }} as rules
    where
        abs(implied_rate - rate) * paths.days / 100 / bases.day_basis
        < 2 * (rules.tolerance + paths.business_days * 0.005) / principals.principal + 1e-14
        + pow(greatest(-paths.least_interest, paths.most_interest), 3)
),

started as materialized (
    select
        priced.*,
        [{{ leg('lots') }}, priced.repayment] as legs
    from priced
    inner join lots
        on
            priced.start_date = lots.value_date
            and priced.repayment.receiver = lots.sender
            and priced.repayment.sender = lots.receiver
            and priced.principal = lots.amount
),

compounded as (
    select
        priced.*,
        paths.signature,
        cast(priced.principal * 100 as double) as cents,
        list_transform(paths.nights, lambda night: (priced.rate + night.move) * night.days / 100 / priced.day_basis)
            as accruals,
        list_reduce(accruals, lambda owed, x: owed + (cents + owed) * x, 0e0) as rounded_once,  -- noqa: PRS
        list_reduce(accruals, lambda owed, x: owed + round((cents + owed) * x), 0e0) as rounded_daily
    from started as priced
    inner join paths
        on
            priced.start_date = paths.start_date
            and priced.repayment.value_date = paths.maturity_date
            and priced.follows_policy = paths.follows_policy
)

select
    compounded.signature,
    compounded.run,
    'rollover' as kind,
    'compounded' as pattern,
    compounded.follows_policy,
    compounded.interest,
    compounded.rate,
    compounded.day_basis,
    compounded.legs
from compounded
cross join {{ source('settings', 'overnight') }} as rules
where
    least(
        abs(compounded.interest * 100 - compounded.rounded_once),
        abs(compounded.interest * 100 - compounded.rounded_daily)
    ) < rules.tolerance * 100
qualify
    row_number() over (
        partition by compounded.run, compounded.legs order by compounded.preference, compounded.follows_policy
    ) = 1
{{ remember_days('due') }}
