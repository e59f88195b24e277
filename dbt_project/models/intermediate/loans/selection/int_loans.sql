-- One row per loan of any kind, with its payments and its confidence.
-- depends_on: {{ ref('int_reaches') }}
with winners as (
    select
        assigned.turn,
        assigned.probability,
        assigned.evidence,
        round(least(assigned.expected_loans / count(*) over (partition by assigned.terms), 1), 4) as confidence
    from {{ ref('int_assigned_candidates') }} as assigned
    anti join {{ ref('int_displaced_candidates') }} as displaced on assigned.turn = displaced.turn
    where assigned.lost_to is null
),

loans as (
    select
        candidates.*,
        winners.confidence,
        winners.probability,
        winners.evidence,
        rivals.alternatives
    from {{ ref('int_candidates') }} as candidates
    inner join winners on candidates.turn = winners.turn
    left join {{ ref('int_alternatives') }} as rivals on candidates.turn = rivals.turn
    union all by name
    select
        *,
        'zero_rate' as kind,
        'simple' as pattern,
        false as follows_policy
    from {{ ref('int_zero_rate_rule') }}
)

select
    candidate_id as loan_id,
    kind,
    {{ id_on('loans.start_date', 'loans.lender') }} as lender,
    {{ id_on('loans.start_date', 'loans.borrower') }} as borrower,
    start_date,
    maturity_date,
    days,
    cast(principal as decimal(18, 2)) as principal,
    cast(interest as decimal(18, 2)) as interest,
    rate,
    legs[1].payment_id as start_payment_id,
    legs[2].payment_id as repayment_id,
    coalesce(alternatives, 0) as alternatives,
    confidence,
    legs[1].settled_at as started_at,
    legs[2].settled_at as repaid_at,
    day_basis,
    pattern,
    follows_policy,
    cast(reference_rate as double) as reference_rate,
    coalesce(legs[1].on_behalf_of, legs[1].for_account_of, legs[2].on_behalf_of, legs[2].for_account_of) is not null
        as for_customer,
    coalesce(is_rounded, false) as is_rounded,
    legs,
    coalesce(roles, ['start', 'repayment']) as roles,
    nights,
    probability,
    evidence
from loans
