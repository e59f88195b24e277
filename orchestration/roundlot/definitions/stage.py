"""How a plain function that writes tables becomes checked Dagster assets."""

import logging
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import dagster as dg

from roundlot.core.checks import CheckOutcome, raise_if_blocked
from roundlot.core.sqltext import qualified
from roundlot.core.tables import Table
from roundlot.definitions.resources import confirm_own_files, explained, served_own_files
from roundlot.pipeline.blueprint import OWN_SETTINGS, Blueprint, Recipe
from roundlot.pipeline.checking import checks_of, make_due_checks
from roundlot.pipeline.steps import KEY_CHECK, describe_key, mark_written
from roundlot.pipeline.suites import Suite, load_suites
from roundlot.store.database import Warehouse

log = logging.getLogger(__name__)

Event = dg.MaterializeResult | dg.AssetCheckResult
Metadata = Mapping[str, Mapping[str, Any]]
"""Further Dagster metadata, by table name."""


@dataclass(frozen=True)
class Stage:
    """One step before publishing, and the tables that it writes."""

    assets: dg.AssetsDefinition
    blueprint: Blueprint


def asset_key(table_name: str) -> dg.AssetKey:
    return dg.AssetKey(table_name.split("."))


def asset_name(key: dg.AssetKey) -> str:
    return ".".join(key.path)


@cache
def suites() -> list[Suite]:
    return load_suites(served_own_files().suites)


def table_spec(table: Table, deps: Iterable[str], group: str) -> dg.AssetSpec:
    return dg.AssetSpec(
        asset_key(table.name),
        deps=[asset_key(name) for name in deps],
        description=table.description,
        group_name=group,
        kinds={"python", "duckdb"},
        metadata={"dagster/column_schema": _schema(table)},
        skippable=True,
    )


def check_specs(tables: Collection[Table]) -> list[dg.AssetCheckSpec]:
    """For the tables' keys and suites."""
    names = {table.name for table in tables}
    checks = [(t.name, KEY_CHECK, describe_key(t.key), True) for t in tables if t.key]
    checks += [
        (suite.asset, each.name, each.description, each.severity == "error")
        for suite in suites()
        if suite.asset in names
        for each in suite.expectations
    ]
    return [
        dg.AssetCheckSpec(name, asset=asset_key(table), description=description, blocking=blocks)
        for table, name, description, blocks in checks
    ]


def stage(
    tables: Sequence[Table],
    deps: Sequence[str],
    group: str,
    doing: str,
    after: Sequence[str] = (),
    code: str = "",
    always: bool = False,
) -> Callable[[Callable[[Warehouse], Metadata | None]], Stage]:
    """Make assets of a function that writes all of `tables` from the tables named in `deps`.

    It runs when one of those, the settings or `code` has changed, or else `always`. It also waits
    for the tables in `after`. `doing` is the line of progress, such as "Solving curves". The
    function may return Dagster metadata by table name. Each table's `key` is checked, and a dbt
    source with its schema and name links to it.
    """
    recipe = Recipe(frozenset({*deps, OWN_SETTINGS}), code)
    blueprint = Blueprint(
        tables, {table.name: recipe for table in tables}, checks_of(tables, suites())
    )

    def decorate(write: Callable[[Warehouse], Metadata | None]) -> Stage:
        @dg.multi_asset(
            name=write.__name__,
            description=write.__doc__,
            specs=[table_spec(table, [*deps, *after], group) for table in tables],
            check_specs=check_specs(tables),
            required_resource_keys={"warehouse"},
            can_subset=True,
        )
        def assets(context: dg.AssetExecutionContext) -> Iterator[Event]:
            warehouse = context.resources.warehouse
            with explained():
                metadata: Metadata = {name: {"rebuilt": False} for name in blueprint.recipes}
                if context.selected_asset_keys and (always or blueprint.outdated(warehouse)):
                    log.info("%s", doing)
                    warehouse.builds.unfinish(blueprint.recipes)
                    metadata = write(warehouse) or {}
                    mark_written(warehouse, blueprint)
                for table in tables:
                    yield from materialization(context, table, metadata.get(table.name, {}))
                yield from check_results(context, blueprint, blueprint.recipes)

        return Stage(assets, blueprint)

    return decorate


def materialization(
    context: dg.AssetExecutionContext, table: Table, metadata: Mapping[str, Any], count: bool = True
) -> Iterator[Event]:
    """Tell Dagster of a table that is up to date, if the run has selected it."""
    if asset_key(table.name) not in context.selected_asset_keys:
        return
    warehouse: Warehouse = context.resources.warehouse
    relation = warehouse.connection.sql(f"from {qualified(table.name)}")
    # The UI adds each column's description from the asset's definition.
    columns = list(map(dg.TableColumn, relation.columns, map(str, relation.types)))
    facts = {"dagster/column_schema": dg.TableSchema(columns), **metadata}
    if count:
        facts["dagster/row_count"] = relation.count("*").fetchall()[0][0]
    [stamp] = warehouse.builds.stamps([table.name])
    yield dg.MaterializeResult(
        asset_key=asset_key(table.name),
        metadata=facts,
        # Dagster then shows a child as out of date exactly when it is.
        data_version=dg.DataVersion(stamp) if stamp else None,
    )


def check_results(
    context: dg.AssetExecutionContext, blueprint: Blueprint, tables: Collection[str]
) -> Iterator[Event]:
    """Make the tables' checks that are due, tell Dagster how all stand, and stop on an error."""
    warehouse: Warehouse = context.resources.warehouse
    confirm_own_files(warehouse)
    make_due_checks(warehouse, blueprint, tables, suites())
    outcomes = [outcome for outcome in blueprint.outcomes(warehouse) if outcome.asset in tables]
    warn(warehouse, outcomes)
    for outcome in outcomes:
        key = dg.AssetCheckKey(asset_key(outcome.asset), outcome.name)
        if key in context.selected_asset_check_keys:
            warns = outcome.severity == "warning"
            yield dg.AssetCheckResult(
                asset_key=key.asset_key,
                check_name=key.name,
                passed=outcome.passed,
                severity=dg.AssetCheckSeverity.WARN if warns else dg.AssetCheckSeverity.ERROR,
                description=outcome.detail,
            )
    raise_if_blocked(outcomes)


def warn(warehouse: Warehouse, outcomes: Iterable[CheckOutcome]) -> None:
    """Once in each run, whether the check was made in it or still stands."""
    for outcome in outcomes:
        if not outcome.passed and not outcome.blocks and outcome not in warehouse.warned_of:
            warehouse.warned_of.add(outcome)
            log.warning("%s", outcome)


def _schema(table: Table) -> dg.TableSchema:
    return dg.TableSchema(
        [dg.TableColumn(each.name, each.type, each.description or None) for each in table.columns]
    )
