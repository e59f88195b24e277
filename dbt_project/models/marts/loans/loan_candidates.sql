-- One row per set of payments that met the rules of a pass, whether or not it became a loan.
with bearing_interest as (
    select
        candidates.turn,
        candidates.candidate_id,
        candidates.kind,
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
        winners.candidate_id as lost_to,
        round(beliefs.belief, 4) as probability,
        list_transform(
            candidates.legs[3:],
            lambda paid: struct_pack(value_date := paid.value_date, payment_id := paid.payment_id)  -- noqa: RF01
        ) as interest_payments
    from {{ ref('int_candidates') }} as candidates
    inner join {{ ref('int_beliefs') }} as beliefs on candidates.turn = beliefs.turn
    left join {{ ref('int_losers') }} as losers on candidates.turn = losers.turn
    left join {{ ref('int_candidates') }} as winners on losers.lost_to = winners.turn
    where candidates.run = 0
),

-- All rivals of a zero-rate match have its terms, so only the winners are listed.
every_kind as (
    select * from bearing_interest
    union all by name
    select
        loan_id as candidate_id,
        kind,
        lender,
        borrower,
        start_date,
        maturity_date,
        principal,
        interest,
        rate,
        start_payment_id,
        repayment_id,
        true as won,
        [] as interest_payments
    from {{ ref('loans') }}
    where kind = 'zero_rate'
)

select every_kind.* exclude (turn)  -- noqa: RF02
from every_kind
inner join {{ source('settings', 'loan_kinds') }} as kinds on every_kind.kind = kinds.kind
order by
    kinds.pass_number, -len(every_kind.interest_payments), every_kind.turn,
    every_kind.start_date, every_kind.candidate_id
