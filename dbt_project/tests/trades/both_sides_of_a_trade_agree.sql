-- The two sides of these trades report them differently. Each counts once, and
-- marts.trade_disagreements lists them. Ask the banks for a correction.

{{ config(severity='warn') }}

select
    concat(
        trade_date, ', trade ', trade_id, ': ', reporter, ' gives ', column_name, ' ', value, ', and ',
        other_reporter, ' gives ', other_value
    ) as problem
from {{ ref('trade_disagreements') }}
where column_name not in ('reported', 'uti')
