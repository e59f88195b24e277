"""From roundlot.toml and the inbox to checked raw tables."""

import dagster as dg

from roundlot.definitions.stage import stage, suites
from roundlot.errors import RoundlotError
from roundlot.settings.loading import settings_text
from roundlot.settings.model import SETTINGS_TABLES
from roundlot.settings.section import nearest
from roundlot.warehouse import intake, raw
from roundlot.warehouse.database import Warehouse

INBOX = dg.AssetSpec(
    "inbox",
    description="The user's files, in a folder for each dataset. Roundlot never changes them.",
    group_name="ingestion",
    kinds={"file"},
)
SETTINGS_FILE = dg.AssetSpec(
    "roundlot_toml",
    description="The user's settings, laid over a preset.",
    group_name="settings",
    kinds={"file"},
)


@stage(
    [declared.table for declared in SETTINGS_TABLES],
    deps=["roundlot_toml"],
    group="settings",
    doing="Reading the settings",
)
def settings(warehouse: Warehouse) -> None:
    """Validate roundlot.toml, and hand it to SQL as tables."""
    warehouse.load_settings(settings_text(warehouse.folder.settings))
    known = [expectation.name for suite in suites() for expectation in suite.expectations]
    for name in warehouse.settings.checks.warn_only:
        if name not in known:
            raise RoundlotError(
                f'roundlot.toml, checks.warn_only: Unknown expectation "{name}". '
                f'Did you mean "{nearest(name, known)}"?'
            )


@stage(
    [intake.FILES], deps=["inbox", "settings.market"], group="ingestion", doing="Reading the inbox"
)
def archive(warehouse: Warehouse) -> None:
    """Archive each new file and read it into Parquet, or list all that is refused."""
    intake.take_in(warehouse)


@stage(raw.TABLES, deps=[intake.FILES.name], group="ingestion", doing="Checking the input")
def raw_tables(warehouse: Warehouse) -> None:
    """Apply the replacement rules, which leaves each dataset's current rows."""
    raw.load_raw(warehouse)
