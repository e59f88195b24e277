-- One row per fixing from deals, with how the rates of its sample are spread before any trimming or decay.
-- A percentile is the lowest rate at which that share of the volume is reached. A final fixing has a second
-- row, from the inputs that it had.
with inputs as (
    select
        benchmarks.name as benchmark,
        inputs.tenor,
        inputs.date,
        false as is_kept,
        inputs.rate,
        inputs.volume
    from {{ ref('int_deal_inputs') }} as inputs
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on
            inputs.benchmark = benchmarks.benchmark
            and inputs.date between benchmarks.first_date and benchmarks.last_date
    where inputs.reason is null
    union all
    select
        benchmark,
        tenor,
        date,
        true as is_kept,
        rate,
        volume
    from {{ source('kept', 'fixing_inputs') }}
    where
        kind != 'traded' and volume is not null
        and coalesce(reason in ('trimmed as low', 'trimmed as high', 'below the median', 'above the median'), true)
),

levels as (
    select
        benchmark,
        tenor,
        date,
        is_kept,
        rate,
        count(*) as deals,
        sum(sum(volume)) over (fixing order by rate) as volume_through,
        sum(sum(volume)) over fixing as total_volume,
        -- From the lowest rate, so that equal rates have no deviation at all.
        cast(rate - min(rate) over fixing as double) as excess
    from inputs
    group by benchmark, tenor, date, is_kept, rate
    window fixing as (partition by benchmark, tenor, date, is_kept)
)

select
    benchmark,
    tenor,
    date,
    is_kept,
    100 * sqrt(
        (fsum(deals * excess * excess) - power(fsum(deals * excess), 2) / sum(deals)) / nullif(sum(deals) - 1, 0)
    ) as dispersion_bp,
    min(rate) filter (100 * volume_through >= 10 * total_volume) as rate_p10,
    min(rate) filter (100 * volume_through >= 25 * total_volume) as rate_p25,
    min(rate) filter (100 * volume_through >= 50 * total_volume) as rate_p50,
    min(rate) filter (100 * volume_through >= 75 * total_volume) as rate_p75,
    min(rate) filter (100 * volume_through >= 90 * total_volume) as rate_p90
from levels
group by benchmark, tenor, date, is_kept
