-- One row per candidate of any kind that bears interest, with its turn within its period. Every
-- kind is sought among all payments, so that confidence can weigh the rivals that came too late.
-- Run 0 is the real payments, and the others are placebos.
{{ config(
    materialized='incremental',
    meta={'batches': ['int_periods', 'last_date', 'signature']},
    pre_hook="{{ forget_outdated('signature', 'int_periods') }}"
) }}

with due as (
    select
        days.date,
        days.period,
        periods.signature
    from {{ ref('int_loan_days') }} as days
    inner join {{ ref('int_periods') }} as periods on days.period = periods.period
    where {{ is_new('periods.signature') }} and {{ in_batch('periods.last_date') }}
),

pairs as (
    select * exclude (signature) from {{ ref('int_term_pairs') }}
    union all by name
    select * exclude (signature) from {{ ref('int_compounded_pairs') }}
    union all by name
    select * exclude (maturity_date) from {{ ref('int_daily_interest_pairs') }}
    where maturity_date in (select due.date from due)
    union all by name
    select * exclude (signature, maturity_date) from {{ ref('int_split_pairs') }}
    where maturity_date in (select due.date from due)
    union all by name
    select
        0 as run,
        'overnight' as kind,
        'simple' as pattern,
        false as follows_policy,
        interest,
        rate,
        day_basis,
        legs,
        candidate_id,
        turn
    from {{ ref('int_overnight_candidates') }}
    where maturity_date in (select due.date from due)
),

named as (
    select
        *,
        legs[1].sender as lender,
        legs[1].receiver as borrower,
        legs[1].value_date as start_date,
        legs[1].payment_id as start_payment_id,
        legs[1].settled_at as started_at,
        legs[1].amount as principal,
        legs[2].value_date as maturity_date,
        legs[2].payment_id as repayment_id,
        legs[2].settled_at as repaid_at,
        coalesce(candidate_id, left(md5(concat(
            kind, to_json(list_transform(legs, lambda paid: (paid.value_date, paid.payment_id)))
        )), 20)) as id
    from pairs
    where legs[2].value_date in (select due.date from due)
)

select
    named.id as candidate_id,
    named.* exclude (candidate_id, turn, id),
    spans.days,
    spans.business_days,
    spans.reference_rate,
    spans.rate_tick,
    spans.ceiling_ticks - spans.floor_ticks + 1 as band_ticks,
    ends.period,
    ends.signature,
    len(named.legs) as payments,
    -- Each period has numbers of its own, so that a new day leaves the earlier ones as they are.
    ends.period * 1000000000000 + row_number() over (
        partition by ends.period
        order by
            named.run,
            kinds.pass_number,
            named.turn,
            -- Interest paid daily until the end also fits any shorter loan whose principal happens to come back.
            -len(named.legs),
            named.maturity_date,
            abs(named.rate - spans.reference_rate),
            named.rate,
            named.started_at nulls last,
            named.start_payment_id,
            named.repaid_at nulls last,
            named.repayment_id,
            named.legs[3].settled_at nulls last,
            named.id
    ) as turn
from named
inner join {{ ref('int_spans') }} as spans
    on named.kind = spans.kind and named.start_date = spans.start_date and named.maturity_date = spans.maturity_date
inner join {{ source('settings', 'loan_kinds') }} as kinds on named.kind = kinds.kind
inner join due as ends on named.maturity_date = ends.date
where {{ are_independent('named.lender', 'named.borrower') }}
