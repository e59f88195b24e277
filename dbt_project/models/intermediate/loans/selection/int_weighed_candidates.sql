-- One row per real candidate, with the number of loans expected to have its terms. Equal payments
-- are interchangeable, so it is the terms that are likely or doubtful, whichever payments carry them.
-- The likely claim their payments before the doubtful. Taken strictly by pass, an accidental split would get
-- the payments of a true rollover.
with weighed as (
    -- A window sorts whole rows, so the lists are joined afterwards.
    select
        candidates.turn,
        min(candidates.turn) over same_terms as terms,
        sum(cast(fitted.probability as decimal(18, 9))) over same_terms as expected_loans,
        -- Term candidates for one repayment go together, so that the nearest to the reference still wins it.
        case
            when candidates.kind = 'overnight' then false
            when candidates.kind = 'term' and not candidates.is_learnt
                then sum(cast(fitted.probability as decimal(18, 9))) over same_repayment < 0.5
            else expected_loans < 0.5
        end as is_doubtful,
        -- Among equal payments for one loan, the time of day tells which is the likeliest.
        if(
            candidates.is_learnt or expected_loans >= 1.5, candidates.turn,
            min(candidates.turn) over same_terms_and_kind
        ) as place
    from {{ ref('int_candidates') }} as candidates
    inner join {{ ref('int_probabilities') }} as fitted on candidates.turn = fitted.turn
    where candidates.placebo = 0
    window
        same_terms as (
            partition by
                candidates.lender, candidates.borrower, candidates.start_date, candidates.maturity_date,
                candidates.principal, candidates.interest
        ),
        same_terms_and_kind as (
            partition by
                candidates.lender, candidates.borrower, candidates.start_date, candidates.maturity_date,
                candidates.principal, candidates.interest, candidates.kind, candidates.is_learnt
        ),
        same_repayment as (
            partition by
                candidates.kind, candidates.is_learnt, candidates.lender, candidates.borrower, candidates.maturity_date,
                candidates.principal + candidates.interest
        )
    -- The searches with learnt habits offer far too much for their doubtful candidates to be worth listing.
    qualify not (candidates.is_learnt and is_doubtful)
)

select
    candidates.turn,
    candidates.candidate_id,
    candidates.kind,
    coalesce(lenders.bank_group, candidates.lender) as lender_party,
    coalesce(borrowers.bank_group, candidates.borrower) as borrower_party,
    candidates.maturity_date,
    {{ keys_of('candidates.legs') }} as payments,
    fitted.period,
    fitted.probability,
    fitted.evidence,
    weighed.terms,
    weighed.expected_loans,
    weighed.is_doubtful,
    -- A split cut from a true rollover looks as likely as the rollover does, so rollovers go first.
    if(candidates.is_learnt, 5, list_position(['overnight', 'rollover', 'split', 'term'], candidates.kind))
        as precedence,
    if(candidates.is_learnt, round(fitted.probability, 6), 0) as preference,
    weighed.place,
    round(fitted.probability, 6) as likelihood
from {{ ref('int_candidates') }} as candidates
inner join {{ ref('int_probabilities') }} as fitted on candidates.turn = fitted.turn
inner join weighed on candidates.turn = weighed.turn
{{ tie_joins('candidates.legs[1]') }}
