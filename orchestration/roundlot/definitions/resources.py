"""The warehouse folder, as Dagster's steps get it."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import dagster as dg

from roundlot.errors import RoundlotError
from roundlot.settings.loading import settings_text
from roundlot.warehouse.database import Warehouse, open_warehouse
from roundlot.warehouse.dbt_project import load_manifest
from roundlot.warehouse.folder import Folder
from roundlot.warehouse.store import prepare_store


@cache
def served_folder() -> Folder:
    """The folder that these definitions are for. In a checkout, that is the demo."""
    folder, demo = Folder.locate(), Folder.locate("demo")
    unnamed = "ROUNDLOT_DIR" not in os.environ and not folder.settings.exists()
    return demo if unnamed and demo.settings.exists() else folder


@cache
def manifest() -> dict[str, Any]:
    folder = served_folder()
    if folder.settings.exists():
        prepare_store(folder)
        return load_manifest(folder)
    # The graph can be looked at before there is a warehouse.
    elsewhere = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, elsewhere, ignore_errors=True)
    return load_manifest(Folder(Path(elsewhere)))


@contextmanager
def explained() -> Iterator[None]:
    """Let a user's mistake fail the step with its message alone."""
    try:
        yield
    except RoundlotError as error:
        raise dg.Failure(str(error), allow_retries=False) from None


_FULL_REFRESH = dg.Field(
    bool,
    default_value=False,
    description="Read every file again from the archive, and recompute every day.",
)


@dg.resource(config_schema={"full_refresh": _FULL_REFRESH})
def warehouse_resource(context: dg.InitResourceContext) -> Iterator[Warehouse]:
    """Holds the folder's lock and its working database from a run's first step to its last."""
    folder = served_folder()
    with explained():
        # Fails where the folder is no warehouse, before a store is made in it.
        settings_text(folder.settings)
        with open_warehouse(folder, context.resource_config["full_refresh"]) as warehouse:
            yield warehouse
