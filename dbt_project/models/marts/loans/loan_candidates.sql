-- One row per pair of payments that met the rules, whether or not it became a loan.
select
    candidates.candidate_id,
    'overnight' as kind,
    candidates.lender,
    candidates.borrower,
    candidates.start_date,
    candidates.maturity_date,
    candidates.principal,
    candidates.interest,
    candidates.rate,
    candidates.start_payment_id,
    candidates.repayment_id,
    losers.turn is null as won,
    winners.candidate_id as lost_to
from {{ ref('int_overnight_candidates') }} as candidates
left join {{ ref('int_overnight_losers') }} as losers on candidates.turn = losers.turn
left join {{ ref('int_overnight_candidates') }} as winners on losers.lost_to = winners.turn
order by candidates.turn
