"""Running the job in this process, into the folder's own Dagster history."""

import os
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from roundlot.errors import RoundlotError
from roundlot.settings import load_settings
from roundlot.warehouse.dbt_project import ensure_parsed
from roundlot.warehouse.folder import Folder
from roundlot.warehouse.store import prepare_store, write_text

_INSTANCE = """\
# Dagster's settings for this warehouse. Roundlot writes this file only if it is absent.
telemetry:
  enabled: false
nux:
  enabled: false
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
python_logs:
  managed_python_loggers: [roundlot]
  python_log_level: INFO
concurrency:
  runs:
    max_concurrent_runs: 1
"""


def dagster_environment(folder: Folder) -> dict[str, str]:
    """Make the folder ready for Dagster, and give the variables that point Dagster to it."""
    load_settings(folder.settings)
    prepare_store(folder)
    instance = folder.dagster_home / "dagster.yaml"
    if not instance.exists():
        write_text(instance, _INSTANCE)
    return {"ROUNDLOT_DIR": str(folder.root), "DAGSTER_HOME": str(folder.dagster_home)}


def run_pipeline(folder: Folder, full_refresh: bool = False) -> None:
    """Run the whole job. A process can do this for one folder only, as Dagster's code is its."""
    os.environ.update(dagster_environment(folder))
    warnings.simplefilter("ignore")
    with ThreadPoolExecutor(1) as background:
        parsed = background.submit(ensure_parsed, folder)
        import dagster as dg
        import dagster_dbt  # noqa: F401
        import great_expectations  # noqa: F401

        instance = dg.DagsterInstance.get()
        parsed.result()
    from roundlot.definitions.location import defs

    with instance:
        result = defs.resolve_job_def("build_warehouse").execute_in_process(
            instance=instance,
            run_config={
                "resources": {"warehouse": {"config": {"full_refresh": full_refresh}}},
                "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
            },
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
    published = dg.AssetKey("publish") in {
        event.asset_key for event in result.get_asset_materialization_events()
    }
    outcome = "The warehouse was published all the same." if published else "Nothing was published."
    raise RoundlotError("\n".join([*reasons, outcome]))


def _reason(error: Any) -> str:
    """A user's mistake or the machine's trouble by its message, and a fault of ours in full."""
    while error.cause:
        error = error.cause
    if error.cls_name in ("Failure", "OSError", "PermissionError", "IOException"):
        return error.message.partition(": ")[2].strip()
    return error.to_string()
