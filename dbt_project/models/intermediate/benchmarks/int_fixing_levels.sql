-- One row per fixing and level of its inputs, with the part of the level that the rule keeps.
with levels as (
    select
        days.benchmark,
        days.tenor,
        days.date,
        days.method,
        inputs.level_rate,
        inputs.level_bank,
        sum(inputs.size) as size,
        sum(inputs.size * {{ rate_units('inputs.rate') }}) as rate_sum,
        sum(power(inputs.size, 2)) as squared_sizes
    from {{ ref('int_fixing_candidates') }} as inputs
    inner join {{ ref('int_fixing_days') }} as days
        on inputs.benchmark = days.benchmark and inputs.tenor = days.tenor and inputs.date = days.date
    where inputs.reason is null and days.failure is null
    group by days.benchmark, days.tenor, days.date, days.method, inputs.level_rate, inputs.level_bank
),

sliced as (
    {{ apply_rule('levels', 'levels.tenor, levels.date') }}
)

select
    *,
    sum(kept_size) over (partition by benchmark, tenor, date) as total_kept_size
from sliced
