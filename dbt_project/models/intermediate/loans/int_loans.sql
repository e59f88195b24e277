-- One row per loan of any kind, with its payments and its confidence.
with outcomes as (
    select
        terms.*,
        losers.turn is null as won,
        beaten_by.precedence != terms.precedence as came_too_late
    from {{ ref('int_terms') }} as terms
    left join {{ ref('int_losers') }} as losers on terms.turn = losers.turn
    left join {{ ref('int_terms') }} as beaten_by on losers.lost_to = beaten_by.turn
),

claims as materialized (
    select
        outcomes.*,
        claims.value_date,
        claims.payment_id
    from {{ ref('int_claims') }} as claims
    inner join outcomes on claims.turn = outcomes.turn
),

-- Rivals are the candidates of the same pass, on payments that the other passes left.
rivals as (
    select
        own.turn,
        count(distinct rival.turn) as alternatives
    from claims as own
    inner join claims as rival
        on
            own.value_date = rival.value_date
            and own.payment_id = rival.payment_id
            and own.precedence = rival.precedence
    where own.won and not rival.came_too_late and own.terms != rival.terms
    group by own.turn
),

zero_rate as (
    select
        lent.value_date as start_date,
        lent.payment_id as start_payment_id,
        repaid.value_date as maturity_date,
        repaid.payment_id as repayment_id,
        [{{ leg('lent') }}, {{ leg('repaid') }}] as legs
    from {{ ref('int_zero_rate_pairs') }} as pairs
    inner join {{ ref('int_ranked_lots') }} as lent
        on pairs.start_date = lent.value_date and pairs.start_payment_id = lent.payment_id
    inner join {{ ref('int_ranked_lots') }} as repaid
        on pairs.maturity_date = repaid.value_date and pairs.repayment_id = repaid.payment_id
)

select
    winners.candidate_id as loan_id,
    winners.kind,
    winners.pattern,
    winners.follows_policy,
    winners.interest,
    winners.rate,
    winners.reference_rate,
    winners.day_basis,
    winners.legs,
    cast(coalesce(rivals.alternatives, 0) as integer) as alternatives,
    round(least(outcomes.expected_loans / count(*) over (partition by outcomes.terms), 1), 4) as confidence
from {{ ref('int_candidates') }} as winners
inner join outcomes on winners.turn = outcomes.turn and outcomes.won
left join rivals on winners.turn = rivals.turn
union all by name
select
    {{ loan_id('zero_rate') }} as loan_id,
    'zero_rate' as kind,
    'simple' as pattern,
    false as follows_policy,
    0 as interest,
    0 as rate,
    days.policy_rate as reference_rate,
    zero_rate.legs,
    0 as alternatives
from zero_rate
inner join {{ ref('int_loan_days') }} as days on zero_rate.start_date = days.date
