"""The order in which the files of trades came, and the days that their reports are for."""

from roundlot.core.sqltext import parquet_list
from roundlot.pipeline.raw.files import current
from roundlot.pipeline.raw.tables import TRADE_FILES
from roundlot.store.database import Warehouse, create_table
from roundlot.store.ledger import FileVersion


def load_trade_files(warehouse: Warehouse, versions: list[FileVersion]) -> None:
    """The models read this in place of audit.files, which changes with every dataset's news."""
    kept = [version.stored.messages for version in current(versions) if version.stored]
    state = repr([(each.file_id, each.status) for each in versions] + kept)
    if TRADE_FILES.name in warehouse.relations() and warehouse.kept_note(TRADE_FILES.name) == state:
        return
    days = "select '' as file_id, '' as reporter, null::date as value_date where false"
    if paths := [warehouse.folder.parquet / name for name in kept if name]:
        days = f"from read_parquet({parquet_list(paths)})"
    create_table(warehouse.connection, TRADE_FILES, replace=True)
    warehouse.connection.execute(f"""
        insert into {TRADE_FILES.name}
        select distinct file_id, files.sequence, days.reporter, days.value_date
        from audit.files left join ({days}) as days using (file_id)
        where files.dataset = 'trades' and files.status = 'current'
        order by all
    """)
    warehouse.keep_note(TRADE_FILES.name, state)
