-- One row per source, tenor, minimum size and day of dealing with deals, with sums from which any window's
-- figures follow.
select
    source,
    tenor,
    min_principal,
    trade_date,
    sample_date,
    count(*) as deals,
    sum(principal) as volume,
    sum(power(principal, 2)) as squared_principals,
    sum(principal * rate) as weighted_rates,
    var_pop(rate) * count(*) as scatter,
    sum(days_off_tenor) as days_off_tenor
from {{ ref('int_study_deals') }}
where fits
group by source, tenor, min_principal, trade_date, sample_date
