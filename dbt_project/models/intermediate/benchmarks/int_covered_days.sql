-- One row per business day and kind of sample that a benchmark or the window study draws from loans
-- or trades: whether all the deals of that day can be seen in the data.
with samples as (
    select
        if(benchmarks.source = 'nights', 'loans', benchmarks.source) as source,
        benchmarks.calendar,
        benchmarks.dated_by,
        tenors.tenor,
        tenors.maturity_days
    from {{ source('settings', 'benchmark_tenors') }} as tenors
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on tenors.benchmark = benchmarks.benchmark
    union
    select
        sources.source,
        'market' as calendar,
        'trade' as dated_by,
        cells.tenor,
        unnest(cells.maturity_windows) as maturity_days
    from {{ source('settings', 'window_study') }} as cells
    cross join (values ('loans'), ('trades')) as sources (source)
),

days as (
    {{ covered_days('samples') }}
)

select * from days
