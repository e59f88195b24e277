-- One row per quoted rate, source of deals and day with deals in its two-sided window.
with windows as (
    select
        days.benchmark,
        days.tenor,
        days.source,
        days.bank,
        days.date,
        days.quote,
        bool_and(days.all_seen) over around as complete,
        {%- for column in [
            'deals', 'volume', 'weighted_rates', 'matched_deals', 'matched_volume',
            'squared_principals', 'weighted_gaps', 'gaps', 'squared_gaps'
        ] %}
        sum(days.{{ column }}) over around as {{ column }}{{ ',' if not loop.last }}
    {%- endfor %}
    from {{ ref('int_quote_days') }} as days
    cross join {{ source('settings', 'corroboration') }} as rules
    window around as (
        partition by days.benchmark, days.tenor, days.source, days.bank
        order by days.day_number rows between rules.lag_days preceding and rules.lag_days following
    )
),

scattered as (
    select
        *,
        {{ scatter() }} as scatter
    from windows
    where quote is not null and deals > 0
),

pooled as (
    select
        *,
        sum(scatter) over peers / nullif(sum(greatest(matched_deals - 1, 0)) over peers, 0)
            as pooled_variance
    from scattered
    window peers as (partition by benchmark, tenor, source, bank is null)
)

select
    pooled.benchmark,
    pooled.tenor,
    pooled.source,
    pooled.bank,
    pooled.date,
    pooled.quote,
    pooled.complete,
    pooled.pooled_variance,
    cast(pooled.deals as integer) as deals,
    cast(pooled.volume as decimal(28, 2)) as volume,
    pooled.weighted_rates / pooled.volume as transaction_rate,
    {{ gap_test() }}
from pooled
cross join {{ source('settings', 'corroboration') }} as rules
