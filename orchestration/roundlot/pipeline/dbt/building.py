"""Building the models, and making the tests, that descend from a change."""

from __future__ import annotations

import logging
import re
import uuid
from collections.abc import Collection, Iterator
from typing import Any

from roundlot.core.checks import SHOWN_CASES, CheckOutcome, Severity, describe_failure
from roundlot.core.errors import RoundlotError
from roundlot.core.sqltext import qualified
from roundlot.pipeline.blueprint import inputs_of
from roundlot.pipeline.dbt.invocation import Invocation
from roundlot.pipeline.dbt.manifest import Manifest, Test, is_view, own, table_name
from roundlot.pipeline.dbt.project import Project, as_the_user_knows
from roundlot.store.builds import Build
from roundlot.store.database import Warehouse

log = logging.getLogger(__name__)

_COMPILED = "create table if not exists state.compiled (name varchar, code varchar)"


class ModelBuild:
    """One invocation of dbt, for what is due among the `chosen` models and the `checked` tables."""

    def __init__(
        self,
        warehouse: Warehouse,
        project: Project,
        manifest: Manifest,
        chosen: Collection[str],
        checked: Collection[str],
    ) -> None:
        self._warehouse, self._project, self._manifest = warehouse, project, manifest
        self._blueprint = blueprint = manifest.blueprint
        self._waiting = [name for name in blueprint.in_order if name in chosen]
        self._due = blueprint.due(warehouse) & set(chosen)
        due_checks = blueprint.due_checks(warehouse, self._due)
        self._tests = [
            test
            for test in manifest.tests
            if (test.asset, test.name) in due_checks
            and (test.asset in checked or test.asset not in manifest.models)
        ]
        self._seconds: dict[str, float] = {}
        self._compiled: dict[str, str] = {}
        self.errors: list[str] = []

    def finished_models(self) -> Iterator[tuple[str, float | None]]:
        """Each chosen model once it is up to date, parents first, with its seconds if it ran."""
        running = self._prepare()
        yield from self._settled(running)
        nodes = [*(self._manifest.models[name] for name in running), *(t.node for t in self._tests)]
        if not nodes:
            return
        log.info("Building %d of %d models with dbt", len(running), len(self._manifest.models))
        chosen = [node["unique_id"] for node in nodes]
        invocation = Invocation(self._warehouse, self._project, chosen, len(running))
        for unique_id, seconds in invocation.finished_models():
            node = self._manifest.content["nodes"][unique_id]
            if table_name(node) in running:
                self._seconds[table_name(node)] = seconds
                self._note_compiled(node)
                yield from self._settled(running)
        self._keep_compiled()
        if fault := invocation.result.exception:
            raise RoundlotError(f"dbt could not run: {as_the_user_knows(str(fault))}") from fault
        self._keep_outcomes(invocation.result.result)

    def _prepare(self) -> set[str]:
        """The models that dbt must run. A view whose code stands shows the new rows as it is."""
        warehouse, running = self._warehouse, set()
        warehouse.connection.execute(_COMPILED)
        built, present = dict(warehouse.builds.of), warehouse.relations()
        warehouse.builds.unfinish(self._due)
        for name in self._due:
            node, recipe = self._manifest.models[name], self._blueprint.recipes[name]
            stands = name in built and name in present and built[name].recipe == recipe.code
            if name in present and not stands:
                warehouse.connection.execute(f"drop {present[name]} {qualified(name)}")
            if not stands or own(node) or not is_view(node):
                running.add(name)
        return running

    def _settled(self, running: Collection[str]) -> Iterator[tuple[str, float | None]]:
        """Note and give the models that are done, and whose chosen parents are."""
        for name in list(self._waiting):
            recipe = self._blueprint.recipes[name]
            unfinished = name in running and name not in self._seconds
            if unfinished or any(parent in self._waiting for parent in recipe.reads):
                continue
            self._waiting.remove(name)
            if name in self._due:
                inputs = inputs_of(recipe, self._warehouse)
                self._warehouse.builds.keep({name: Build(recipe.code, inputs, uuid.uuid4().hex)})
            yield name, self._seconds.get(name, 0.0 if name in self._due else None)

    @property
    def unfinished(self) -> set[str]:
        return set(self._waiting)

    def _note_compiled(self, node: dict[str, Any]) -> None:
        """The lineage is traced from it. The file may be gone by then, or be another version's."""
        name, recipe = table_name(node), self._blueprint.recipes[table_name(node)]
        before = self._warehouse.builds.of.get(name)
        if node["language"] == "sql" and (not before or before.recipe != recipe.code):
            path = self._project.target / "compiled" / "roundlot" / node["original_file_path"]
            self._compiled[name] = path.read_text("utf-8")

    def _keep_compiled(self) -> None:
        """Before the notes of the builds are saved, after which a model is not compiled anew."""
        if self._compiled:
            execute, names = self._warehouse.connection.execute, list(self._compiled)
            with self._warehouse.transaction():
                execute("delete from state.compiled where name in ?", [names])
                codes = list(self._compiled.values())
                execute("insert into state.compiled select unnest(?), unnest(?)", [names, codes])

    def _keep_outcomes(self, results: Any) -> None:
        tests = {test.node["unique_id"]: test for test in self._tests}
        outcomes = []
        for result in results:
            if result.status == "error":
                self.errors.append(_reason(result.message))
            elif result.status in ("pass", "warn", "fail") and result.node.unique_id in tests:
                outcomes.append(self._outcome(tests[result.node.unique_id], result))
        self._blueprint.keep_checks(self._warehouse, outcomes)

    def _outcome(self, test: Test, result: Any) -> CheckOutcome:
        if result.status == "pass":
            return CheckOutcome(test.asset, test.name, True, test.severity)
        if test.node["resource_type"] == "unit_test":
            cases = [re.sub(r"\x1b\[\d+m", "", result.message).strip()]
        else:
            failing = self._warehouse.connection.sql(result.node.compiled_code)
            rows = failing.order("all").limit(SHOWN_CASES).fetchall()
            cases = [_case(dict(zip(failing.columns, row, strict=True))) for row in rows]
        detail = describe_failure(test.description, cases, result.failures)
        severity: Severity = "warning" if result.status == "warn" else "error"
        return CheckOutcome(test.asset, test.name, False, severity, detail)


def compiled_code(warehouse: Warehouse) -> dict[str, str]:
    """The SQL of each model, as dbt compiled it when it first built the table."""
    warehouse.connection.execute(_COMPILED)
    return dict(warehouse.rows("from state.compiled"))


def _case(row: dict[str, Any]) -> str:
    return str(row.get("problem") or ", ".join(f"{name} {value}" for name, value in row.items()))


def _reason(message: str) -> str:
    """The database's trouble, such as a full disk, needs no traceback."""
    ours = r"(?s)Python model failed:.*\n *(?:_duckdb|roundlot)\.[\w.]+: "
    return as_the_user_knows(re.sub(ours, "", message).rstrip())
