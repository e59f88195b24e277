-- One row per fixing from deals, with how the rates of its sample are spread before any trimming or decay.
-- A percentile is the lowest rate at which that share of the volume is reached. A final fixing has a second
-- row, from the inputs that it had.
-- The standard error is the deviation of the rates that bear on the rule, scaled by V before trimming. For a mean
-- those are all, which gives D × V. A trimmed mean moves the outer ones in to its cuts (Yuen). A median weighs each
-- by its chance of being the middle one, here by a normal curve (Maritz and Jarrett).
with inputs as (
    select
        benchmarks.name as benchmark,
        inputs.tenor,
        inputs.date,
        false as is_kept,
        inputs.rate,
        inputs.volume,
        inputs.reason,
        cast(inputs.size as double) as size,
        benchmarks.rule = 'weighted-median' as is_median,
        coalesce(benchmarks.trim, 0) as trim_share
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
        volume,
        reason,
        null as size,
        false as is_median,
        0 as trim_share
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
        is_median,
        count(*) as deals,
        count(reason) as dropped,
        sum(count(*)) over (fixing order by rate) as deals_through,
        sum(count(*)) over fixing as total_deals,
        -- At least two deals are left between the cuts.
        if(is_median, 0, greatest(least(floor(trim_share * total_deals), total_deals // 2 - 1), 0)) as cut,
        sqrt(fsum(fsum(size * size)) over fixing) / fsum(fsum(size)) over fixing as noise,
        sum(sum(volume)) over (fixing order by rate) as volume_through,
        sum(sum(volume)) over fixing as total_volume,
        -- From the lowest rate, so that equal rates have no deviation at all.
        cast(rate - min(rate) over fixing as double) as excess
    from inputs
    group by benchmark, tenor, date, is_kept, rate, is_median, trim_share
    window fixing as (partition by benchmark, tenor, date, is_kept)
),

ranked as (
    select
        *,
        (deals_through / total_deals - 0.5) * 2 * sqrt(1 / power(noise, 2) + 2) as score,
        case
            when deals_through = total_deals then 1
            -- The normal distribution, to four decimals.
            when is_median then (1 + tanh(0.7988 * score * (1 + 0.04417 * score * score))) / 2
            when deals_through <= cut then 0
            when deals_through >= total_deals - cut then 1
            else deals_through / total_deals
        end as bearing_through
    from levels
),

weighed as (
    select
        *,
        bearing_through - lag(bearing_through, 1, 0)
            over (partition by benchmark, tenor, date, is_kept order by rate) as bearing,
        if(is_median, 1, noise * total_deals / (total_deals - 2 * cut)) as scale,
        -- Bessel's correction. In simulations a median of three or more needs none.
        if(is_median and total_deals > 2, 1, 1 + 1 / nullif(total_deals - 2 * cut - 1, 0)) as correction
    from ranked
)

select
    benchmark,
    tenor,
    date,
    is_kept,
    sum(dropped) > 0 as is_trimmed,
    100 * sqrt(
        (fsum(deals * excess * excess) - power(fsum(deals * excess), 2) / sum(deals)) / nullif(sum(deals) - 1, 0)
    ) as dispersion_bp,
    -- Rounding takes off the float's noise, which depends on the order of the rows.
    round(100 * max(scale) * sqrt(
        greatest(fsum(bearing * excess * excess) - power(fsum(bearing * excess), 2), 0) * max(correction)
    ), 6) as std_error_bp,
    min(rate) filter (100 * volume_through >= 10 * total_volume) as rate_p10,
    min(rate) filter (100 * volume_through >= 25 * total_volume) as rate_p25,
    min(rate) filter (100 * volume_through >= 50 * total_volume) as rate_p50,
    min(rate) filter (100 * volume_through >= 75 * total_volume) as rate_p75,
    min(rate) filter (100 * volume_through >= 90 * total_volume) as rate_p90
from weighed
group by benchmark, tenor, date, is_kept
