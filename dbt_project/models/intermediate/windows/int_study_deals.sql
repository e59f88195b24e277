-- One row per tenor and minimum size of the window study, and deal inside its widest maturity window.
-- Only `window_variants` reads those that do not fit the usual one.
with sizes as (
    select distinct
        tenor,
        list_max(maturity_windows) as maturity_days,
        maturity_days as usual_maturity_days,
        min_principal,
        instruments,
        min_confidence
    from {{ source('settings', 'window_study') }}
),

sampled as (
    {{ deals_in_samples('sizes') }}
)

select
    source,
    tenor,
    min_principal,
    trade_date,
    sample_date,
    days_off_tenor,
    abs(days_off_tenor) <= usual_maturity_days as fits,
    principal,
    cast(rate as double) as rate
from sampled
