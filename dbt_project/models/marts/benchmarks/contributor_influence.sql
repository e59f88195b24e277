-- One row per fixing and contributor: the rule applied again to the rest of the sample.
with other_levels as (
    select * from {{ ref('int_levels_without_contributor') }}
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
        sum(own_weight) as weight,
        any_value(own_volume) as volume,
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
        rest.contributor,
        sum({{ rate_units('estimates.rate') }}) as rate_sum,
        count(*) as size
    from rest
    inner join {{ ref('int_fixing_candidates') }} as estimates using (benchmark, tenor, date)
    where estimates.reason = 'estimate not needed' and estimates.contributor != rest.contributor
    group by benchmark, tenor, date, rest.contributor
),

judged as (
    select
        rest.*,
        fixings.rate,
        fixings.unrounded_rate,
        benchmarks.decimals,
        rest.size is null or fixings.method in ('normal', 'widened') and (
            fixings.contributors <= benchmarks.min_contributors
            or coalesce(fixings.volume - rest.volume < benchmarks.min_volume, false)
            or coalesce(borrowers.remaining < benchmarks.min_contributors, false)
        ) as decisive,
        decisive and benchmarks.rule = 'nowa-2011' as falls_to_estimates
    from rest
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
