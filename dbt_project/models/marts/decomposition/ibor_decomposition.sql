-- One row per day and tenor with a forward rate from the dollar into the home currency, and a dollar rate to swap.
-- Each column is filled where it has its own inputs, so `residual` is filled only where all the parts are.
select
    date,
    tenor,
    ibor,
    usd_ois,
    eur_risk_premium,
    ois_basis,
    usdnok_premium as forward_premium,
    ibor - (usd_ois + eur_risk_premium + ois_basis + usdnok_premium) as residual,
    100 * (usdnok_ratio * (1 + kliem / 100 * usdnok_years) - 1) / usdnok_years as swapped_kliem,
    100 * (usdnok_ratio * (1 + libor / 100 * usdnok_years) - 1) / usdnok_years as swapped_libor
from {{ ref('int_decomposition_inputs') }}
where usdnok_premium is not null and coalesce(kliem, libor) is not null
order by tenor, date
