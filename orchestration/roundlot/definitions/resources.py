"""The warehouse folder, as Dagster's steps get it."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import dagster as dg
import duckdb

from roundlot.core.errors import RoundlotError
from roundlot.definitions.history import history_held_open
from roundlot.definitions.liveness import alive, close_killed_runs
from roundlot.definitions.pruning import prune_history
from roundlot.pipeline.dbt.invocation import stopping_dbt
from roundlot.pipeline.dbt.manifest import Manifest
from roundlot.pipeline.dbt.project import Project
from roundlot.pipeline.holding import hold_in_next_run
from roundlot.pipeline.intake import Hold, holds
from roundlot.pipeline.suites import validating_aside
from roundlot.pipeline.webhook import report_failure
from roundlot.settings.loading import settings_text
from roundlot.store.database import Warehouse, open_warehouse
from roundlot.store.folder import Folder
from roundlot.store.lock import WAITING, is_locked
from roundlot.store.migrations import prepare_store
from roundlot.store.own_files import OwnFiles, own_models, own_suites


@cache
def served_folder() -> Folder:
    """The folder that these definitions are for. In a checkout, that is the demo."""
    folder, demo = Folder.locate(), Folder.locate("demo")
    unnamed = "ROUNDLOT_DIR" not in os.environ and not folder.settings.exists()
    return demo if unnamed and demo.settings.exists() else folder


@cache
def served_own_files() -> OwnFiles:
    """The suites and models that the definitions are made from. The settings are read by a run."""
    return OwnFiles("", own_suites(served_folder()), own_models(served_folder()))


def confirm_own_files(warehouse: Warehouse) -> None:
    if replace(warehouse.own_files, settings="") != served_own_files():
        raise RoundlotError(
            "The folder's expectations or models have changed. Materialize all assets."
        )


@cache
def project() -> Project:
    folder = served_folder()
    if folder.settings.exists():
        prepare_store(folder)
        return Project(folder, served_own_files().models)
    # The graph can be looked at before there is a warehouse.
    elsewhere = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, elsewhere, ignore_errors=True)
    return Project(Folder(Path(elsewhere)), {})


@cache
def manifest() -> Manifest:
    return Manifest(project().manifest)


@contextmanager
def explained() -> Iterator[None]:
    """Let a user's mistake fail the step with its message alone."""
    try:
        yield
    except RoundlotError as error:
        raise dg.Failure(str(error), allow_retries=False) from None


_OPTIONS = {
    "full_refresh": dg.Field(
        bool, False, description="Read every file again from the archive, and recompute every day."
    ),
    "engine": dg.Field(
        dg.Enum("Engine", [dg.EnumValue("duckdb"), dg.EnumValue("spark")]),
        is_required=False,
        description="What runs the models that read every payment. Default: as in the settings.",
    ),
    "download": dg.Field(bool, True, description="Fetch the downloads that the settings name."),
    "notify": dg.Field(bool, True, description="Tell the webhook in the settings of a failure."),
}


_handed_over: list[Warehouse] = []


@contextmanager
def handed_over(warehouse: Warehouse) -> Iterator[None]:
    """Let a run in this process use the working database that its launcher holds already."""
    _handed_over.append(warehouse)
    try:
        yield
    finally:
        _handed_over.pop()


@dg.resource(config_schema=_OPTIONS)
def warehouse_resource(context: dg.InitResourceContext) -> Iterator[Warehouse]:
    """Holds the folder's lock and its working database from a run's first step to its last."""
    with explained():
        yield from _for_the_run(context, _handed_over[-1] if _handed_over else None)


def _for_the_run(context: dg.InitResourceContext, opened: Warehouse | None) -> Iterator[Warehouse]:
    folder, options = served_folder(), context.resource_config
    assert context.instance and context.run and context.log
    # Fails where the folder is no warehouse, before a store is made in it.
    settings_text(folder.settings)
    prepare_store(folder)
    close_killed_runs(folder, context.instance)
    if not opened and is_locked(folder):
        context.log.warning(WAITING)
    # A re-execution from a later step goes on with what the full refresh had built.
    steps, assets = context.run.step_keys_to_execute, context.run.asset_selection
    from_the_start = (steps is None or "settings" in steps) and (
        assets is None or any(key.path[0] == "settings" for key in assets)
    )
    afresh = options["full_refresh"] and from_the_start
    started = False
    held: dict[str, Hold] = {}
    try:
        with (
            history_held_open(context.instance),
            alive(folder, context.run.run_id),
            validating_aside() if context.run.job_name != "download" else nullcontext(),
            nullcontext(opened) if opened else open_warehouse(folder, afresh) as warehouse,
            stopping_dbt(),
        ):
            started, warehouse.download = True, options["download"]
            warehouse.full_refresh, warehouse.engine = (
                options["full_refresh"],
                options.get("engine"),
            )
            prune_history(folder, context.instance)
            try:
                yield warehouse
            finally:
                with suppress(duckdb.Error, OSError, RoundlotError):
                    held = holds(warehouse)
                    _leave_holds_for_the_sensor(warehouse)
    finally:
        if options["notify"]:
            _notify(folder, context.instance, context.run.run_id, started, held)


def _leave_holds_for_the_sensor(warehouse: Warehouse) -> None:
    from roundlot.definitions.location import BLUEPRINT

    hold_in_next_run(warehouse, BLUEPRINT)


def _notify(
    folder: Folder, instance: dg.DagsterInstance, run_id: str, opened: bool, held: dict[str, Hold]
) -> None:
    def events(kind: dg.DagsterEventType) -> list[Any]:
        return [entry.dagster_event for entry in instance.all_logs(run_id, of_type=kind)]

    steps = [event.step_key for event in events(dg.DagsterEventType.STEP_FAILURE)]
    if steps or not opened:
        checks = (e.event_specific_data for e in events(dg.DagsterEventType.ASSET_CHECK_EVALUATION))
        held = held if "nothing_held" in steps else {}
        failed = [c.check_name for c in checks if not c.passed] + [h.check for h in held.values()]
        report_failure(folder, run_id, steps, failed, sorted(held))
