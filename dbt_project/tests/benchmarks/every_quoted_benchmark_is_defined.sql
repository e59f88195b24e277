-- No benchmark reads these quotes. Add one to roundlot.toml, with source = "panel_quotes" and a
-- rule (nibor, euribor or libor).

{{ config(severity='warn', meta={'dagster': {'ref': {'name': 'benchmarks'}}}) }}

select concat('[benchmarks.', quotes.benchmark, '] would read ', count(*), ' quote(s)') as problem
from {{ ref('stg_panel_quotes') }} as quotes
anti join {{ ref('benchmarks') }} as benchmarks on upper(quotes.benchmark) = benchmarks.quotes
group by quotes.benchmark
