-- One row per round lot, with its place among the equal ones between those banks on that day.
-- Places count from the last, since the passes take the first that is free.
{{ config(
    materialized='incremental',
    pre_hook="{{ forget_changed_days(['value_date']) }}"
) }}

select
    *,
    count(*) over equal as equals,
    row_number() over (equal order by settled_at desc nulls first, payment_id desc) as place
from {{ ref('int_round_lots') }}
where value_date in (select changed.date from {{ ref('int_changed_days') }} as changed)
window equal as (partition by value_date, sender, receiver, amount)
