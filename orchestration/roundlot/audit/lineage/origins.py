"""What is known of a value's origin, and how a name in a query finds it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

Source = tuple[str, str]
"""A table and one of its columns."""


class Untraceable(Exception):
    """A query uses a name or a construct that cannot be followed."""


@dataclass(frozen=True)
class Origin:
    """The columns behind a value. A list has the origin of its elements."""

    sources: frozenset[Source] = frozenset()
    copied: bool = True
    fields: Mapping[str, Origin] = field(default_factory=dict)
    """Those of a struct, kept apart so that a payment's sender does not depend on its amount."""

    def part(self, name: str) -> Origin:
        return self.fields.get(name.lower(), self)


def computed(origins: Iterable[Origin]) -> Origin:
    return Origin(frozenset().union(*(origin.sources for origin in origins)), copied=False)


def struct(fields: Mapping[str, Origin]) -> Origin:
    return Origin(computed(fields.values()).sources, False, fields)


def either(origins: list[Origin]) -> Origin:
    """A value that is any one of these, as in a union."""
    names = dict.fromkeys(name for origin in origins for name in origin.fields)
    return Origin(
        computed(origins).sources,
        all(origin.copied for origin in origins),
        {name: either([o.part(name) for o in origins]) for name in names},
    )


def chosen_by(origin: Origin, others: Iterable[Origin]) -> Origin:
    """A value that keeps its fields, but that other columns pick or order."""
    choice = computed(others)
    if not choice.sources:
        return origin
    fields = {name: chosen_by(part, [choice]) for name, part in origin.fields.items()}
    return Origin(origin.sources | choice.sources, False, fields)


@dataclass(frozen=True)
class Relation:
    columns: Mapping[str, Origin]
    conditions: frozenset[Source] = frozenset()
    """The columns that decide which rows it has."""

    def renamed(self, names: list[str]) -> Relation:
        every = [name.lower() for name in names] + list(self.columns)[len(names) :]
        return Relation(dict(zip(every, self.columns.values(), strict=False)), self.conditions)


@dataclass
class Scope:
    """The names that one SELECT, or one lambda, can see."""

    outer: Scope | None = None
    ctes: dict[str, Relation] = field(default_factory=dict)
    tables: dict[str, Relation] = field(default_factory=dict)
    columns: dict[str, Origin] = field(default_factory=dict)
    """What `*` gives."""
    aliases: dict[str, Origin] = field(default_factory=dict)
    conditions: set[Source] = field(default_factory=set)

    def cte(self, name: str) -> Relation | None:
        return self.ctes.get(name) or (self.outer.cte(name) if self.outer else None)

    def find(self, path: list[str]) -> Origin:
        first, *rest = (name.lower() for name in path)
        table = self.tables.get(first)
        if table and rest and rest[0] in table.columns:
            origin = table.columns[rest.pop(0)]
        elif found := self.columns.get(first) or self.aliases.get(first):
            origin = found
        elif table and not rest:
            origin = struct(table.columns)
        elif self.outer:
            return self.outer.find(path)
        else:
            raise Untraceable(f"the name {'.'.join(path)}")
        for name in rest:
            origin = origin.part(name)
        return origin
