-- One row per benchmark, tenor and day that has a rate of its own: an override, or else the rule's.
with overridden as (
    select
        overrides.benchmark,
        overrides.tenor,
        overrides.date,
        overrides.rate,
        overrides.override_reason,
        overrides.approved_by,
        overrides.rule_used,
        overrides.decimals_used,
        cast(overrides.given_rate as double) as unrounded_rate,
        'override' as method,
        true as complete,
        0 as contributors,
        0 as inputs,
        days.day_rate,
        cast(coalesce(days.day_inputs, 0) as integer) as day_inputs,
        cast(days.day_volume as decimal(28, 2)) as day_volume
    from {{ ref('int_overrides') }} as overrides
    left join {{ ref('int_fixing_days') }} as days
        on overrides.benchmark = days.name and overrides.tenor = days.tenor and overrides.date = days.date
)

select ruled.* from {{ ref('int_rule_fixings') }} as ruled  -- noqa: AM04
anti join overridden using (benchmark, tenor, date)
union all by name
select * from overridden
