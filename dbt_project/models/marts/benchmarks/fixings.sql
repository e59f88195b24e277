-- One row per benchmark, tenor and day that has a rate. The other days are in missing_fixings.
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
    fixings.published_rate,
    fixings.inputs,
    fixings.day_rate,
    fixings.day_inputs,
    fixings.day_volume,
    fixings.is_final,
    fixings.rule_used,
    fixings.decimals_used,
    fixings.override_reason,
    fixings.approved_by,
    spread.dispersion_bp,
    case
        when not fixings.is_kept then spread.std_error_bp
        when fixings.kept_error_bp is not null then fixings.kept_error_bp
        -- For a final fixing that was stored without its error, only that of a mean can be worked out.
        when not spread.is_trimmed and fixings.rule_used not in ('trimmed-weighted-mean', 'weighted-median')
            then round(spread.dispersion_bp * fixings.noise, 6)
    end as std_error_bp,
    spread.rate_p10,
    spread.rate_p25,
    spread.rate_p50,
    spread.rate_p75,
    spread.rate_p90
from {{ ref('int_fixings') }} as fixings
left join {{ ref('int_fixing_dispersion') }} as spread
    on
        fixings.benchmark = spread.benchmark and fixings.tenor = spread.tenor and fixings.date = spread.date
        and fixings.is_kept = spread.is_kept and fixings.method != 'override'
order by fixings.benchmark, fixings.tenor, fixings.date
