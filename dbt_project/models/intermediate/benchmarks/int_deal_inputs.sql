-- One row per fixing and deal inside its window. Its size, which is its claim to weight, is its principal
-- times the decay. A carried loan's rate moves with the policy rate, and under `adjust_by` a deal's rate moves
-- with that series from the day it was struck. The move is empty where a value is missing.
-- depends_on: {{ ref('int_window_reaches') }}
with moved as (
    select
        deals.*,
        days.date,
        days.method,
        days.lag_days,
        days.decay_factor,
        cast(
            if(days.is_adjusted and deals.reason is null, days.level - deals.level, days.policy_change)
            as decimal(18, 10)
        ) as policy_change
    from {{ ref('int_benchmark_deals') }} as deals
    inner join {{ ref('int_sample_days') }} as days
        on deals.benchmark = days.benchmark and deals.tenor = days.tenor and deals.sample_number = days.sample_number
    -- Only the loans behind the previous fixing are carried, not those that it left out.
    where days.method != 'contingency' or days.lag_days = 0 or deals.reason is null
)

select
    benchmark,
    tenor,
    date,
    deal_id as input_id,
    trade_date as input_date,
    kind,
    coalesce(lender, borrower) as contributor,
    if(lender is not null, borrower, null) as counterparty,
    principal as volume,
    if(policy_change != 0, cast(rate + policy_change as decimal(18, 10)), rate) as rate,
    policy_change,
    lag_days,
    case
        when decay_factor = 1 then {{ volume_units('principal') }}
        -- However old, a deal in the sample keeps some weight.
        else greatest(cast(cast(principal as double) * 1e8 * decay_factor as hugeint), 1)
    end as size,
    coalesce(reason, if(method = 'policy_rate', 'the policy rate is used', null)) as reason,
    file_id,
    source_row
from moved
