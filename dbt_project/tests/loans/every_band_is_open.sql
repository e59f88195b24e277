-- On these days the floor lies above the ceiling, so no loan can be found.

{{ config(severity='warn') }}

select concat(date, ': floor ', cast(floor_rate as double), ', ceiling ', cast(ceiling_rate as double)) as problem
from {{ ref('int_bands') }}
where floor_rate > ceiling_rate
