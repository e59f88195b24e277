-- One row per benchmark, tenor and day that has a rate, as it is published. A final fixing keeps its row.
-- `computed_rate` is what today's data and settings give, whether or not the fixing is final.
with final as (
    select * exclude (restated) from {{ source('kept', 'fixings') }}
    where not restated
),

computed as (
    select * from {{ ref('int_determined_fixings') }}
    union all by name
    select * from {{ ref('int_republished_fixings') }}
),

fixings as (
    select
        computed.*,
        computed.rate as computed_rate,
        false as is_kept
    from computed
    anti join final using (benchmark, tenor, date)
    union all by name
    select
        final.*,
        computed.rate as computed_rate,
        true as is_kept
    from final
    left join computed using (benchmark, tenor, date)
),

published as (
    select
        {{ published_name('series') }} as series,
        date,
        arg_min(value, series) as value
    from {{ ref('stg_series') }}
    group by {{ published_name('series') }}, date
)

select
    fixings.benchmark,
    fixings.tenor,
    fixings.date,
    fixings.rate,
    fixings.unrounded_rate,
    fixings.volume,
    fixings.contributors,
    fixings.method,
    fixings.noise,
    fixings.complete,
    fixings.inputs,
    fixings.day_rate,
    fixings.day_inputs,
    fixings.day_volume,
    fixings.rule_used,
    fixings.decimals_used,
    fixings.override_reason,
    fixings.approved_by,
    fixings.republished_from,
    fixings.computed_rate,
    fixings.is_kept,
    fixings.std_error_bp as kept_error_bp,
    coalesce(with_tenor.value, without_tenor.value) as published_rate,
    -- What replaces a final fixing is final at once.
    fixings.is_kept or (
        fixings.complete and benchmarks.final_after is not null
        and (benchmarks.final_after = 0 or earlier.date is not null)
    ) as is_final
from fixings
left join {{ source('settings', 'benchmarks') }} as benchmarks
    on fixings.benchmark = benchmarks.name and fixings.date between benchmarks.first_date and benchmarks.last_date
left join {{ source('kept', 'fixings') }} as earlier
    on fixings.benchmark = earlier.benchmark and fixings.tenor = earlier.tenor and fixings.date = earlier.date
left join published as with_tenor
    on upper(fixings.benchmark) || '_' || fixings.tenor = with_tenor.series and fixings.date = with_tenor.date
left join published as without_tenor
    on
        if(fixings.tenor = 'ON' or len(benchmarks.tenors) = 1, upper(fixings.benchmark), null)
        = without_tenor.series
        and fixings.date = without_tenor.date
