-- One row per candidate and payment that it needs.
-- depends_on: {{ ref('int_periods') }}
{{ config(
    materialized='incremental',
    pre_hook="{{ forget_outdated('signature', 'int_periods') }}"
) }}

select
    signature,
    turn,
    run,
    period,
    unnest(legs, recursive := true),  -- noqa: AL03
    generate_subscripts(legs, 1) as position,
    -- The payment whose amount gives the loan away. The placebo moves this one.
    generate_subscripts(legs, 1) = least(len(legs), 3) as is_key
from {{ ref('int_candidates') }}
where {{ is_new('signature') }}
