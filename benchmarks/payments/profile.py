"""Where a folder's last run spent its time, from Dagster's history."""

import os

import dagster as dg

from roundlot.definitions.instance import dagster_environment
from roundlot.store.folder import Folder


def slowest(root):
    """Seconds by step, and by dbt model, the longest first."""
    os.environ.update(dagster_environment(Folder(root)))
    with dg.DagsterInstance.get() as instance:
        [run] = instance.get_runs(limit=1)
        steps = {
            step.step_key: step.end_time - step.start_time
            for step in instance.get_run_step_stats(run.run_id)
        }
        events = instance.all_logs(run.run_id, of_type=dg.DagsterEventType.ASSET_MATERIALIZATION)
    built = (event.asset_materialization for event in events)
    models = {
        each.asset_key.path[-1]: each.metadata["seconds"].value
        for each in built
        if "seconds" in each.metadata
    }
    return [sorted(each.items(), key=lambda item: -item[1]) for each in (steps, models)]
