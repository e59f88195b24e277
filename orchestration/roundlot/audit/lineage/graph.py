"""The lineage of the whole build, from dbt's manifest and the tables that Python declares.

It depends on the code alone, as a full refresh runs it, so it is traced once for each working
database. A count comes from the columns that decide what is counted. A model that cannot be traced
is assumed to read all that it could, so that lineage never stops a run; the tests allow none.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from duckdb import DuckDBPyConnection

from roundlot.audit.lineage.origins import Origin, Relation, Source, Untraceable, struct
from roundlot.audit.lineage.tracing import trace
from roundlot.core.tables import Table
from roundlot.pipeline.dbt.manifest import Manifest, Node, own, table_name
from roundlot.pipeline.dbt.project import as_the_user_knows

_RELATION = re.compile(r'"build"\."(\w+)"\."(\w+)"')
_BUILT = """
select schema_name || '.' || table_name, list(column_name order by column_index) from duckdb_columns
where database_name = current_database() group by all
"""


@dataclass
class Lineage:
    """The rows of the three tables of lineage, in a fixed order."""

    columns: list[tuple[str, str, str, str, str]] = field(default_factory=list)
    conditions: list[tuple[str, str, str]] = field(default_factory=list)
    models: list[tuple[str, str, str, str | None, str | None]] = field(default_factory=list)
    untraced: list[str] = field(default_factory=list)
    """Why a model's sources had to be assumed. That never stops a run."""


def build_lineage(
    connection: DuckDBPyConnection,
    models: Manifest,
    compiled: Mapping[str, str],
    declared: Sequence[Table],
) -> Lineage:
    """`connection` has the built models, for the columns of those that cannot be traced.

    `compiled` has the SQL of each, by table.
    """
    graph = _Graph(connection)
    for table in declared:
        graph.offer(table.name, dict.fromkeys(table.column_names, Origin()))
    for table_of_model in models.blueprint.in_order:
        node = models.models[table_of_model]
        graph.add_model(node, sorted(set(models.parents(node))), compiled.get(table_of_model))
    lineage = graph.lineage
    for table in declared:
        lineage.models.append(
            (table.name, " ".join(table.description.split()), "python", None, None)
        )
        graph.add_python_table(table)
    for rows in (lineage.columns, lineage.conditions, lineage.models):
        rows.sort()
    return lineage


class _Graph:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self.lineage = Lineage()
        self._connection = connection
        self._built = dict(connection.execute(_BUILT).fetchall())
        self._tables: dict[str, Relation] = {}

    def offer(self, table: str, columns: Mapping[str, Origin]) -> None:
        """Let later models read a table. Their sources are then its columns, and go no further."""

        def itself(name: str, shape: Origin) -> Origin:
            if shape.fields and not table.startswith("marts."):
                return struct({f: itself(f"{name}.{f}", part) for f, part in shape.fields.items()})
            return Origin(frozenset({(table, name)}))

        self._tables[table] = Relation(
            {n.lower(): itself(n, shape) for n, shape in columns.items()}
        )

    def _link(self, table: str, column: str, sources: Iterable[Source], derivation: str) -> None:
        self.lineage.columns += [(table, column, *source, derivation) for source in sources]

    def _named(self, names: Iterable[str]) -> set[Source]:
        """The columns that `schema.table.column` or `schema.table.*` stands for."""
        sources: set[Source] = set()
        for name in names:
            table, _, column = name.rpartition(".")
            known = self._tables[table].columns if table in self._tables else {}
            if column != "*" and column not in known:
                self.lineage.untraced.append(f"There is no column {name}.")
            sources.update(*(o.sources for n, o in known.items() if column in ("*", n)))
        return sources

    def add_python_table(self, table: Table) -> None:
        """A column of a result that declares no sources is a label, such as the name of a fit."""
        sources = {column.name: self._named(column.sources) for column in table.columns}
        for name, named in sources.items():
            if named:
                self._link(table.name, name, named, "declared")
            elif not table.name.startswith("audit."):
                self._link(table.name, name, set().union(*sources.values()), "constant")

    def add_model(self, node: Node, parents: list[str], sql: str | None) -> None:
        table, code = table_name(node), node["raw_code"]
        # A user's model may compile otherwise in each run, and the lineage must not vary.
        if sql and not own(node):
            code = _RELATION.sub(r"\1.\2", sql).strip()
        try:
            if sql and node["config"]["materialized"] != "incremental":
                self._add_traced(table, trace(self._connection, sql, self._tables), parents)
            else:
                self._add_declared(table, node, parents)
        # LookupError is for a release of DuckDB that shapes its tree otherwise.
        except (Untraceable, LookupError) as error:
            self.lineage.untraced.append(f"{table}: {error}")
            self._add_declared(table, node, parents)
        description = " ".join(node["description"].split())
        path = as_the_user_knows(node["original_file_path"].replace("\\", "/"))
        self.lineage.models.append((table, description, node["language"], path, code))

    def _add_traced(self, table: str, found: Relation, parents: list[str]) -> None:
        if [n.lower() for n in self._built.get(table, found.columns)] != list(found.columns):
            raise Untraceable(f"the columns {', '.join(found.columns)} are not those built")
        deciding = found.conditions or self._named(f"{parent}.*" for parent in parents)

        def add(name: str, origin: Origin) -> None:
            if origin.fields and not table.startswith("marts."):
                for part, inner in origin.fields.items():
                    add(f"{name}.{part}", inner)
            elif origin.sources:
                self._link(table, name, origin.sources, "copied" if origin.copied else "computed")
            else:
                self._link(table, name, deciding, "constant")

        for name, origin in found.columns.items():
            add(name, origin)
        self.lineage.conditions += [(table, *source) for source in found.conditions]
        self.offer(table, found.columns)

    def _add_declared(self, table: str, node: Node, parents: list[str]) -> None:
        declared = dict(_declared_sources(node))
        names = self._built.get(table) or list(node["columns"])
        if of_all := node["config"].get("meta", {}).get("sources"):
            declared = dict.fromkeys(names, of_all) | declared
        for name in names:
            sources = declared.get(name) or [f"{parent}.*" for parent in parents]
            self._link(
                table, name, self._named(sources), "declared" if name in declared else "assumed"
            )
        self.offer(table, dict.fromkeys(names, Origin()))


def _declared_sources(node: Node) -> Iterator[tuple[str, list[str]]]:
    for name, column in node["columns"].items():
        meta = {**column.get("meta", {}), **column.get("config", {}).get("meta", {})}
        if meta.get("sources"):
            yield name, meta["sources"]
