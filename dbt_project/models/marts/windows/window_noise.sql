-- One row per cell of the window study: the paper's tables 1, A1 and A2. Only complete days count,
-- as a window whose loans have not all been repaid yet looks thinner than it is.
with medians as (
    select
        source,
        tenor,
        lag_days,
        min_principal,
        decay,
        median(noise) filter (complete) as median_noise,
        count(*) filter (complete) as days,
        avg(cast(deals = 0 as integer)) filter (complete) as share_empty
    from {{ ref('window_days') }}
    group by source, tenor, lag_days, min_principal, decay
)

select
    medians.source,
    medians.tenor,
    medians.lag_days,
    medians.min_principal,
    medians.decay,
    medians.median_noise,
    medians.median_noise / max(medians.median_noise) filter (cells.is_reference)
        over (partition by medians.source, medians.min_principal, medians.decay) as relative_noise,
    cast(medians.days as integer) as days,
    medians.share_empty
from medians
inner join {{ source('settings', 'window_study') }} as cells
    on
        medians.tenor = cells.tenor and medians.lag_days = cells.lag_days
        and medians.min_principal = cells.min_principal and medians.decay = cells.decay
order by medians.source, medians.min_principal, medians.decay, medians.tenor, medians.lag_days
