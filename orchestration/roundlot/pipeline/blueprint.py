"""What a whole build consists of, and which of it is due."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter

from roundlot.core.checks import CheckOutcome, raise_if_blocked
from roundlot.core.errors import RoundlotError
from roundlot.core.project import short_hash
from roundlot.core.sqltext import identifier, qualified
from roundlot.core.tables import Table
from roundlot.store.builds import CheckKey
from roundlot.store.database import Warehouse

OWN_SETTINGS = "roundlot_toml"
"""The asset whose stamp is that of the whole settings. Every Python step may read them."""


@dataclass(frozen=True)
class Recipe:
    """How a table is built, or a check is made."""

    reads: Collection[str] = ()
    code: str = ""
    """A hash. Python's is left out, since a change to that discards the working database."""
    always: bool = False
    """Whether it may read more than it declares, and so is due in every run."""
    empty_without: str | None = None
    """A parent's `schema.table.column`. While that has no value, the table has no rows.

    A model declares it in its `meta`.
    """

    def depends_on(self, warehouse: Warehouse) -> Collection[str]:
        """The parents whose rows can change its own, as things stand."""
        if self.empty_without:
            parent, _, column = self.empty_without.rpartition(".")
            values = f"from {qualified(parent)} where {identifier(column)} is not null limit 1"
            if parent in warehouse.relations() and not warehouse.rows(values):
                return [parent]
        return self.reads


@dataclass(frozen=True)
class Blueprint:
    tables: Sequence[Table] = ()
    recipes: Mapping[str, Recipe] = field(default_factory=dict)
    checks: Mapping[CheckKey, Recipe] = field(default_factory=dict)

    @classmethod
    def joined(cls, parts: Collection[Blueprint]) -> Blueprint:
        return cls(
            [table for part in parts for table in part.tables],
            {name: recipe for part in parts for name, recipe in part.recipes.items()},
            {key: recipe for part in parts for key, recipe in part.checks.items()},
        )

    @cached_property
    def in_order(self) -> list[str]:
        """The tables' names, parents first."""
        order = TopologicalSorter({name: each.reads for name, each in self.recipes.items()})
        return [name for name in order.static_order() if name in self.recipes]

    def outdated(self, warehouse: Warehouse) -> set[str]:
        """The tables that are missing, or were not built from their parents as they are now."""
        built, present = warehouse.builds.of, warehouse.relations()
        return {
            name
            for name, recipe in self.recipes.items()
            if name not in built
            or name not in present
            or built[name].inputs != inputs_of(recipe, warehouse)
        }

    def due(self, warehouse: Warehouse, changing: Iterable[str] = ()) -> set[str]:
        """The tables that are outdated or `changing`, and all that descend from them."""
        due = self.outdated(warehouse) | set(changing)
        for name in self.in_order:
            recipe = self.recipes[name]
            if recipe.always or not due.isdisjoint(recipe.depends_on(warehouse)):
                due.add(name)
        return due

    def due_checks(self, warehouse: Warehouse, changing: Collection[str] = ()) -> set[CheckKey]:
        """A check that blocked is made again, so that it stops the run where it did before."""
        kept = warehouse.builds.checks()
        return self._unchecked(warehouse) | {
            key
            for key, recipe in self.checks.items()
            if recipe.always
            or any(name in changing for name in recipe.reads)
            or (key in kept and kept[key][0].blocks)
        }

    def keep_checks(self, warehouse: Warehouse, outcomes: Sequence[CheckOutcome]) -> None:
        keys = ((outcome.asset, outcome.name) for outcome in outcomes)
        inputs = {key: inputs_of(self.checks[key], warehouse) for key in keys}
        warehouse.builds.keep_checks(outcomes, inputs)

    def outcomes(self, warehouse: Warehouse) -> list[CheckOutcome]:
        """Those that hold for the tables as they are now."""
        return [
            outcome
            for key, (outcome, inputs) in warehouse.builds.checks().items()
            if key in self.checks and inputs == inputs_of(self.checks[key], warehouse)
        ]

    def confirm(self, warehouse: Warehouse) -> None:
        """Raise unless every table is built from its parents as they are now, and has passed."""
        raise_if_blocked(self.outcomes(warehouse))
        if stale := self.outdated(warehouse) | {asset for asset, _ in self._unchecked(warehouse)}:
            some = ", ".join(sorted(stale)[:5]) + (" and others" if len(stale) > 5 else "")
            raise RoundlotError(
                f"These are unbuilt, unchecked or older than their inputs: {some}. "
                "Materialize all assets."
            )

    def _unchecked(self, warehouse: Warehouse) -> set[CheckKey]:
        return self.checks.keys() - {(each.asset, each.name) for each in self.outcomes(warehouse)}


def inputs_of(recipe: Recipe, warehouse: Warehouse) -> str:
    return short_hash(recipe.code, warehouse.builds.stamps(recipe.depends_on(warehouse)))
