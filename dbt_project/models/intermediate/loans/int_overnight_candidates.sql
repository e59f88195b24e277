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
    row_number() over (order by {{ overnight_order('pairs', 'bands') }}) as turn
from {{ ref('int_overnight_pairs') }} as pairs
inner join {{ ref('int_bands') }} as bands on pairs.start_date = bands.date
where {{ are_independent('pairs.lender', 'pairs.borrower') }}
