-- One row per bank.
select
    concat(files.path, ', row ', banks.source_row, ': ', banks.bank) as subject,
    (banks.panel_to - banks.panel_from)::double as panel_days,
    banks.total_assets::double as total_assets
from raw.banks as banks
inner join audit.files as files on banks.file_id = files.file_id
order by banks.bank
