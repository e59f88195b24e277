-- One row per bank.
with recursive later_ids as (
    select
        bank,
        successor as later_id
    from raw.banks
    union distinct
    select
        later_ids.bank,
        banks.successor as later_id
    from later_ids
    inner join raw.banks as banks on later_ids.later_id = banks.bank
),

chains as (
    select
        later_ids.bank,
        bool_or(later_ids.later_id = later_ids.bank) as is_circle,
        bool_or(own."group" != later."group") as changes_group
    from later_ids
    inner join raw.banks as own on later_ids.bank = own.bank
    inner join raw.banks as later on later_ids.later_id = later.bank
    group by later_ids.bank
),

still_in_use as (
    select banks.bank
    from raw.banks as banks
    semi join (select date, bank from raw.panel_reports union all select date, bank from raw.panel_quotes) as sent
        on banks.bank = sent.bank and banks.successor_from <= sent.date
)

select
    concat(files.path, ', row ', banks.source_row, ': ', banks.bank, ', to ' || banks.successor) as subject,
    (banks.panel_to - banks.panel_from)::double as panel_days,
    banks.total_assets::double as total_assets,
    banks.successor is null or successors.bank is not null as successor_known,
    not coalesce(chains.is_circle or successors.successor_from <= banks.successor_from, false) as leads_forward,
    not coalesce(chains.changes_group, false) as keeps_group,
    banks.bank not in (select still_in_use.bank from still_in_use) as falls_silent
from raw.banks as banks
inner join audit.files as files on banks.file_id = files.file_id
left join raw.banks as successors on banks.successor = successors.bank
left join chains on banks.bank = chains.bank
order by banks.bank
