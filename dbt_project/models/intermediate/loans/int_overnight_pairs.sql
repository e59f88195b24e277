-- One row per round lot and payment back on the next business day whose difference is interest at
-- a rate on the tick and in the band.
{{ config(
    materialized='incremental',
    pre_hook="{{ forget_changed_days(['start_date', 'maturity_date']) }}"
) }}

with days as (
    select
        bands.date,
        bands.next_date,
        bands.days,
        bands.floor_rate,
        bands.ceiling_rate,
        greatest(1 + least(bands.floor_rate / 360, bands.floor_rate / 365) * bands.days / 100, 1e-6)
            as least_growth,
        greatest(1 + greatest(bands.ceiling_rate / 360, bands.ceiling_rate / 365) * bands.days / 100, 1e-6)
            as most_growth
    from {{ ref('int_bands') }} as bands
    where
        bands.floor_rate <= bands.ceiling_rate
        and (
            bands.date in (select changed.date from {{ ref('int_changed_days') }} as changed)
            or bands.next_date in (select changed.date from {{ ref('int_changed_days') }} as changed)
        )
),

-- The band leaves each repayment a narrow range of principals, which seldom holds a whole lot.
repayments as (
    select
        days.date as start_date,
        legs.value_date,
        legs.payment_id,
        legs.settled_at,
        legs.sender,
        legs.receiver,
        legs.amount,
        {{ leg('legs') }} as repayment,
        greatest((legs.amount - rules.tolerance) / days.most_growth * (1 - 1e-12), 1) as least_principal,
        (legs.amount + rules.tolerance) / days.least_growth * (1 + 1e-12) as most_principal
    from {{ ref('int_possible_legs') }} as legs
    inner join days on legs.value_date = days.next_date
    cross join {{ source('settings', 'overnight') }} as rules
    where ceil(least_principal / rules.lot) <= floor(most_principal / rules.lot)
),

bucketed as (
    select
        repayments.*,
        unnest(generate_series(
            {{ amount_bucket('repayments.least_principal') }},
            {{ amount_bucket('repayments.most_principal') }}
        )) as bucket
    from repayments
),

pairs as (
    select
        lots.sender as lender,
        lots.receiver as borrower,
        lots.value_date as start_date,
        lots.payment_id as start_payment_id,
        lots.settled_at as started_at,
        bucketed.value_date as maturity_date,
        bucketed.payment_id as repayment_id,
        bucketed.settled_at as repaid_at,
        lots.amount as principal,
        cast(bucketed.amount - lots.amount as decimal(18, 2)) as interest,
        [{{ leg('lots') }}, bucketed.repayment] as legs
    from {{ ref('int_round_lots') }} as lots
    inner join bucketed
        on
            lots.value_date = bucketed.start_date
            and lots.sender = bucketed.receiver
            and lots.receiver = bucketed.sender
            and {{ amount_bucket('lots.amount') }} = bucketed.bucket
    where
        lots.amount between bucketed.least_principal and bucketed.most_principal
        and lots.amount != bucketed.amount
),

-- If any rate on the tick and in the band fits, the one nearest the implied rate does.
priced as (
    select
        pairs.*,
        days.days,
        days.floor_rate,
        days.ceiling_rate,
        bases.day_basis,
        bases.preference,
        rules.tolerance,
        cast(rules.rate_tick * cast(least(
            greatest(
                round(pairs.interest / pairs.principal * 100 * bases.day_basis / days.days / rules.rate_tick),
                -{{ ticks_below('-days.floor_rate', 'rules.rate_tick') }}
            ),
            {{ ticks_below('days.ceiling_rate', 'rules.rate_tick') }}
        ) as bigint) as decimal(12, 6)) as rate
    from pairs
    inner join days on pairs.start_date = days.date
    cross join {{ source('settings', 'day_bases') }} as bases
    cross join {{ source('settings', 'overnight') }} as rules
)

select
    lender,
    borrower,
    start_date,
    start_payment_id,
    started_at,
    maturity_date,
    repayment_id,
    repaid_at,
    days,
    principal,
    interest,
    rate,
    day_basis,
    legs
from priced
where
    rate between floor_rate and ceiling_rate
    and {{ interest_fits('interest', 'principal', 'rate', 'days', 'day_basis', 'tolerance') }}
qualify preference = min(preference) over (partition by start_date, start_payment_id, repayment_id)
