-- One row per fixing and input, used or not. Inputs at the rate where a cut falls share what is
-- left of that rate pro rata. On a day that falls back to the policy rate, that rate is the input, and
-- so is an override or a rate that is published again. A final fixing keeps the inputs that it had.
with inputs as (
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
        inputs.file_id,
        inputs.source_row,
        inputs.reason is null as admitted,
        (inputs.size / levels.size) * (levels.kept_size / levels.total_kept_size) as weight,
        case
            when inputs.reason is not null then inputs.reason
            when levels.kept_size > 0 then null
            when 2 * levels.size_through <= levels.total_size
                then if(levels.is_median, 'below the median', 'trimmed as low')
            else if(levels.is_median, 'above the median', 'trimmed as high')
        end as reason
    from {{ ref('int_volume_inputs') }} as inputs
    left join {{ ref('int_volume_rule') }} as levels using (benchmark, tenor, date, level_rate)
    union all by name
    select
        benchmark,
        tenor,
        date,
        bank as input_id,
        date as input_date,
        'quote' as kind,
        bank as contributor,
        rate,
        cast(0 as decimal(18, 10)) as policy_change,
        0 as lag_days,
        admitted,
        1 / (quotes - 2 * dropped) as weight,
        reason,
        file_id,
        source_row
    from {{ ref('int_quote_rule') }}
),

ruled as (
    select
        days.name as benchmark,
        inputs.tenor,
        inputs.date,
        inputs.input_id,
        inputs.rate,
        case
            when fixings.method in ('override', 'republished') then 0
            when days.failure is null then if(inputs.reason is null, inputs.weight, 0)
        end as weight,
        case
            when not inputs.admitted then inputs.reason
            when fixings.method = 'override' then 'overridden'
            when fixings.method = 'republished' then 'too few banks for the rule'
            else coalesce('no fixing: ' || days.failure, inputs.reason)
        end as reason,
        inputs.kind,
        inputs.input_date,
        inputs.contributor,
        inputs.counterparty,
        inputs.volume,
        inputs.lag_days,
        cast(if(benchmarks.adjust_by is null, inputs.policy_change, 0) as decimal(18, 10)) as policy_change,
        inputs.file_id,
        inputs.source_row,
        cast(if(benchmarks.adjust_by is null, 0, inputs.policy_change) as decimal(18, 10)) as adjustment
    from inputs
    inner join {{ source('settings', 'benchmarks') }} as benchmarks on inputs.benchmark = benchmarks.benchmark
    inner join {{ ref('int_fixing_days') }} as days
        on inputs.benchmark = days.benchmark and inputs.tenor = days.tenor and inputs.date = days.date
    left join {{ ref('int_fixings') }} as fixings
        on days.name = fixings.benchmark and days.tenor = fixings.tenor and days.date = fixings.date
    where not coalesce(fixings.is_kept, false)
),

single_rates as (
    select
        benchmarks.name as benchmark,
        policy.* exclude (benchmark),
        'policy_rate' as kind,
        'policy_rate' as method
    from {{ ref('int_policy_inputs') }} as policy
    inner join {{ source('settings', 'benchmarks') }} as benchmarks
        on
            policy.benchmark = benchmarks.benchmark
            and policy.date between benchmarks.first_date and benchmarks.last_date
    union all by name
    select
        benchmark,
        tenor,
        date,
        'override' as input_id,
        given_rate as rate,
        date as input_date,
        file_id,
        source_row,
        'override' as kind,
        'override' as method
    from {{ ref('int_overrides') }}
    union all by name
    select
        benchmark,
        tenor,
        date,
        benchmark as input_id,
        cast(unrounded_rate as decimal(18, 10)) as rate,
        republished_from as input_date,
        'last_fixing' as kind,
        method
    from {{ ref('int_fixings') }}
    where method = 'republished'
)

select * from ruled  -- noqa: AM04
union all by name
select
    single_rates.* exclude (method),  -- noqa: AM04
    1 as weight
from single_rates
inner join {{ ref('int_fixings') }} as fixings using (benchmark, tenor, date, method)
where not fixings.is_kept
union all by name
select * from {{ source('kept', 'fixing_inputs') }}
