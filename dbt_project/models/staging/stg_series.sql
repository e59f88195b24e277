-- One row per series and day.
select
    series,
    date,
    value,
    file_id,
    source_row
from {{ source('raw', 'series') }}
