"""Running a job in this process, into the folder's own Dagster history.

A process can do so for one folder only, since Dagster's definitions are loaded for that folder.
"""

import logging
import os
import warnings
from collections.abc import Collection
from contextlib import ExitStack, nullcontext, suppress
from typing import Any

import duckdb

from roundlot.core.errors import PartlyPublished, RoundlotError
from roundlot.core.garbage import lasting_objects
from roundlot.definitions.instance import LOCATION, dagster_environment
from roundlot.pipeline.expecting import expected_tables
from roundlot.pipeline.holding import hold_in_next_run
from roundlot.pipeline.publishing import HISTORY
from roundlot.pipeline.spark.session import require_spark
from roundlot.pipeline.suites import validating_aside
from roundlot.pipeline.trouble import lack_of_room, shows_damage
from roundlot.pipeline.up_to_date import is_up_to_date
from roundlot.pipeline.webhook import failures_reported, report_failure
from roundlot.settings import load_settings, parse_settings
from roundlot.settings.loading import settings_text
from roundlot.store.database import discard_working_database, open_warehouse
from roundlot.store.folder import Folder
from roundlot.store.own_files import OwnFiles

log = logging.getLogger(__name__)

_HOLDING = "nothing_held"
_BY_MESSAGE = ("Failure", "OSError", "PermissionError", "IOException", "OutOfMemoryException")


def run_pipeline(folder: Folder, full_refresh: bool = False, engine: str | None = None) -> bool:
    """Bring the warehouse up to date. Returns whether there was anything to publish."""
    reported = len(failures_reported)
    try:
        return _run(folder, full_refresh, engine)
    except Exception as error:
        if len(failures_reported) == reported and folder.settings.exists():
            report_failure(folder, "(not recorded)")
        if words := lack_of_room(error):
            raise RoundlotError(
                f"The disk that holds {folder.root} is full or takes no more ({words}). "
                "What is published stays whole. Make room, and run again."
            ) from None
        raise


def _run(folder: Folder, full_refresh: bool, engine: str | None) -> bool:
    text = settings_text(folder.settings)
    try:
        settings = parse_settings(text)
    except RoundlotError:
        report_failure(folder, "(not started)", ["settings"])
        raise
    engine = engine or settings.engine.name
    if engine == "spark":
        require_spark(settings.spark)
    os.environ.update(dagster_environment(folder))
    with validating_aside():
        _load(folder)
        if settings.downloads:
            _execute(folder, "download")
        up_to_date = False
        # Whatever is wrong will stop the run as well, and be recorded and reported there.
        with suppress(RoundlotError):
            up_to_date = not full_refresh and is_up_to_date(folder)
        if up_to_date:
            _execute(folder, "check_timeliness")
        else:
            _build_what_can_be(folder, full_refresh, engine)
    return not up_to_date


def _build_what_can_be(folder: Folder, full_refresh: bool, engine: str) -> None:
    """Try again after a failure that a new working database, or a held dataset, gets around."""
    from roundlot.definitions.location import BLUEPRINT

    rebuilt = False
    while True:
        try:
            return _build(folder, full_refresh=full_refresh, engine=engine, download=False)
        except PartlyPublished:
            raise
        except (RoundlotError, duckdb.Error) as error:
            if shows_damage(error) and not rebuilt:
                rebuilt = True
                discard_working_database(folder)
                continue
            if lack_of_room(error) or load_settings(folder.settings).checks.on_error == "stop":
                raise
            with open_warehouse(folder) as warehouse:
                if not hold_in_next_run(warehouse, BLUEPRINT):
                    raise
            log.warning("A check failed. Running again without the new files behind it.")
            full_refresh = False


