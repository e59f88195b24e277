-- One row per quoted benchmark and tenor, source that has deals of that tenor, and business day: whether all
-- the deals of its two-sided window can be seen.
with sources as (
    select distinct
        benchmark,
        tenor,
        source
    from {{ ref('int_deal_gaps') }}
),

samples as (
    select distinct
        sources.source,
        'market' as calendar,
        'trade' as dated_by,
        tenor,
        tenors.maturity_days
    from sources
    inner join {{ ref('int_corroborated_tenors') }} as tenors using (benchmark, tenor)
),

days as (
    {{ covered_days('samples') }}
)

select
    sources.benchmark,
    tenor,
    source,
    days.date,
    bool_and(days.all_seen) over (
        partition by sources.benchmark, tenor, source
        order by days.day_number rows between rules.lag_days preceding and rules.lag_days following
    ) as complete
from sources
inner join days using (tenor, source)
cross join {{ source('settings', 'corroboration') }} as rules
