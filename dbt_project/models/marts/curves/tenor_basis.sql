-- One row per day, currency and fit on which both the 3M and the 6M curve reach two years.
with swap_rates as (
    select
        date,
        currency,
        fit,
        max(swap_rate) filter (where index_tenor = '3M') as swap_rate_3m,
        max(swap_rate) filter (where index_tenor = '6M') as swap_rate_6m,
        round(100 * (swap_rate_6m - swap_rate_3m), 8) as basis_bp
    from {{ source('solved', 'curve_swap_rates') }}
    group by date, currency, fit
)

select
    date,
    currency,
    fit,
    basis_bp,
    {{ five_day_mean('basis_bp', 'currency, fit') }} as basis_5d_bp,
    swap_rate_3m,
    swap_rate_6m
from swap_rates
where basis_bp is not null
order by currency, fit, date
