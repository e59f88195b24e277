-- One row per round lot and later payment back whose difference is simple interest for the days
-- between. Run 0 is the real payments. The placebo runs also try the overnight rule here.
{{ config(
    materialized='incremental',
    meta={'batches': ['int_loan_days', 'date', 'term_signature']},
    pre_hook="{{ forget_outdated('term_signature') }}"
) }}

with due as (
    {{ unmatched_days('term_signature') }}
),

spans as (
    select
        spans.*,
        due.signature
    from {{ ref('int_spans') }} as spans
    inner join due on spans.maturity_date = due.date
    where spans.kind in ('overnight', 'term')
),

ranges as (
    select
        maturity_date,
        kind,
        rate_tick,
        min_principal,
        greatest(1 + min(least_interest), 1e-6) as least_growth,
        greatest(1 + max(most_interest), 1e-6) as most_growth
    from spans
    group by maturity_date, kind, rate_tick, min_principal
),

lots as (
    select legs.*
    from {{ ref('int_possible_legs') }} as legs
    cross join {{ source('settings', 'overnight') }} as rules
    where legs.amount % rules.lot = 0 and legs.value_date in (select spans.start_date from spans)
),

repayments as (
    select
        paid.run,
        ranges.kind,
        ranges.rate_tick,
        {{ leg('paid') }} as repayment,
        greatest((paid.amount - rules.tolerance) / ranges.most_growth * (1 - 1e-12), ranges.min_principal, rules.lot)
            as least_principal,
        (paid.amount + rules.tolerance) / ranges.least_growth * (1 + 1e-12) as most_principal
    from {{ ref('int_trial_legs') }} as paid
    inner join ranges on paid.value_date = ranges.maturity_date
    cross join {{ source('settings', 'overnight') }} as rules
    where
        (ranges.kind = 'term' or paid.run > 0)
        and paid.amount >= ranges.min_principal * ranges.least_growth - rules.tolerance - 1
        and ceil(least_principal / rules.lot * (1 - 1e-12)) <= floor(most_principal / rules.lot)
),

bucketed as (
    select
        *,
        unnest(generate_series({{ amount_bucket('least_principal') }}, {{ amount_bucket('most_principal') }}))
            as bucket
    from repayments
),

sizes as (
    select distinct
        sender,
        receiver,
        amount
    from lots
),

-- Principals first and dates last: whatever the term, interest is a whole multiple of one day's at
-- one tick, and few differences are.
principals as (
    select
        bucketed.run,
        bucketed.kind,
        bucketed.repayment,
        sizes.amount as principal,
        cast(bucketed.repayment.amount - sizes.amount as decimal(18, 2)) as interest,
        bases.day_basis,
        bases.preference,
        rules.tolerance,
        cast(sizes.amount as double) * bucketed.rate_tick / 100 / bases.day_basis as unit,
        interest / unit as tick_days,
        (rules.tolerance + abs(interest) * 1e-14) / unit as slack
    from bucketed
    inner join sizes
        on
            bucketed.repayment.sender = sizes.receiver
            and bucketed.repayment.receiver = sizes.sender
            and bucketed.bucket = {{ amount_bucket('sizes.amount') }}
    cross join {{ source('settings', 'day_bases') }} as bases
    cross join {{ source('settings', 'overnight') }} as rules
    where
        sizes.amount between bucketed.least_principal and bucketed.most_principal
        and interest != 0
        and abs(tick_days - round(tick_days)) <= slack
),

priced as materialized (
    select
        principals.*,
        spans.signature,
        spans.start_date,
        spans.days,
        {{ nearest_rate('principals.tick_days / spans.days * spans.rate_tick', 'spans') }} as rate
    from principals
    inner join spans on principals.repayment.value_date = spans.maturity_date and principals.kind = spans.kind
    where
        abs(
            principals.tick_days
            - spans.days
            * least(greatest(round(principals.tick_days / spans.days), spans.floor_ticks), spans.ceiling_ticks)
        ) <= principals.slack
)

select
    priced.signature,
    priced.run,
    priced.kind,
    'simple' as pattern,
    false as follows_policy,
    priced.interest,
    priced.rate,
    priced.day_basis,
    [{{ leg('lots') }}, priced.repayment] as legs
from priced
inner join lots
    on
        priced.start_date = lots.value_date
        and priced.repayment.receiver = lots.sender
        and priced.repayment.sender = lots.receiver
        and priced.principal = lots.amount
where {{ interest_fits(
    'priced.interest', 'priced.principal', 'priced.rate', 'priced.days', 'priced.day_basis', 'priced.tolerance'
) }}
qualify priced.preference = min(priced.preference) over (partition by priced.run, legs)
{{ remember_days('due') }}
