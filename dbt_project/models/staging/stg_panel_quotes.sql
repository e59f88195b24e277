-- One row per bank, benchmark, tenor and day.
select
    date,
    benchmark,
    tenor,
    bank,
    rate,
    file_id,
    source_row
from {{ source('raw', 'panel_quotes') }}
