"""The dbt models as assets, and their tests as checks."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import PurePath
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, DagsterDbtTranslatorSettings, build_dbt_asset_specs

from roundlot.core.errors import RoundlotError
from roundlot.definitions import stage
from roundlot.definitions.resources import confirm_own_files, explained, manifest, project
from roundlot.pipeline.blueprint import Blueprint
from roundlot.pipeline.checking import checks_of
from roundlot.pipeline.dbt.building import ModelBuild
from roundlot.pipeline.dbt.manifest import is_view, own, table_name

_GROUPS = {
    "staging": "inputs",
    "days": "inputs",
    "trades": "inputs",
    "validation": "studies",
    "panel": "studies",
    "reliability": "studies",
    "intraday": "studies",
    "windows": "studies",
    "corroboration": "studies",
}
"""For the topics that are no group of their own."""


class _Translator(DagsterDbtTranslator):
    """A table's schema and name are its key, and its topic gives its group."""

    def get_asset_key(self, dbt_resource_props: Mapping[str, Any]) -> dg.AssetKey:
        return stage.asset_key(table_name(dict(dbt_resource_props)))

    def get_group_name(self, dbt_resource_props: Mapping[str, Any]) -> str:
        if own(dict(dbt_resource_props)):
            return "own_models"
        _, layer, *topics = PurePath(dbt_resource_props["original_file_path"]).parent.parts
        topic = topics[0] if topics else layer
        return _GROUPS.get(topic, topic)


_SETTINGS = DagsterDbtTranslatorSettings(
    enable_source_metadata=False, enable_asset_checks=False, enable_duplicate_source_asset_keys=True
)
_SPECS = build_dbt_asset_specs(
    manifest=manifest().content, dagster_dbt_translator=_Translator(_SETTINGS)
)
_TABLES = {table.name: table for table in manifest().blueprint.tables}
_BLUEPRINT = Blueprint.joined(
    [manifest().blueprint, Blueprint(checks=checks_of(_TABLES.values(), stage.suites()))]
)


@dg.multi_asset(
    specs=[spec.replace_attributes(skippable=True) for spec in _SPECS],
    check_specs=[
        *stage.check_specs(_TABLES.values()),
        *(
            dg.AssetCheckSpec(
                test.name,
                asset=stage.asset_key(test.asset),
                description=test.description,
                blocking=test.severity == "error",
            )
            for test in manifest().tests
            # A test of a source is made too, but a step may show only its own assets' checks.
            if test.asset in _TABLES
        ),
    ],
    required_resource_keys={"warehouse"},
    can_subset=True,
)
def dbt_models(context: dg.AssetExecutionContext) -> Iterator[stage.Event]:
    """Build and test the models that descend from a change, in one invocation of dbt."""
    warehouse = context.resources.warehouse
    # Dagster works this out again after each asset, in a time that grows with their square.
    step: Any = context.get_step_execution_context()
    step.get_output_asset_keys = cache(step.get_output_asset_keys)
    chosen = set(map(stage.asset_name, context.selected_asset_keys))
    checked = chosen | {stage.asset_name(k.asset_key) for k in context.selected_asset_check_keys}
    checked |= {test.asset for test in manifest().tests if test.asset not in _TABLES}
    with explained():
        confirm_own_files(warehouse)
        build = ModelBuild(warehouse, project(), manifest(), chosen, checked)
        for name, seconds in build.finished_models():
            metadata = {"rebuilt": seconds is not None, "seconds": round(seconds or 0.0, 3)}
            # Counting the rows of a view would run it, and some views read every payment.
            count = not is_view(manifest().models[name]) or name.startswith("marts.")
            yield from stage.materialization(context, _TABLES[name], metadata, count)
        yield from stage.check_results(context, _BLUEPRINT, checked - build.unfinished)
        if build.errors:
            raise RoundlotError("\n".join(build.errors))


MODELS = stage.Stage(dbt_models, _BLUEPRINT)
