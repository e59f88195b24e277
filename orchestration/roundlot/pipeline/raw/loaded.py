"""The datasets that are copied into the working database, on the days whose files have changed."""

import json

from roundlot.core.datasets import Dataset
from roundlot.core.sqltext import identifier, literal
from roundlot.pipeline.raw.files import current, stored_rows
from roundlot.pipeline.raw.overlaps import forget_overlaps, record_overlaps
from roundlot.pipeline.raw.tables import RAW
from roundlot.store.database import Warehouse, create_table
from roundlot.store.ledger import FileVersion

_ALL_DAYS = ("0001-01-01", "9999-12-31")


def load_dataset(warehouse: Warehouse, dataset: Dataset, versions: list[FileVersion]) -> None:
    table = RAW[dataset.name]
    now = {f"{v.stored.parquet} {v.status} {v.ingested_at}": _days(v) for v in versions if v.stored}
    noted = warehouse.kept_note(table.name) if table.name in warehouse.relations() else None
    before = json.loads(noted) if noted else {"unknown": _ALL_DAYS}
    changed = [{**before, **now}[entry] for entry in before.keys() ^ now.keys()]
    if not changed:
        return
    first, last = min(days[0] for days in changed), max(days[1] for days in changed)
    dated = [field.name for field in dataset.fields if field.key and field.sql_type == "DATE"]
    between = f"between {literal(first)} and {literal(last)}"
    on_those_days = f"{identifier(dated[0])} {between}" if dated else "true"
    versions = [v for v in versions if _days(v)[0] <= last and first <= _days(v)[1]]

    def rows(files: list[FileVersion]) -> str:
        return f"from ({stored_rows(warehouse.folder, dataset, files)}) where {on_those_days}"

    key = ", ".join(f"incoming.{identifier(name)}" for name in dataset.key)
    counting = current(versions)
    # Within one file a key is unique already.
    latest = f"qualify row_number() over (partition by {key} order by files.sequence desc) = 1"
    create_table(warehouse.connection, table)
    warehouse.connection.execute(f"""
        delete from {table.name} where {on_those_days};
        insert into {table.name}
        select incoming.* from ({rows(counting)}) as incoming join audit.files using (file_id)
        {latest if len(counting) > 1 else ""}
        order by {key}
    """)
    forget_overlaps(warehouse, dataset, f"date {between}" if dated else "true")
    if len(versions) > 1:
        record_overlaps(warehouse, dataset, rows(versions))
    warehouse.keep_note(table.name, json.dumps(now))


def _days(version: FileVersion) -> tuple[str, str]:
    """The first and last day that a file has rows on. A file of banks bears on every day."""
    stored = version.stored
    if stored and stored.first_date and stored.last_date:
        return stored.first_date, stored.last_date
    return _ALL_DAYS
