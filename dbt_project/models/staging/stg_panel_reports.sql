-- One row per bank, day and kind of report.
select
    date,
    bank,
    kind,
    volume,
    rate,
    file_id,
    source_row
from {{ source('raw', 'panel_reports') }}
