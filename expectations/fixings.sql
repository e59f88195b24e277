-- One row per fixing.
select
    concat(
        fixings.benchmark, ' ', fixings.tenor, ' on ', fixings.date, ': ', fixings.rate::double,
        ', published ' || fixings.published_rate::double,
        ', the fixing before ' || lag(fixings.rate::double) over in_order
    ) as subject,
    fixings.method,
    coalesce(fixings.rate = fixings.published_rate or not fixings.complete, true) as matches_published,
    if(fixings.date - lag(fixings.date) over in_order <= 7, 1, 0) * least(
        abs(fixings.rate - lag(fixings.rate) over in_order),
        abs(fixings.rate - policy.policy_rate - lag(fixings.rate - policy.policy_rate) over in_order)
    )::double as unexplained_move
from marts.fixings as fixings
left join intermediate.int_policy_rates as policy on fixings.date = policy.date
window in_order as (partition by fixings.benchmark, fixings.tenor order by fixings.date)
order by fixings.benchmark, fixings.tenor, fixings.date
