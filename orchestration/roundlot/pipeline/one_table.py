"""Building one table from a scratch folder's inbox: a run's own steps and checks, less the rest.

Nothing is published, so Dagster has no part in it.
"""

import logging
from collections.abc import Callable, Iterable, Sequence

from roundlot.core.checks import CheckOutcome, raise_if_blocked
from roundlot.core.errors import RoundlotError
from roundlot.core.tables import Table
from roundlot.curves.tables import CURVE_TABLES
from roundlot.pipeline import intake, raw
from roundlot.pipeline.blueprint import Blueprint
from roundlot.pipeline.checking import checks_of, make_due_checks
from roundlot.pipeline.curves import refresh_curves, refresh_value_dates
from roundlot.pipeline.dbt.building import ModelBuild
from roundlot.pipeline.dbt.invocation import import_dbt
from roundlot.pipeline.dbt.manifest import Manifest
from roundlot.pipeline.dbt.project import Project
from roundlot.pipeline.suites import load_suites
from roundlot.settings.loading import settings_text
from roundlot.store.database import Warehouse
from roundlot.store.inbox import scan_inbox

log = logging.getLogger(__name__)

_LOANS = (
    "loans",
    # For their checks.
    *("loan_payments", "loan_passes", "confidence_fits", "payment_days", "observed_days"),
)
_CHECKED_WITH_CURVES = ("curve_fit", "quote_flags", "unused_quotes", "withheld_spreads")


def build_loans(warehouse: Warehouse) -> None:
    _build(warehouse, _LOANS)


def build_curves(warehouse: Warehouse) -> None:
    _build(warehouse, _CHECKED_WITH_CURVES, _solve_curves)


def _solve_curves(warehouse: Warehouse) -> None:
    refresh_curves(warehouse)
    refresh_value_dates(warehouse)
    _check(warehouse, CURVE_TABLES)


def _build(
    warehouse: Warehouse, models: Sequence[str], *before_dbt: Callable[[Warehouse], None]
) -> None:
    _load(warehouse)
    project = Project(warehouse.folder, {}, leading_to=models)
    manifest = Manifest(project.manifest)
    # The first check would only wait for Great Expectations, which is starting on another core.
    import_dbt(project)
    _check(warehouse, raw.TABLES)
    for step in before_dbt:
        step(warehouse)
    warehouse.engine = "duckdb"
    build = ModelBuild(warehouse, project, manifest, manifest.models, manifest.models)
    for _ in build.finished_models():
        pass
    outcomes = manifest.blueprint.outcomes(warehouse)
    raise_if_blocked(outcomes)
    if build.errors:
        raise RoundlotError("\n".join(build.errors))
    _warn(outcomes)
    _check(warehouse, manifest.blueprint.tables)


def _load(warehouse: Warehouse) -> None:
    warehouse.load_settings(settings_text(warehouse.folder.settings))
    warehouse.reads_frames = True
    warehouse.given_inbox = scan_inbox(warehouse.folder, is_whole=True)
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
