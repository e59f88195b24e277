"""The models and tests of a parsed dbt project, as tables and checks."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from roundlot.core.checks import Severity
from roundlot.core.errors import RoundlotError
from roundlot.core.project import short_hash
from roundlot.core.tables import Column, Table
from roundlot.pipeline.blueprint import Blueprint, Recipe
from roundlot.pipeline.dbt.project import as_the_user_knows, is_own
from roundlot.pipeline.steps import describe_key

Node = dict[str, Any]


def table_name(node: Node) -> str:
    return f"{node['schema']}.{node.get('alias') or node['identifier']}"


def own(node: Node) -> bool:
    return is_own(node["original_file_path"])


def is_view(node: Node) -> bool:
    return node["config"]["materialized"] in ("view", "replaced_view")


@dataclass(frozen=True)
class Test:
    """A data test or a unit test, as a check of one table."""

    node: Node
    asset: str
    name: str
    severity: Severity
    description: str


class Manifest:
    def __init__(self, content: Mapping[str, Any]) -> None:
        self.content = content
        self._nodes = {**content["sources"], **content["nodes"]}
        self._code = cache(self._code_of)
        self._macro = cache(self._macro_code)

    @cached_property
    def models(self) -> dict[str, Node]:
        """The models that leave a table or a view, by table."""
        return {
            table_name(node): node
            for node in self.content["nodes"].values()
            if node["resource_type"] == "model" and not _is_ephemeral(node)
        }

    @cached_property
    def tests(self) -> list[Test]:
        """Roundlot's own unit tests are left out: they test the code, and not a run's data."""
        tests = [n for n in self.content["nodes"].values() if n["resource_type"] == "test"]
        tests += filter(own, self.content["unit_tests"].values())
        return list(map(self._test, tests))

    @cached_property
    def blueprint(self) -> Blueprint:
        def recipe(node: Node) -> Recipe:
            reads, code = frozenset(self.parents(node)), self._code(node["unique_id"])
            meta = {} if own(node) else node["config"].get("meta", {})
            return Recipe(reads, code, own(node), meta.get("empty_without"))

        return Blueprint(
            [_table(node) for node in self.models.values()],
            {name: recipe(node) for name, node in self.models.items()},
            {(test.asset, test.name): recipe(test.node) for test in self.tests},
        )

    def parents(self, node: Node) -> Iterator[str]:
        """The tables that a node reads, also through ephemeral models."""
        for parent in map(self._nodes.__getitem__, node["depends_on"].get("nodes", ())):
            yield from self.parents(parent) if _is_ephemeral(parent) else [table_name(parent)]

    def refuse_clashes(self, before: Iterable[str], after: Iterable[str]) -> None:
        """`before` and `after` name the tables that Python writes before dbt runs, and after."""
        available, taken = {*before, *self.models}, {*before, *after}
        for node in filter(own, [*self.models.values(), *(test.node for test in self.tests)]):
            path = as_the_user_knows(node["original_file_path"])
            if node["resource_type"] == "model" and table_name(node) in taken:
                raise RoundlotError(f"{path}: Roundlot has a table {table_name(node)}. Rename it.")
            for parent in set(self.parents(node)) - available:
                why = (
                    "is written after the models"
                    if parent in taken
                    else "is no table of Roundlot's"
                )
                raise RoundlotError(f"{path} cannot read {parent}, which {why}.")

    def _test(self, node: Node) -> Test:
        config = node["config"]
        chosen = config.get("meta", {}).get("dagster", {}).get("ref", {}).get("name")
        read = list(self.parents(node))
        attached = self._nodes.get(node.get("attached_node"), {})
        named = [n for n in read if n in self.models and self.models[n]["name"] == chosen]
        if attached and not _is_ephemeral(attached):
            named.append(table_name(attached))
        # A test that reads no table is shown with the files.
        asset = [*named, *read, "audit.files"][0]
        opening = node.get("raw_code", "").split("\n\n")[0]
        comment = " ".join(re.findall(r"^-- ?(.*)", opening, re.MULTILINE))
        if (generic := node.get("test_metadata", {})).get("name") == "unique_key":
            comment = describe_key(generic["kwargs"].get("columns", ()))
        return Test(
            node,
            asset,
            re.sub(r"\W", "_", node["name"], flags=re.ASCII),
            "warning" if config.get("severity", "").lower() == "warn" else "error",
            node["description"] or comment or node["name"].replace("_", " ").capitalize() + ".",
        )

    def _code_of(self, unique_id: str) -> str:
        """A hash of the code and config of a node, its macros and its ancestors."""
        node = self._nodes.get(unique_id) or self.content["unit_tests"][unique_id]
        needs = node.get("depends_on", {})
        return short_hash(
            node.get("raw_code"),
            node.get("test_metadata"),
            node["config"],
            sorted(map(self._macro, needs.get("macros", ()))),
            sorted(map(self._code, needs.get("nodes", ()))),
            self._materializations,
        )

    def _macro_code(self, unique_id: str) -> str:
        """dbt's own macros change only with its version, which is part of the Python code's."""
        macro = self.content["macros"][unique_id]
        if macro["package_name"] != "roundlot":
            return unique_id
        called, waiting = set(), [unique_id]
        while waiting:
            called.add(name := waiting.pop())
            waiting += set(self.content["macros"][name]["depends_on"]["macros"]) - called
        return short_hash([self.content["macros"][name]["macro_sql"] for name in sorted(called)])

    @cached_property
    def _materializations(self) -> str:
        macros = self.content["macros"].values()
        ours = (m for m in macros if m["original_file_path"].startswith("materializations"))
        return short_hash(sorted(macro["macro_sql"] for macro in ours))


def _is_ephemeral(node: Node) -> bool:
    return node["config"].get("materialized") == "ephemeral"


def _table(node: Node) -> Table:
    columns = tuple(
        Column(name, column.get("data_type") or "", " ".join(column["description"].split()))
        for name, column in node["columns"].items()
    )
    config = node["config"]
    return Table(
        table_name(node),
        " ".join(node["description"].split()),
        columns,
        dated_by=config["meta"].get("dated_by") if config["materialized"] == "by_period" else None,
    )
