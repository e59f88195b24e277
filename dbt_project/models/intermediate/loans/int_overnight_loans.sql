-- One row per overnight loan: a candidate that found both of its payments free.
with winners as (
    select candidates.*
    from {{ ref('int_overnight_candidates') }} as candidates
    where candidates.turn not in (select losers.turn from {{ ref('int_overnight_losers') }} as losers)
),

-- Two winners share no payment, so every rival is a loser.
rivals as (
    select distinct
        own.turn,
        other.turn as rival_turn
    from {{ ref('int_overnight_claims') }} as other
    inner join {{ ref('int_overnight_losers') }} as losers on other.turn = losers.turn
    inner join {{ ref('int_overnight_claims') }} as own
        on other.value_date = own.value_date and other.payment_id = own.payment_id
    where own.turn in (select winners.turn from winners)
),

alternatives as (
    select
        winners.turn,
        count(*) as alternatives
    from winners
    inner join rivals on winners.turn = rivals.turn
    inner join {{ ref('int_overnight_candidates') }} as rival on rivals.rival_turn = rival.turn
    where
        (winners.start_date, winners.principal, winners.interest)
        != (rival.start_date, rival.principal, rival.interest)
    group by winners.turn
)

select
    winners.*,
    cast(coalesce(alternatives.alternatives, 0) as integer) as alternatives
from winners
left join alternatives on winners.turn = alternatives.turn
