-- One row per doubtful winner that gives way, because a likely loan of a later period needs one of its payments.
-- Its other payments are not assigned again, so the change goes no further back.
--
-- For example, 73 million go out on 10 December and come back the next day, beside a payment that might be their
-- interest: a doubtful split. On 10 January, 73,155,000 come back, which is 31 days at 2.5%. This likely term loan
-- takes the first payment, and the split goes.
-- depends_on: {{ ref('int_reaches') }}
with claims as materialized (
    select
        turn,
        candidate_id,
        maturity_date,
        is_doubtful,
        unnest(payments, recursive := true)  -- noqa: AL03
    from {{ ref('int_assigned_candidates') }}
    where lost_to is null and kind != 'overnight'
)

select
    doubtful.maturity_date,
    doubtful.turn,
    arg_min(likely.candidate_id, likely.turn) as lost_to
from claims as doubtful
inner join claims as likely on doubtful.value_date = likely.value_date and doubtful.payment_id = likely.payment_id
where doubtful.is_doubtful and not likely.is_doubtful
group by doubtful.maturity_date, doubtful.turn
