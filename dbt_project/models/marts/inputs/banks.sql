-- One row per bank.
select
    bank,
    name,
    panel,
    nullif(panel_from, date '0001-01-01') as panel_from,
    nullif(panel_to, date '9999-12-31') as panel_to,
    domestic,
    total_assets,
    bank_group,
    central_bank,
    file_id,
    source_row,
    group_from,
    lei,
    successor,
    successor_from,
    first_id
from {{ ref('stg_banks') }}
order by bank
