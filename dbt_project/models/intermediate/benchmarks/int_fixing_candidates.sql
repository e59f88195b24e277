-- One row per fixing and input, before any trimming. `size` is the input's claim to weight.
-- Inputs that a rule treats alike share a level: all of them where nothing is trimmed, else those
-- at one rate. Each quote is a level of its own, as a quote is kept or dropped whole.
with inputs as (
    select * from {{ ref('int_deal_inputs') }}
    union all by name
    select * from {{ ref('int_panel_inputs') }}
)

select
    inputs.benchmark,
    inputs.tenor,
    inputs.date,
    inputs.input_id,
    inputs.input_date,
    inputs.kind,
    inputs.contributor,
    inputs.counterparty,
    inputs.volume,
    inputs.rate,
    inputs.policy_change,
    inputs.lag_days,
    inputs.size,
    inputs.reason,
    inputs.file_id,
    inputs.source_row,
    if(
        benchmarks.source = 'panel_quotes' or benchmarks.rule = 'weighted-median' or benchmarks.trim > 0,
        inputs.rate,
        0
    ) as level_rate,
    if(benchmarks.source = 'panel_quotes', inputs.contributor, '') as level_bank
from inputs
inner join {{ source('settings', 'benchmarks') }} as benchmarks
    on inputs.benchmark = benchmarks.benchmark
