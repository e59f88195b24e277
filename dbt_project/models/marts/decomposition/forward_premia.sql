-- One row per day, pair and tenor with a forward rate: as quoted, else from the inverse pair, else from a cross.
-- The spot rate always comes from the same quotes as the forward, since their ratio is what counts.
with quoted as (
    select
        forwards.date,
        forwards.tenor,
        forwards.pair as quoted_pair,
        left(forwards.pair, 3) as base,
        right(forwards.pair, 3) as price,
        cast(spots.rate as double) as spot_rate,
        cast(
            coalesce(forwards.rate, spots.rate + forwards.points * case when price = 'JPY' then 0.01 else 0.0001 end)
            as double
        ) as forward_rate
    from {{ source('raw', 'fx_quotes') }} as forwards
    inner join {{ source('raw', 'fx_quotes') }} as spots
        on forwards.date = spots.date and forwards.pair = spots.pair and spots.tenor = 'SPOT'
    where forwards.tenor != 'SPOT' and spot_rate > 0 and forward_rate > 0
),

both_ways as (
    select
        *,
        0 as inversions
    from quoted
    union all
    select
        date,
        tenor,
        quoted_pair,
        price as base,
        base as price,
        1 / spot_rate as spot_rate,
        1 / forward_rate as forward_rate,
        1 as inversions
    from quoted
),

candidates as (
    select
        date,
        tenor,
        base || price as pair,
        spot_rate,
        forward_rate,
        case when inversions = 0 then 'quoted' else 'inverse' end as source,
        quoted_pair as quoted_pairs,
        inversions as preference
    from both_ways
    union all
    select
        first_leg.date,
        first_leg.tenor,
        first_leg.base || second_leg.price as pair,
        first_leg.spot_rate * second_leg.spot_rate as spot_rate,
        first_leg.forward_rate * second_leg.forward_rate as forward_rate,
        'cross' as source,
        concat_ws(', ', first_leg.quoted_pair, second_leg.quoted_pair) as quoted_pairs,
        -- The dollar's markets are the deepest.
        case when first_leg.price = 'USD' then 2 else 3 end as preference
    from both_ways as first_leg
    inner join both_ways as second_leg
        on
            first_leg.date = second_leg.date and first_leg.tenor = second_leg.tenor
            and first_leg.price = second_leg.base and first_leg.base != second_leg.price
)

select
    dates.date,
    dates.pair,
    dates.tenor,
    candidates.spot_rate,
    candidates.forward_rate,
    dates.spot_date,
    dates.maturity_date,
    dates.maturity_date - dates.spot_date as days,
    100 * ln(candidates.forward_rate / candidates.spot_rate) * 360 / days as forward_premium,
    candidates.source,
    candidates.quoted_pairs
from {{ source('solved', 'fx_value_dates') }} as dates
inner join candidates
    on dates.date = candidates.date and dates.pair = candidates.pair and dates.tenor = candidates.tenor
qualify
    row_number() over (
        partition by dates.date, dates.pair, dates.tenor order by candidates.preference, candidates.quoted_pairs
    ) = 1
order by dates.pair, dates.tenor, dates.date
