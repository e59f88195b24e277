-- One row per set of payments that met the rules of a pass, whether or not it became a loan.
-- The linter takes a field of a struct for a column of a table.
-- noqa: disable=references.consistent
with every_kind as (
    select
        candidates.*,
        coalesce(assigned.lost_to, displaced.lost_to) as lost_to,
        assigned.probability
    from {{ ref('int_candidates') }} as candidates
    inner join {{ ref('int_assigned_candidates') }} as assigned on candidates.turn = assigned.turn
    left join {{ ref('int_displaced_candidates') }} as displaced on candidates.turn = displaced.turn
    union all by name
    -- All rivals of a zero-rate match have its terms, so only the winners are listed.
    select
        *,
        'zero_rate' as kind
    from {{ ref('int_zero_rate_rule') }}
)

select
    candidate_id,
    kind,
    {{ id_on('every_kind.start_date', 'every_kind.lender') }} as lender,
    {{ id_on('every_kind.start_date', 'every_kind.borrower') }} as borrower,
    start_date,
    maturity_date,
    cast(principal as decimal(18, 2)) as principal,
    cast(interest as decimal(18, 2)) as interest,
    rate,
    legs[1].payment_id as start_payment_id,
    legs[2].payment_id as repayment_id,
    lost_to is null as won,
    lost_to,
    round(probability, 4) as probability,
    {{ keys_of('legs[3:]') }} as interest_payments,
    coalesce(pattern, 'simple') as pattern
from every_kind
order by maturity_date, turn, candidate_id
