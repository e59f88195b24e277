-- One row per loan of any kind, with its payments and its confidence.
with real_candidates as (
    select * from {{ ref('int_candidates') }}
    where run = 0
),

winners as (
    select real_candidates.*
    from real_candidates
    anti join {{ ref('int_losers') }} as losers on real_candidates.turn = losers.turn
),

-- Rivals are the candidates of the same pass, on payments that the earlier passes left.
rivals as (
    select
        winners.turn,
        count(distinct rival.turn) as alternatives
    from winners
    inner join {{ ref('int_claims') }} as own on winners.turn = own.turn
    inner join {{ ref('int_claims') }} as other
        on own.value_date = other.value_date and own.payment_id = other.payment_id and other.run = 0
    inner join real_candidates as rival on other.turn = rival.turn
    inner join {{ ref('int_losers') }} as losers on rival.turn = losers.turn
    inner join real_candidates as beaten_by on losers.lost_to = beaten_by.turn
    where
        rival.kind = winners.kind
        and beaten_by.kind = winners.kind
        and (winners.start_date, winners.maturity_date, winners.principal, winners.interest)
        != (rival.start_date, rival.maturity_date, rival.principal, rival.interest)
    group by winners.turn
),

zero_rate as (
    select
        lent.value_date as start_date,
        lent.payment_id as start_payment_id,
        repaid.value_date as maturity_date,
        repaid.payment_id as repayment_id,
        [{{ leg('lent') }}, {{ leg('repaid') }}] as legs
    from {{ ref('int_zero_rate_pairs') }} as pairs
    inner join {{ ref('int_round_lots') }} as lent
        on pairs.start_date = lent.value_date and pairs.start_payment_id = lent.payment_id
    inner join {{ ref('int_round_lots') }} as repaid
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
    round(least(terms.expected_loans / count(*) over (partition by terms.terms), 1), 4) as confidence
from winners
inner join {{ ref('int_terms') }} as terms on winners.turn = terms.turn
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