def replicate(scratch: Folder) -> None:
    """Build a scratch folder from its archive alone, with no call to the network."""
    os.environ.update(dagster_environment(scratch))
    options: Any = {"full_refresh": True, "engine": "duckdb", "download": False, "notify": False}
    # Its warnings are the original run's, and it publishes nothing that a user sees.
    logging.disable(logging.WARNING)
    try:
        with validating_aside():
            _load(scratch)
            with suppress(PartlyPublished):
                _execute(scratch, "build_warehouse", recorded=False, **options)
    except RoundlotError as error:
        reasons = str(error).rpartition("\n")[0]
        raise RoundlotError(
            f"{reasons}\nThe run could not be rebuilt, and is not verified."
        ) from None
    finally:
        logging.disable(logging.NOTSET)


def _load(folder: Folder) -> None:
    warnings.simplefilter("ignore")
    try:
        with lasting_objects():
            _instance().dispose()
            import roundlot.definitions.location  # noqa: F401
    except RoundlotError as error:
        report_failure(folder, "(not started)", ["definitions"])
        raise RoundlotError(f"{error}\nNothing was published.") from None


def _instance() -> Any:
    import dagster as dg

    try:
        return dg.DagsterInstance.get()
    except Exception as fault:
        raise RoundlotError(
            f"Dagster cannot open its history: {fault}\nSee store/dagster/dagster.yaml."
        ) from None


def _build(folder: Folder, **options: Any) -> None:
    """Launch the job on the assets that can change, under the lock under which they were chosen."""
    from roundlot.definitions.location import BLUEPRINT
    from roundlot.definitions.resources import handed_over

    tables = None
    with ExitStack() as stack:
        if not options["full_refresh"]:
            # The run meets the same trouble, and records and reports it.
            with suppress(RoundlotError, OSError, duckdb.Error):
                warehouse = stack.enter_context(open_warehouse(folder))
                stack.enter_context(handed_over(warehouse))
                tables = expected_tables(warehouse, BLUEPRINT, OwnFiles.of(folder))
        _execute(folder, "build_warehouse", tables, **options)


def _execute(
    folder: Folder,
    job: str,
    tables: Collection[str] | None = None,
    recorded: bool = True,
    **options: object,
) -> None:
    import dagster as dg

    from roundlot.definitions.history import events_unrecorded, history_held_open
    from roundlot.definitions.location import defs
    from roundlot.definitions.stage import asset_key

    config: dict[str, Any] = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    if options:
        config["resources"] = {"warehouse": {"config": options}}
    always = ["publish", "report", *(table.name for table in HISTORY)]
    always += [_HOLDING] * (load_settings(folder.settings).checks.on_error != "stop")
    with (
        _instance() as instance,
        history_held_open(instance),
        nullcontext() if recorded else events_unrecorded(instance),
    ):
        result = defs.resolve_job_def(job).execute_in_process(
            instance=instance,
            run_config=config,
            asset_selection=[asset_key(name) for name in (*tables, *always)] if tables else None,
            # The UI lists a job's runs by this tag.
            tags={".dagster/repository": f"__repository__@{LOCATION}"},
            raise_on_error=False,
        )
    if result.success:
        return
    errors = [
        error
        for event in result.all_events
        if (event.is_step_failure or event.is_resource_init_failure)
        and (error := getattr(event.event_specific_data, "error", None))
    ]
    reasons = list(dict.fromkeys(map(_reason, errors))) or ["The run was interrupted."]
    if [event.step_key for event in result.get_step_failure_events()] == [_HOLDING]:
        raise PartlyPublished("\n".join([*reasons, "All else was published."]))
    published = dg.AssetKey("publish") in {
        event.asset_key for event in result.get_asset_materialization_events()
    }
    outcome = "The warehouse was published all the same." if published else "Nothing was published."
    raise RoundlotError("\n".join([*reasons, outcome]))


def _reason(error: Any) -> str:
    """A user's mistake or the machine's trouble by its message, and a fault of ours in full."""
    while error.cause:
        error = error.cause
    if error.cls_name == "DagsterExecutionInterruptedError":
        return "The run was interrupted."
    if error.cls_name in _BY_MESSAGE:
        return error.message.partition(": ")[2].strip()
    return error.to_string()
