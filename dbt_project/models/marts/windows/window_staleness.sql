-- One row per cell of the window study: what a longer lag gains in noise and loses in staleness.
-- A deal's rate is taken as its day's market level plus an independent error of variance D².
-- The window's rate then differs from the day's own mean by its staleness and by sampling errors
-- of variance D² (V² + (1 - 2w) v²), where v is the day's own V and w its share of the weight.
-- Staleness is what remains of the mean squared difference.
with dispersion as (
    select
        source,
        tenor,
        min_principal,
        sum(scatter) / sum(degrees_of_freedom) as variance
    from {{ ref('int_study_days') }}
    where degrees_of_freedom > 0
    group by source, tenor, min_principal
),

errors as (
    select
        source,
        tenor,
        windows.lag_days,
        min_principal,
        windows.decay,
        count(*) filter (own.deals > 0) as days,
        avg(windows.mean_age_days) as mean_age_days,
        avg(dispersion.variance * power(windows.noise, 2)) as squared_noise,
        avg(
            power(windows.rate - own.rate, 2) - dispersion.variance * (
                power(windows.noise, 2)
                + (1 - 2 * windows.share_same_day) * own.squared_principals / power(own.volume, 2)
            )
        ) filter (own.deals > 0) as squared_staleness
    from {{ ref('window_days') }} as windows
    inner join {{ ref('int_study_days') }} as own using (source, tenor, min_principal, date)
    left join dispersion using (source, tenor, min_principal)
    where windows.complete
    group by source, tenor, windows.lag_days, min_principal, windows.decay
),

in_basis_points as (
    select
        *,
        100 * sqrt(squared_noise) as noise_bp,
        100 * sqrt(if(squared_staleness < 1e-12, 0, squared_staleness)) as staleness_bp,
        sqrt(power(noise_bp, 2) + power(staleness_bp, 2)) as total_error_bp
    from errors
)

select
    source,
    tenor,
    lag_days,
    min_principal,
    decay,
    cast(days as integer) as days,
    mean_age_days,
    noise_bp,
    staleness_bp,
    total_error_bp,
    total_error_bp is not null and row_number() over (
        partition by source, tenor, min_principal, decay
        order by round(total_error_bp, 6) nulls last, lag_days
    ) = 1 as is_best_lag
from in_basis_points
order by source, min_principal, decay, tenor, lag_days
