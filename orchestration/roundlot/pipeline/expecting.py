"""Which tables a run can change, known before it starts.

Dagster spends longer on the record of an asset than most models take to build, so the command
line launches the job on these alone.
"""

from roundlot.pipeline import intake, raw
from roundlot.pipeline.blueprint import Blueprint
from roundlot.pipeline.finality.loading import is_in_use
from roundlot.pipeline.finality.tables import KEPT
from roundlot.pipeline.raw.tables import PAYMENT_SOURCES, TRADE_FILES
from roundlot.settings.model import SETTINGS_TABLES
from roundlot.store.database import Warehouse
from roundlot.store.inbox import scan_inbox
from roundlot.store.own_files import OwnFiles
from roundlot.store.records import read_records


def expected_tables(warehouse: Warehouse, blueprint: Blueprint, own: OwnFiles) -> set[str] | None:
    """None if it could be all. The run is bound to the inbox and own files as seen here."""
    warehouse.given_files = own
    if warehouse.kept_note("files") is None or warehouse.kept_note("settings") != own.settings:
        return None
    warehouse.given_inbox = scan_inbox(warehouse.folder)
    datasets = intake.datasets_with_news(warehouse)
    changing = {raw.RAW[name].name for name in datasets}
    changing |= {PAYMENT_SOURCES.name} if "payments" in datasets else set()
    changing |= {TRADE_FILES.name} if "trades" in datasets else set()
    changing |= {table.name for table in raw.AUDIT}
    if is_in_use(warehouse, read_records(warehouse.folder)):
        changing |= {table.name for table in KEPT}
    always = {intake.FILES.name}
    if own != warehouse.own_files:
        always |= {declared.table.name for declared in SETTINGS_TABLES}
    due = blueprint.due(warehouse, changing)
    checked = {asset for asset, _ in blueprint.due_checks(warehouse, {*due, intake.FILES.name})}
    # A child that stays empty is reported too, or Dagster would show it as out of date.
    children = {name for name, recipe in blueprint.recipes.items() if due & set(recipe.reads)}
    return due | children | checked | always
