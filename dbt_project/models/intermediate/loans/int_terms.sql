-- One row per real candidate, with the number of loans expected to have its terms. Equal payments
-- are interchangeable, so it is the terms that are believed, whichever payments carry them.
select
    candidates.turn,
    kinds.pass_number,
    min(candidates.turn) over same_terms as terms,
    sum(cast(beliefs.belief as decimal(18, 9))) over same_terms as expected_loans,
    -- Splits and rollovers are so often accidents that the likely ones claim their payments first.
    candidates.kind in ('split', 'rollover') and expected_loans < 0.5 as waits
from {{ ref('int_candidates') }} as candidates
inner join {{ ref('int_beliefs') }} as beliefs on candidates.turn = beliefs.turn
inner join {{ source('settings', 'loan_kinds') }} as kinds on candidates.kind = kinds.kind
where candidates.run = 0
window same_terms as (
    partition by
        candidates.lender, candidates.borrower, candidates.start_date, candidates.maturity_date,
        candidates.principal, candidates.interest
)
