-- One row per fixing and contributor: the rule applied again to the rest of the sample.
with inputs as (
    select *
    from {{ ref('int_fixing_candidates') }}
    where reason is null and contributor is not null
),

own_levels as (
    select
        benchmark,
        tenor,
        date,
        contributor,
        level_rate,
        level_bank,
        sum(size) as size,
        sum(size * {{ rate_units('rate') }}) as rate_sum,
        sum(volume) as volume
    from inputs
    group by benchmark, tenor, date, contributor, level_rate, level_bank
),

contributors as (
    select benchmark, tenor, date, contributor, sum(volume) as volume
    from own_levels
    group by benchmark, tenor, date, contributor
),

other_levels as (
    select
        benchmark,
        tenor,
        date,
        contributor,
        levels.method,
        level_rate,
        level_bank,
        levels.size - coalesce(own_levels.size, 0) as size,
        levels.rate_sum - coalesce(own_levels.rate_sum, 0) as rate_sum,
        own_levels.size / levels.size * levels.kept_size / levels.total_kept_size as weight
    from contributors
    inner join {{ ref('int_fixing_levels') }} as levels using (benchmark, tenor, date)
    left join own_levels using (benchmark, tenor, date, contributor, level_rate, level_bank)
),

sliced as (
    {{ apply_rule('other_levels', 'levels.tenor, levels.date, levels.contributor') }}
),

rest as (
    select
        benchmark,
        tenor,
        date,
        contributor,
        sum(weight) as weight,
        sum(kept_rate_sum) as rate_sum,
        nullif(sum(kept_size), 0) as size
    from sliced
    group by benchmark, tenor, date, contributor
),

other_estimates as (
    select
        benchmark,
        tenor,
        date,
        contributors.contributor,
        sum({{ rate_units('estimates.rate') }}) as rate_sum,
        count(*) as size
    from contributors
    inner join {{ ref('int_fixing_candidates') }} as estimates using (benchmark, tenor, date)
    where estimates.reason = 'estimate not needed' and estimates.contributor != contributors.contributor
    group by benchmark, tenor, date, contributors.contributor
),

judged as (
    select
        rest.*,
        fixings.rate,
        fixings.unrounded_rate,
        benchmarks.decimals,
        rest.size is null or fixings.method in ('normal', 'widened') and (
            fixings.contributors <= benchmarks.min_contributors
            or coalesce(fixings.volume - contributors.volume < benchmarks.min_volume, false)
            or coalesce(borrowers.remaining < benchmarks.min_contributors, false)
        ) as decisive,
        decisive and benchmarks.rule = 'nowa-2011' as falls_to_estimates
    from rest
    inner join contributors using (benchmark, tenor, date, contributor)
    inner join {{ ref('fixings') }} as fixings using (benchmark, tenor, date)
    inner join {{ source('settings', 'benchmarks') }} as benchmarks using (benchmark)
    left join {{ ref('int_remaining_borrowers') }} as borrowers using (benchmark, tenor, date, contributor)
),

refixed as (
    select
        judged.*,
        if(judged.falls_to_estimates, other_estimates.rate_sum, judged.rate_sum) as new_rate_sum,
        if(judged.falls_to_estimates, other_estimates.size, judged.size) as new_size
    from judged
    left join other_estimates using (benchmark, tenor, date, contributor)
)

select
    benchmark,
    tenor,
    date,
    contributor as bank,
    weight,
    rate,
    {{ rounded_mean('new_rate_sum', 'new_size', 'decimals') }} as rate_without,
    100 * (unrounded_rate - ({{ unrounded_mean('new_rate_sum', 'new_size') }})) as influence_bp,
    decisive
from refixed
