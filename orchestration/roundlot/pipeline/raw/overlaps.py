"""Noting the rows that several files hold."""

from roundlot.core.datasets import Dataset
from roundlot.core.sqltext import identifier, literal
from roundlot.pipeline.raw.tables import CHANGED_VALUES, REPLACED_ROWS
from roundlot.store.database import Warehouse


def forget_overlaps(warehouse: Warehouse, dataset: Dataset, condition: str) -> None:
    for table in (REPLACED_ROWS, CHANGED_VALUES):
        warehouse.connection.execute(
            f"delete from {table.name} where dataset = {literal(dataset.name)} and {condition}"
        )


def record_overlaps(warehouse: Warehouse, dataset: Dataset, rows: str) -> None:
    """Note which of `rows` are replaced, and which values differ from one file to the next."""
    dates = [f.name for f in dataset.fields if f.key and f.sql_type == "DATE"]
    rest = [identifier(name) for name in dataset.key if name not in dates[:1]]
    key = ", ".join(map(identifier, dataset.key))
    row = f"{literal(dataset.name)}, {identifier(dates[0]) if dates else 'null'}, "
    row += f"concat_ws('/', {', '.join(rest)})"
    execute = warehouse.connection.execute
    execute(f"""
        create temporary table overlapping as
        select *
        from ({rows})
        join (select file_id, sequence, status as file_status from audit.files) using (file_id)
        qualify count(*) over (partition by {key}) > 1
    """)
    execute(f"""
        insert into audit.replaced_rows
        select {row}, file_id, source_row, {dataset.control_total or "null"},
            arg_max(file_id, sequence) over (partition by {key}) as winner
        from overlapping where file_status = 'current'
        qualify winner != file_id
    """)
    changes = ", ".join(
        f"{{name: {literal(name)}, old: lag({identifier(name)}) over arrival::varchar, "
        f"new: {identifier(name)}::varchar}}"
        for name in dataset.columns
        if name not in dataset.key
    )
    if changes:
        execute(f"""
            insert into audit.changed_values
            select {row}, change.name, change.old, change.new, old_file_id, file_id
            from (
                select {key}, file_id, lag(file_id) over arrival as old_file_id,
                    [{changes}] as changes
                from overlapping
                window arrival as (partition by {key} order by sequence)
            ), unnest(changes) as each_one (change)
            where old_file_id is not null and change.old is distinct from change.new
        """)
    execute("drop table overlapping")
