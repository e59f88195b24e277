"""The current rows of each dataset: across files, a later row replaces one with the same key.

Small datasets are loaded whole. Payments stay in their Parquet files behind a view, and their keys
are compared only on days that several files cover, and only when those files change.
"""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from roundlot.ingest.datasets import DATASETS, PAYMENTS, Dataset
from roundlot.sqltext import identifier, literal, parquet_list
from roundlot.tables import Column, Table
from roundlot.warehouse.database import Warehouse, create_table
from roundlot.warehouse.folder import Folder
from roundlot.warehouse.intake import kept_versions
from roundlot.warehouse.ledger import FileVersion

_ORIGIN = (
    Column("file_id", "VARCHAR", "The file that the row came from; see audit.files."),
    Column("source_row", "BIGINT", "Its row in that file."),
    Column("source_part", "VARCHAR", "Its sheet or zip member, where the file has several."),
)
RAW = {
    name: Table(
        f"raw.{name}",
        f"{dataset.description} The current rows, from inbox/{name}.",
        (*(Column(f.name, f.sql_type, f.description) for f in dataset.fields), *_ORIGIN),
    )
    for name, dataset in DATASETS.items()
}
_ROW = (
    Column("dataset", "VARCHAR", "The dataset of the row."),
    Column("date", "DATE", "The date in the row's key. Empty for a bank."),
    Column("row_key", "VARCHAR", "The rest of its key, with the parts joined by a slash."),
)
REPLACED_ROWS = Table(
    "audit.replaced_rows",
    "One row per row of a current file that gave way to a later file's row with the same key.",
    (
        *_ROW,
        *_ORIGIN[:2],
        Column("figure", "DECIMAL(38,10)", "What it adds to its file's total."),
        Column("replaced_by", "VARCHAR", "The file whose row counts."),
    ),
)
CHANGED_VALUES = Table(
    "audit.changed_values",
    "One row per value that a later file, or a later version of a file, gave differently.",
    (
        *_ROW,
        Column("column_name", "VARCHAR", "The column that changed."),
        Column("old_value", "VARCHAR", "The earlier value, as text."),
        Column("new_value", "VARCHAR", "The later value, as text."),
        Column("old_file_id", "VARCHAR", "The file with the earlier value."),
        Column("new_file_id", "VARCHAR", "The file with the later value."),
    ),
)
PAYMENT_SOURCES = Table(
    "raw.payment_sources",
    "One row per day with payments, with a signature that changes when its files do.",
    (Column("date", "DATE"), Column("signature", "VARCHAR"), Column("files", "INTEGER")),
)
TABLES = (*RAW.values(), PAYMENT_SOURCES, REPLACED_ROWS, CHANGED_VALUES)


def load_raw(warehouse: Warehouse) -> None:
    """Bring the schema `raw` in line with the files that the archive step kept."""
    versions = [version for version in kept_versions(warehouse) if version.stored]
    with warehouse.transaction():
        for table in (PAYMENT_SOURCES, REPLACED_ROWS, CHANGED_VALUES):
            create_table(warehouse.connection, table)
        for dataset in DATASETS.values():
            own = [version for version in versions if version.dataset == dataset.name]
            if dataset is PAYMENTS:
                _load_payments(warehouse, own)
            else:
                _load_whole(warehouse, dataset, own)


def current_payment_files(warehouse: Warehouse) -> list[Path]:
    return [
        warehouse.folder.parquet / version.stored.parquet
        for version in _current(kept_versions(warehouse))
        if version.dataset == PAYMENTS.name and version.stored
    ]


def payments_query(warehouse: Warehouse) -> str:
    """SQL for the current payments. It needs the Parquet files and `audit.replaced_rows` alone."""
    current = [v for v in _current(kept_versions(warehouse)) if v.dataset == PAYMENTS.name]
    replaced = dict(
        warehouse.rows(
            "select file_id, count(*) from audit.replaced_rows where dataset = 'payments' "
            "group by all"
        )
    )
    whole = [v for v in current if v.file_id not in replaced]
    partly = [v for v in current if v.stored and 0 < replaced.get(v.file_id, 0) < v.stored.rows]
    query = _rows(warehouse.folder, PAYMENTS, whole)
    if partly:
        query += f"""
            union all
            select paid.* from ({_rows(warehouse.folder, PAYMENTS, partly)}) as paid
            anti join audit.replaced_rows as gone
                on gone.dataset = 'payments' and gone.file_id = paid.file_id
                and gone.date = paid.value_date and gone.row_key = paid.payment_id
        """
    return query


