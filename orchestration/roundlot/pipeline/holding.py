"""With `on_error = "hold-dataset"`: which datasets a failed check keeps as last published."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from roundlot.core.checks import CheckOutcome
from roundlot.pipeline import intake, raw
from roundlot.pipeline.blueprint import Blueprint
from roundlot.pipeline.checking import make_due_checks
from roundlot.pipeline.intake import Hold
from roundlot.pipeline.steps import mark_written
from roundlot.pipeline.suites import Suite
from roundlot.store.database import Warehouse
from roundlot.store.records import ledger_after, read_records

_REFERENCES = ("raw.banks", "raw.series")
"""Other datasets are judged by these, so a fault here is held before they are blamed."""


def hold_what_fails(warehouse: Warehouse, inputs: Blueprint, suites: Sequence[Suite]) -> None:
    """Try the new files on the raw tables' checks, and hold datasets until those pass.

    A failure that no new file can have caused is left to stop the run.
    """
    if warehouse.settings.checks.on_error == "stop":
        return
    trial = replace(inputs, tables=raw.TABLES)
    while True:
        raw.load_raw(warehouse)
        mark_written(warehouse, trial)
        make_due_checks(warehouse, trial, trial.recipes, suites)
        failed = [outcome for outcome in trial.outcomes(warehouse) if outcome.blocks]
        failed.sort(key=lambda outcome: outcome.asset not in _REFERENCES)
        first = [outcome for outcome in failed if outcome.asset == failed[0].asset]
        if not (blamed := _blamed(warehouse, trial, first)):
            return
        intake.hold(warehouse, intake.kept_versions(warehouse), intake.holds(warehouse) | blamed)


def hold_in_next_run(warehouse: Warehouse, blueprint: Blueprint) -> bool:
    """After a run that a later check stopped: whether another could publish, with more held."""
    if warehouse.kept_note("files") is None or warehouse.settings.checks.on_error == "stop":
        return False
    failed = [outcome for outcome in blueprint.outcomes(warehouse) if outcome.blocks]
    # A run that stopped earlier has left the outcomes of other files.
    outdated = blueprint.outdated(warehouse) if failed else set()
    failed = [outcome for outcome in failed if outdated.isdisjoint(_behind(blueprint, outcome))]
    if blamed := _blamed(warehouse, blueprint, failed):
        intake.hold_while_unchanged(warehouse, blamed)
    return bool(blamed)


def _blamed(
    warehouse: Warehouse, blueprint: Blueprint, failed: Collection[CheckOutcome]
) -> dict[str, Hold]:
    """A check's own dataset if that has changed, or else each changed one that it rests on."""
    if not failed:
        return {}
    published = {each.file_id: each for each in ledger_after(read_records(warehouse.folder))}
    kept = intake.kept_versions(warehouse)
    changed = {each.dataset for each in kept if published.get(each.file_id) != each}
    changed -= intake.holds(warehouse).keys()
    blamed: dict[str, Hold] = {}
    for outcome in failed:
        read = _behind(blueprint, outcome)
        suspects = [name for name in sorted(changed) if f"raw.{name}" in read]
        for dataset in [name for name in suspects if f"raw.{name}" == outcome.asset] or suspects:
            earlier = f"{blamed[dataset].reason}\n" if dataset in blamed else ""
            blamed[dataset] = Hold(outcome.name, f"{earlier}{outcome}")
    return blamed


def _behind(blueprint: Blueprint, outcome: CheckOutcome) -> set[str]:
    """The tables that a check reads, and all that they are built from."""
    read = set(blueprint.checks[outcome.asset, outcome.name].reads)
    for name in reversed(blueprint.in_order):
        read.update(blueprint.recipes[name].reads if name in read else ())
    return read | ({raw.RAW["payments"].name} if raw.PAYMENT_SOURCES.name in read else set())
