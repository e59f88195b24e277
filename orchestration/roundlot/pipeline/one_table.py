"""Building one table from a scratch folder's inbox: a run's own steps and checks, less the rest.

Nothing is published, so Dagster has no part in it.
"""

import logging
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from roundlot.core.checks import CheckOutcome, raise_if_blocked
from roundlot.core.errors import RoundlotError
from roundlot.core.tables import Table
from roundlot.curves.tables import CURVE_TABLES, LEFT_OUT
from roundlot.pipeline import intake, raw
from roundlot.pipeline.blueprint import Blueprint
from roundlot.pipeline.checking import checks_of, make_due_checks
from roundlot.pipeline.curves import refresh_curves
from roundlot.pipeline.dbt.building import ModelBuild
from roundlot.pipeline.dbt.manifest import Manifest
from roundlot.pipeline.dbt.project import Project
from roundlot.pipeline.suites import load_suites, run_suite
from roundlot.settings.loading import settings_text
from roundlot.store.database import Warehouse

log = logging.getLogger(__name__)

_LOANS = (
    "marts.loans",
    # For their checks.
    *("marts.loan_payments", "marts.loan_passes", "marts.confidence_fits"),
    *("marts.payment_days", "marts.observed_days"),
)


def build_loans(warehouse: Warehouse) -> None:
    project = Project(warehouse.folder, {}, leading_to=[n.partition(".")[2] for n in _LOANS])
    with ThreadPoolExecutor(1) as background:
        loading = background.submit(_load, warehouse)
        manifest = Manifest(project.manifest)
        loading.result()
    _check(warehouse, raw.TABLES)
    warehouse.engine, models = "duckdb", manifest.models
    build = ModelBuild(warehouse, project, manifest, models, models)
    for _ in build.finished_models():
        pass
    outcomes = manifest.blueprint.outcomes(warehouse)
    raise_if_blocked(outcomes)
    if build.errors:
        raise RoundlotError("\n".join(build.errors))
    _warn(outcomes)
    _check(warehouse, manifest.blueprint.tables)


def build_curves(warehouse: Warehouse) -> None:
    _load(warehouse)
    _check(warehouse, raw.TABLES)
    refresh_curves(warehouse)
    _check(warehouse, CURVE_TABLES)
    _warn_of_unused_quotes(warehouse)


def _warn_of_unused_quotes(warehouse: Warehouse) -> None:
    """A run's check of marts.unused_quotes, made on that model's source, since dbt is not run."""
    [suite] = (each for each in load_suites() if each.name == "unused_quotes")
    on_source = replace(suite, query=suite.query.replace(suite.asset, LEFT_OUT.name))
    for outcome in run_suite(on_source, warehouse.connection):
        if outcome.detail:
            log.warning("%s", outcome.detail.replace(f" {suite.asset} lists them.", ""))


def _load(warehouse: Warehouse) -> None:
    warehouse.load_settings(settings_text(warehouse.folder.settings))
    # A layout is for the user's files, and would misread a frame that has the dataset's columns.
    warehouse.settings = warehouse.settings.model_copy(update={"layouts": {}})
    intake.take_in(warehouse)
    if held := intake.holds(warehouse):
        raise RoundlotError("\n".join(hold.reason for hold in held.values()))
    raw.load_raw(warehouse)


def _check(warehouse: Warehouse, tables: Sequence[Table]) -> None:
    present, suites = warehouse.relations(), load_suites()
    checks = checks_of(tables, suites)
    possible = {key: each for key, each in checks.items() if present.keys() >= set(each.reads)}
    blueprint = Blueprint(tables, checks=possible)
    make_due_checks(warehouse, blueprint, {table.name for table in tables}, suites)
    outcomes = blueprint.outcomes(warehouse)
    raise_if_blocked(outcomes)
    _warn(outcomes)


def _warn(outcomes: Iterable[CheckOutcome]) -> None:
    for outcome in outcomes:
        if not outcome.passed:
            log.warning("%s", outcome)