def _load_whole(warehouse: Warehouse, dataset: Dataset, versions: list[FileVersion]) -> None:
    key = ", ".join(map(identifier, dataset.key))
    warehouse.connection.execute(f"""
        create or replace table raw.{dataset.name} as
        select incoming.* from ({_rows(warehouse.folder, dataset, _current(versions))}) as incoming
        join audit.files using (file_id)
        qualify row_number() over (partition by {key} order by files.sequence desc) = 1
        order by {key}
    """)
    _forget_overlaps(warehouse, dataset, "true")
    if len(versions) > 1:
        _record_overlaps(warehouse, dataset, _rows(warehouse.folder, dataset, versions))


def _load_payments(warehouse: Warehouse, versions: list[FileVersion]) -> None:
    covering = defaultdict(list)
    for version in versions:
        for day in version.stored.days if version.stored else ():
            covering[day].append(version)
    signatures = {day: _signature(files) for day, files in covering.items()}
    before = dict(warehouse.rows("select date::varchar, signature from raw.payment_sources"))
    changed = [day for day in {*before, *signatures} if before.get(day) != signatures.get(day)]
    if changed:
        _forget_overlaps(warehouse, PAYMENTS, f"date in ({', '.join(map(literal, changed))})")
    overlapping = sorted(day for day in changed if len(covering.get(day, ())) > 1)
    # A month at a time, so that a long history of overlapping exports fits in memory.
    for start in range(0, len(overlapping), 20):
        days = overlapping[start : start + 20]
        files = list({v.file_id: v for day in days for v in covering[day]}.values())
        on_those_days = f" where value_date in ({', '.join(map(literal, days))})"
        rows = _rows(warehouse.folder, PAYMENTS, files) + on_those_days
        _record_overlaps(warehouse, PAYMENTS, rows)
    warehouse.write(
        PAYMENT_SOURCES,
        ((day, signatures[day], len(_current(files))) for day, files in sorted(covering.items())),
    )
    view = f"create or replace view raw.payments as {payments_query(warehouse)}"
    warehouse.connection.execute(view)


def _current(versions: Sequence[FileVersion]) -> list[FileVersion]:
    return [version for version in versions if version.status == "current"]


def _signature(versions: Sequence[FileVersion]) -> str:
    parts = [f"{v.stored.parquet} {v.status}" for v in versions if v.stored]
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:24]


def _rows(folder: Folder, dataset: Dataset, versions: Sequence[FileVersion]) -> str:
    columns = RAW[dataset.name].columns
    paths = [folder.parquet / version.stored.parquet for version in versions if version.stored]
    if not paths:
        nulls = ", ".join(f"null::{column.type} as {identifier(column.name)}" for column in columns)
        return f"select {nulls} where false"
    names = ", ".join(identifier(column.name) for column in columns)
    return f"select {names} from read_parquet({parquet_list(paths)})"


def _forget_overlaps(warehouse: Warehouse, dataset: Dataset, condition: str) -> None:
    for table in (REPLACED_ROWS, CHANGED_VALUES):
        warehouse.connection.execute(
            f"delete from {table.name} where dataset = {literal(dataset.name)} and {condition}"
        )


def _record_overlaps(warehouse: Warehouse, dataset: Dataset, rows: str) -> None:
    """Note which of `rows` are replaced, and which values differ from one file to the next."""
    dates = [f.name for f in dataset.fields if f.key and f.sql_type == "DATE"]
    rest = [identifier(name) for name in dataset.key if name not in dates]
    key = ", ".join(map(identifier, dataset.key))
    row = f"{literal(dataset.name)}, {identifier(dates[0]) if dates else 'null'}, "
    row += f"concat_ws('/', {', '.join(rest)})"
    execute = warehouse.connection.execute
    execute(f"""
        create temporary table overlapping as
        select incoming.*, files.sequence, files.status
        from ({rows}) as incoming join audit.files using (file_id)
        qualify count(*) over (partition by {key}) > 1
    """)
    execute(f"""
        insert into audit.replaced_rows
        select {row}, file_id, source_row, {dataset.control_total or "null"},
            arg_max(file_id, sequence) over (partition by {key}) as winner
        from overlapping where status = 'current'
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
