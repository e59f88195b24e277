-- One row per benchmark and method: the settings that this run used. A key that does not apply is empty.
with maturity_windows as (
    select
        benchmark,
        max(maturity_days) as days
    from {{ source('settings', 'benchmark_tenors') }}
    group by benchmark
)

select
    benchmarks.name as benchmark,
    benchmarks.source,
    benchmarks.rule,
    benchmarks.decimals,
    benchmarks.calendar,
    benchmarks.trim,
    array_to_string(benchmarks.tenors, ', ') as tenors,
    coalesce(array_to_string(benchmarks.listed_lenders, ', '), benchmarks.lenders) as lenders,
    if(
        benchmarks.source in ('loans', 'nights', 'trades'),
        coalesce(array_to_string(benchmarks.listed_borrowers, ', '), benchmarks.borrowers),
        null
    ) as borrowers,
    array_to_string(benchmarks.kinds, ', ') as kinds,
    array_to_string(benchmarks.instruments, ', ') as instruments,
    if(benchmarks.source = 'trades', benchmarks.forward_starts, null) as forward_starts,
    if(benchmarks.source in ('loans', 'nights'), benchmarks.min_confidence, null) as min_confidence,
    if(benchmarks.source in ('loans', 'nights'), benchmarks.min_overnight_confidence, null)
        as min_overnight_confidence,
    if(benchmarks.source != 'panel_quotes', benchmarks.min_principal, null) as min_principal,
    if(benchmarks.source != 'panel_quotes', benchmarks.min_volume, null) as min_volume,
    benchmarks.min_contributors,
    maturity_windows.days as maturity_days,
    if(benchmarks.rule = 'window', benchmarks.lag_days, null) as lag_days,
    if(benchmarks.rule = 'window', benchmarks.max_lag_days, null) as max_lag_days,
    if(benchmarks.rule = 'window', benchmarks.decay, null) as decay,
    if(benchmarks.rule = 'window', benchmarks.two_sided, null) as two_sided,
    benchmarks.quotes,
    if(benchmarks.source = 'panel_quotes', benchmarks.corroborate, null) as corroborate,
    if(benchmarks.source = 'panel_quotes', benchmarks.republish, null) as republish,
    benchmarks.final_after,
    nullif(benchmarks.first_date, date '0001-01-01') as in_force_from,
    nullif(benchmarks.last_date, date '9999-12-31') as in_force_to,
    if(benchmarks.source in ('loans', 'nights'), benchmarks.customers, null) as customers,
    array_to_string(benchmarks.counterparty_sectors, ', ') as counterparty_sectors,
    if(benchmarks.source = 'trades', benchmarks.dated_by, null) as dated_by,
    benchmarks.adjust_by
from {{ source('settings', 'benchmarks') }} as benchmarks
left join maturity_windows on benchmarks.benchmark = maturity_windows.benchmark
order by benchmarks.name, benchmarks.first_date
