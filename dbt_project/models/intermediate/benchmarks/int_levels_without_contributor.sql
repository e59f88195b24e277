{{ config(materialized='ephemeral') }}

-- One row per fixing, contributor and level of the other banks' inputs. Taking a bank out moves a
-- cut by no more than the bank's size, so levels further than that from both cuts are merged.
-- Otherwise a large market would have a row for each of its banks times each of its rates.
with inputs as (
    select
        benchmark,
        tenor,
        date,
        contributor,
        level_rate,
        level_bank,
        size,
        rate,
        volume
    from {{ ref('int_fixing_candidates') }}
    where reason is null and contributor is not null
),

sizes as (
    select
        benchmark,
        tenor,
        date,
        contributor,
        sum(size) as size,
        sum(volume) as volume
    from inputs
    group by benchmark, tenor, date, contributor
),

reaches as (
    select
        benchmark,
        tenor,
        date,
        max(size) as reach
    from sizes
    group by benchmark, tenor, date
),

zoned as (
    select
        levels.*,
        case
            when levels.level_bank != '' then null
            when levels.size_through < levels.cut - reaches.reach then 'low'
            when levels.size_through - levels.size > levels.total_size - levels.cut + reaches.reach then 'high'
            when
                levels.size_through - levels.size > levels.cut + reaches.reach
                and levels.size_through < levels.total_size - levels.cut - reaches.reach
                then 'middle'
        end as zone
    from {{ ref('int_fixing_levels') }} as levels
    inner join reaches using (benchmark, tenor, date)
),

levels as (
    select
        *,
        if(zone is null, level_rate, min(level_rate) over (partition by benchmark, tenor, date, zone)) as merged_rate,
        kept_size / size / total_kept_size as weight_per_unit
    from zoned
),

merged_levels as (
    select
        benchmark,
        tenor,
        date,
        method,
        merged_rate,
        level_bank,
        sum(size) as size,
        sum(rate_sum) as rate_sum
    from levels
    group by benchmark, tenor, date, method, merged_rate, level_bank
),

own_levels as (
    select
        benchmark,
        tenor,
        date,
        inputs.contributor,
        levels.merged_rate,
        level_bank,
        sum(inputs.size) as size,
        sum(inputs.size * {{ rate_units('inputs.rate') }}) as rate_sum,
        sum(inputs.size * levels.weight_per_unit) as weight
    from inputs
    inner join levels using (benchmark, tenor, date, level_rate, level_bank)
    group by benchmark, tenor, date, inputs.contributor, levels.merged_rate, level_bank
)

select
    benchmark,
    tenor,
    date,
    contributor,
    merged_levels.method,
    merged_rate as level_rate,
    level_bank,
    merged_levels.size - coalesce(own_levels.size, 0) as size,
    merged_levels.rate_sum - coalesce(own_levels.rate_sum, 0) as rate_sum,
    own_levels.weight as own_weight,
    sizes.volume as own_volume
from sizes
inner join merged_levels using (benchmark, tenor, date)
left join own_levels using (benchmark, tenor, date, contributor, merged_rate, level_bank)
