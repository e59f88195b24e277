-- One row per real or placebo match of the searches with learnt habits, with the facts that their rules test.
-- A night has its principal and rate, and what the lender got on the next morning, net of what it lent anew.
-- depends_on: {{ ref('int_reaches') }}
with searched as (
    select
        *,
        'one_night' as search
    from {{ ref('int_one_night_search') }}
    union all by name
    select
        *,
        if(pattern in ('netted', 'learnt_daily'), 'netted', 'rolled') as search
    from {{ ref('int_rolled_search') }}
    union all by name
    select
        *,
        'term' as search
    from {{ ref('int_learnt_term_search') }}
),

found as (
    select
        *,
        legs[1].value_date as start_date,
        list_transform(legs, lambda paid, n: struct_pack(  -- noqa: PRS
            date := paid.value_date, amount := if(is_outward[n], -paid.amount, paid.amount)
        )) as flows
    from searched
    where cap is null
)

select
    found.search,
    found.pattern,
    found.placebo,
    found.legs[1].sender as lender,
    found.legs[1].receiver as borrower,
    found.start_date,
    found.maturity_date,
    cast(found.maturity_date - found.start_date as integer) as days,
    cast(ends.day_number - starts.day_number as integer) as business_days,
    -list_sum(list_transform(
        list_filter(found.flows, lambda flow: flow.date = found.start_date), lambda flow: flow.amount
    )) as principal,
    list_sum(list_transform(found.flows, lambda flow: flow.amount)) as interest,
    cast(found.rate as decimal(12, 6)) as rate,
    found.day_basis,
    found.follows_policy,
    found.is_rounded,
    found.key_position,
    found.legs,
    found.is_outward,
    list_transform(found.nights, lambda night: struct_pack(
        date := night.date,
        days := night.days,
        principal := cast(night.principal as decimal(38, 2)),
        rate := night.rate,
        paid := coalesce(list_sum(list_transform(
            list_filter(found.flows, lambda flow: flow.date = night.date + night.days), lambda flow: flow.amount
        )), 0)
    )) as nights,
    cast(ends.lot_cents / 100 as decimal(18, 2)) as lot,
    list_transform(ends.ticks, lambda tick: cast(tick as decimal(12, 6))) as ticks,
    if(found.is_rounded, 0.500001, ends.tolerance_cents / 100) as tolerance,
    starts.level as reference_rate
from found
inner join {{ ref('int_dealing_days') }} as starts on found.start_date = starts.date
inner join {{ ref('int_dealing_days') }} as ends on found.maturity_date = ends.date
