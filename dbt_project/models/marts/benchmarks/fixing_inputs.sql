-- One row per fixing and input, used or not. Inputs at the rate where a cut falls share what is
-- left of that rate pro rata. On a day that falls back to the policy rate, that rate is the input.
with first_payments as (
    select
        cast(loans.loan_id as varchar) as loan_id,
        payments.file_id,
        payments.source_row
    from {{ ref('loans') }} as loans
    inner join {{ ref('int_possible_legs') }} as payments
        on loans.start_date = payments.value_date and loans.start_payment_id = payments.payment_id
),

policy as (
    select series.*
    from {{ ref('stg_series') }} as series
    inner join {{ source('settings', 'market') }} as market on series.series = market.policy_series
)

select
    inputs.benchmark,
    inputs.tenor,
    inputs.date,
    inputs.input_id,
    inputs.rate,
    case
        when days.failure is not null then null
        when inputs.reason is not null then 0
        else (inputs.size / levels.size) * (levels.kept_size / levels.total_kept_size)
    end as weight,
    case
        when inputs.reason is not null then inputs.reason
        when days.failure is not null then 'no fixing: ' || days.failure
        when levels.kept_size > 0 then null
        when 2 * levels.size_through <= levels.total_size
            then if(levels.rule = 'weighted-median', 'below the median', 'trimmed as low')
        else if(levels.rule = 'weighted-median', 'above the median', 'trimmed as high')
    end as reason,
    inputs.kind,
    inputs.input_date,
    inputs.contributor,
    inputs.counterparty,
    inputs.volume,
    inputs.lag_days,
    inputs.policy_change,
    coalesce(inputs.file_id, first_payments.file_id) as file_id,
    coalesce(inputs.source_row, first_payments.source_row) as source_row
from {{ ref('int_fixing_candidates') }} as inputs
inner join {{ ref('int_fixing_days') }} as days
    on inputs.benchmark = days.benchmark and inputs.tenor = days.tenor and inputs.date = days.date
left join {{ ref('int_fixing_levels') }} as levels
    on
        inputs.benchmark = levels.benchmark
        and inputs.tenor = levels.tenor
        and inputs.date = levels.date
        and inputs.level_rate = levels.level_rate
        and inputs.level_bank = levels.level_bank
left join first_payments on if(inputs.file_id is null, inputs.input_id, null) = first_payments.loan_id
union all by name
select
    days.benchmark,
    days.tenor,
    days.date,
    policy.series as input_id,
    days.policy_rate as rate,
    1 as weight,
    'policy_rate' as kind,
    policy.date as input_date,
    policy.file_id,
    policy.source_row
from {{ ref('int_fixing_days') }} as days
asof inner join policy on days.date >= policy.date
where days.method = 'policy_rate' and days.failure is null
