-- One row per pair of payments that may be an overnight loan, with its turn to claim them.
select
    {{ loan_id('pairs') }} as candidate_id,
    pairs.lender,
    pairs.borrower,
    pairs.start_date,
    pairs.start_payment_id,
    pairs.started_at,
    pairs.maturity_date,
    pairs.repayment_id,
    pairs.repaid_at,
    pairs.days,
    pairs.principal,
    pairs.interest,
    pairs.rate,
    pairs.day_basis,
    pairs.legs,
    row_number() over (
        order by
            pairs.maturity_date,
            abs(pairs.rate - bands.policy_rate),
            pairs.rate,
            pairs.started_at nulls last,
            pairs.start_payment_id,
            pairs.repaid_at nulls last,
            pairs.repayment_id
    ) as turn
from {{ ref('int_overnight_pairs') }} as pairs
inner join {{ ref('int_bands') }} as bands on pairs.start_date = bands.date
where {{ are_independent('pairs.lender', 'pairs.borrower') }}
