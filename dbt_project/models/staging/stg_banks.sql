-- One row per id of a bank. A bank with panel dates is a panel bank unless it is marked as none.
-- A new id takes what its row leaves empty from the id before it. Each id is on the panel on its own days alone.
with ids as (
    select
        banks.*,
        coalesce(ids.first_id, banks.bank) as first_id,
        coalesce(ids.first_date, date '0001-01-01') as first_date,
        coalesce(ids.last_date, date '9999-12-31') as last_date,
        banks.panel is not null or coalesce(banks.panel_from, banks.panel_to) is not null as tells_panel
    from {{ source('raw', 'banks') }} as banks
    left join {{ ref('stg_bank_ids') }} as ids on banks.bank = ids.bank
),

inherited as (
    select
        * replace (
            arg_max_null(panel, first_date) filter (tells_panel) over so_far as panel,
            arg_max_null(panel_from, first_date) filter (tells_panel) over so_far as panel_from,
            arg_max_null(panel_to, first_date) filter (tells_panel) over so_far as panel_to,
            arg_max(domestic, first_date) over so_far as domestic,
            arg_max(total_assets, first_date) over so_far as total_assets,
            coalesce(arg_max(lei, first_date) over so_far, arg_min(lei, first_date) over every_id) as lei,
            -- Payments are matched under the first id, so these hold for all of a bank's ids.
            min("group") over every_id as "group",
            min(greatest(group_from, first_date)) filter ("group" is not null) over every_id as group_from,
            bool_or(central_bank) over every_id as central_bank
        )
    from ids
    window
        every_id as (partition by first_id),
        so_far as (partition by first_id order by first_date)
)

select
    bank,
    name,
    coalesce(panel, panel_from is not null or panel_to is not null) as panel,
    greatest(panel_from, first_date) as panel_from,
    least(panel_to, last_date) as panel_to,
    domestic,
    total_assets,
    "group" as bank_group,
    nullif(group_from, date '0001-01-01') as group_from,
    lei,
    successor,
    successor_from,
    first_id,
    coalesce(central_bank, false) as central_bank,
    file_id,
    source_row
from inherited
