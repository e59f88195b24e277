-- One row per scenario and overnight candidate, with its turn in the order of the overnight pass.
select
    pairs.scenario,
    pairs.lender,
    pairs.borrower,
    pairs.start_date,
    pairs.start_payment_id,
    pairs.maturity_date,
    pairs.repayment_id,
    pairs.principal,
    pairs.rate,
    row_number() over (order by pairs.scenario, {{ overnight_order('pairs', 'bands') }}) as turn
from {{ ref('int_scenario_pairs') }} as pairs
inner join {{ ref('int_bands') }} as bands on pairs.start_date = bands.date
where {{ are_independent('pairs.lender', 'pairs.borrower') }}
