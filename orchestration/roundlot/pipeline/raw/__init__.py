"""The current rows of each dataset: across files, a later row replaces one with the same key."""

from roundlot.core.datasets import DATASETS, PAYMENTS
from roundlot.pipeline.intake import kept_versions
from roundlot.pipeline.raw.loaded import load_dataset
from roundlot.pipeline.raw.payments import load_payments
from roundlot.pipeline.raw.tables import (
    AUDIT,
    CHANGED_VALUES,
    PAYMENT_SOURCES,
    RAW,
    REPLACED_ROWS,
    TABLES,
)
from roundlot.pipeline.raw.trade_files import load_trade_files
from roundlot.store.database import Warehouse, create_table

__all__ = [
    "AUDIT",
    "CHANGED_VALUES",
    "PAYMENT_SOURCES",
    "RAW",
    "REPLACED_ROWS",
    "TABLES",
    "load_raw",
]


def load_raw(warehouse: Warehouse) -> None:
    """Bring the schema `raw` in line with the files that the archive step kept."""
    versions = [version for version in kept_versions(warehouse) if version.stored]
    with warehouse.transaction():
        for table in (PAYMENT_SOURCES, REPLACED_ROWS, CHANGED_VALUES):
            create_table(warehouse.connection, table)
        for dataset in DATASETS.values():
            own = [version for version in versions if version.dataset == dataset.name]
            if dataset is PAYMENTS:
                load_payments(warehouse, own)
            else:
                load_dataset(warehouse, dataset, own)
        load_trade_files(warehouse, [each for each in versions if each.dataset == "trades"])
