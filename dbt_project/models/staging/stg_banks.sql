-- One row per bank. A bank with panel dates is a panel bank unless it is marked as none.
select
    bank,
    name,
    coalesce(panel, panel_from is not null or panel_to is not null) as panel,
    coalesce(panel_from, date '0001-01-01') as panel_from,
    coalesce(panel_to, date '9999-12-31') as panel_to,
    domestic,
    total_assets,
    "group" as bank_group,
    group_from,
    lei,
    successor,
    successor_from,
    coalesce(central_bank, false) as central_bank,
    file_id,
    source_row
from {{ source('raw', 'banks') }}
