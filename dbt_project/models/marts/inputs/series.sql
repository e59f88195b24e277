-- One row per series and day.
select
    series,
    date,
    value,
    file_id,
    source_row
from {{ ref('stg_series') }}
order by series, date
