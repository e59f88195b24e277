-- One row per business day, with its period's conventions and the rates that its loans are sought between.
-- Those are the band and all that the payments show. `limits` has the longest loan of each search that is on.
with limits as (
    select
        struct_pack(
            one_night := max(1) filter (where kind = 'one_night'),
            netted := max(max_business_days) filter (where kind in ('netted', 'rollover')),
            rolled := max(max_business_days) filter (where kind in ('facility', 'rollover')),
            term := max(max_days) filter (where kind = 'term')
        ) as limits
    from {{ source('settings', 'loan_kinds') }}
    where enabled and (select learnt.enabled from {{ source('settings', 'learnt') }} as learnt)
)

select
    days.date,
    days.next_date,
    days.day_number,
    days.payments,
    days.policy_rate,
    coalesce(levels.level, days.policy_rate) as level,
    cast(least(levels.low_rate, bands.floor_rate) as double) as low_rate,
    cast(greatest(levels.high_rate, bands.ceiling_rate) as double) as high_rate,
    conventions.lot as lot_cents,
    conventions.least_principal as least_cents,
    conventions.ticks,
    conventions.bases as day_bases,
    conventions.whole_units,
    conventions.tolerance as tolerance_cents,
    limits.limits
from {{ ref('int_loan_days') }} as days
asof inner join {{ ref('int_conventions') }} as conventions on days.date >= conventions.period
left join {{ ref('int_price_levels') }} as levels on days.date = levels.date
left join {{ ref('int_bands') }} as bands on days.date = bands.date
cross join limits
