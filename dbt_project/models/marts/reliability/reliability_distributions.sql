-- One row per measure, bank and bucket: tables 4, 7 and 5 of Akram and Christophersen (2013).
with edges as (
    select
        'volume' as measure,
        unnest([null, -0.5, -0.25, 0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.5, 1]) as edge
    union all
    select
        'rate' as measure,
        unnest([0, 0.5, 2, 4, 6, 8, 10, 12, 14, 16, 18]) as edge
    union all
    select
        'market_rate' as measure,
        unnest([0, 1, 2, 10]) as edge
),

buckets as (
    select
        measure,
        row_number() over ascending as bucket,
        cast(edge as decimal(4, 2)) as lower_edge,
        cast(lead(edge) over ascending as decimal(4, 2)) as upper_edge
    from edges
    window ascending as (partition by measure order by edge nulls first)
),

-- A gap is compared with edge × unit. Dividing by the unit would give a float, and blur the edges.
gaps as (
    select
        'volume' as measure,
        bank,
        cast(inferred_volume - reported_volume as decimal(34, 10)) as gap,
        cast(reported_volume as decimal(26, 2)) as unit
    from {{ ref('reliability_days') }}
    where lending = 'both'
    union all
    select
        'rate' as measure,
        bank,
        abs(rate_gap_bp) as gap,
        1 as unit
    from {{ ref('reliability_days') }}
    where lending = 'both'
    union all
    select
        'market_rate' as measure,
        null as bank,
        abs(rate_gap_bp) as gap,
        1 as unit
    from {{ ref('reliability_market_days') }}
    where normal and rate_gap_bp is not null
),

placed as (
    select
        buckets.measure,
        gaps.bank,
        buckets.bucket,
        buckets.lower_edge,
        buckets.upper_edge,
        case
            -- Table 5 alone is printed with its upper edges included.
            when buckets.measure = 'market_rate'
                then
                    (buckets.bucket = 1 or gaps.gap > buckets.lower_edge)
                    and coalesce(gaps.gap <= buckets.upper_edge, true)
            else
                coalesce(gaps.gap >= buckets.lower_edge * gaps.unit, true)
                and coalesce(gaps.gap < buckets.upper_edge * gaps.unit, true)
        end as inside
    from buckets
    inner join gaps on buckets.measure = gaps.measure
)

select
    measure,
    bank,
    bucket,
    lower_edge,
    upper_edge,
    count(*) filter (where inside) as days,
    count(*) filter (where inside) / count(*) as share_days
from placed
group by measure, bank, bucket, lower_edge, upper_edge
order by measure, bank, bucket
