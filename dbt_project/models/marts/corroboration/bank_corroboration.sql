-- One row per quoting bank, benchmark, tenor and source: its quotes against all of its borrowing.
with totals as (
    select
        benchmark,
        tenor,
        source,
        bank,
        count(quote) as days_quoted,
        coalesce(sum(matched_deals), 0) as matched_deals,
        sum(matched_volume) as matched_volume,
        sum(squared_principals) as squared_principals,
        sum(weighted_gaps) as weighted_gaps,
        sum(gaps) as gaps,
        sum(squared_gaps) as squared_gaps
    from {{ ref('int_quote_days') }}
    where bank is not null
    group by benchmark, tenor, source, bank
),

days as (
    select
        benchmark,
        tenor,
        source,
        bank,
        max(pooled_variance) as pooled_variance,
        count(*) filter (tested) as days_tested,
        count(*) filter (flagged) as days_flagged
    from {{ ref('int_quote_windows') }}
    group by benchmark, tenor, source, bank
),

scattered as (
    select totals.*, days.pooled_variance, days.days_tested, days.days_flagged, {{ scatter() }} as scatter
    from totals
    left join days using (benchmark, tenor, source, bank)
)

select
    scattered.benchmark,
    scattered.tenor,
    scattered.bank,
    scattered.source,
    cast(scattered.matched_deals as integer) as deals,
    cast(scattered.matched_volume as decimal(28, 2)) as volume,
    {{ gap_test() }},
    cast(scattered.days_quoted as integer) as days_quoted,
    cast(coalesce(scattered.days_tested, 0) as integer) as days_tested,
    cast(coalesce(scattered.days_flagged, 0) as integer) as days_flagged
from scattered
cross join {{ source('settings', 'corroboration') }} as rules
order by scattered.benchmark, scattered.tenor, scattered.source, scattered.bank
