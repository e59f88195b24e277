"""The dbt models, run in an in-memory DuckDB without dbt, which takes seconds to start.

    models = Models('preset = "nok"')
    models.given("raw.series", [{"date": "2012-01-02", "series": "NOK_POLICY_RATE", "value": 2}])
    models.rows("select * from marts.loans")

A query builds the models that it names, and theirs in turn. A model that is `given` is not built.
SQL models are built whole. After `by_period()`, those that dbt builds by period are built so here.
"""

import math
import re
import runpy
from collections import namedtuple
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import duckdb
import jinja2
import pyarrow as pa
import yaml

from roundlot.core.project import DBT_PROJECT
from roundlot.curves.tables import CURVE_TABLES, VALUE_DATES
from roundlot.pipeline import intake, raw
from roundlot.pipeline.finality.loading import load_final
from roundlot.pipeline.finality.tables import KEPT
from roundlot.pipeline.periods.building import build_by_period
from roundlot.pipeline.periods.declaration import Node
from roundlot.pipeline.periods.materialization import from_python
from roundlot.pipeline.suites import load_suites, run_suite
from roundlot.settings.loading import settings_text
from roundlot.store.database import Warehouse, create_table
from roundlot.store.folder import Folder

FILES = {
    path.stem: path
    for path in (DBT_PROJECT / "models").rglob("*")
    if path.suffix in (".sql", ".py")
}
TESTS = {path.stem: path for path in (DBT_PROJECT / "tests").glob("*/*.sql")}
_MACROS = "\n".join(path.read_text() for path in sorted((DBT_PROJECT / "macros").rglob("*.sql")))
_JINJA = jinja2.Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"])


@cache
def _template(text):
    return _JINJA.from_string(text)


@cache
def _source_schemas():
    return {
        source["name"]: source.get("schema", source["name"])
        for path in (DBT_PROJECT / "models").rglob("*.yml")
        for source in yaml.load(path.read_text(), yaml.CSafeLoader).get("sources", [])
    }


@cache
def _declared():
    """The config of each model and source, by table."""
    found = {}
    for path in (DBT_PROJECT / "models").rglob("*.yml"):
        content = yaml.load(path.read_text(), yaml.CSafeLoader)
        for model in content.get("models", []):
            found[table_of(model["name"])] = model.get("config", {})
        for source in content.get("sources", []):
            for table in source["tables"]:
                found[f"{source.get('schema', source['name'])}.{table['name']}"] = table.get(
                    "config", {}
                )
    return found


def _relation(table):
    return ".".join(f'"{part}"' for part in table.split("."))


def table_of(model):
    return f"{FILES[model].relative_to(DBT_PROJECT / 'models').parts[0]}.{model}"


def config_of(model):
    table = table_of(model)
    usual = "view" if table.startswith("staging.") else "table"
    config = {"materialized": usual, **_declared().get(table, {})}
    return {**config, "materialized": config["materialized"].removeprefix("replaced_")}


class Models:
    def __init__(self, settings='preset = "nok"', root=Path("/nowhere"), warehouse=None):
        self.warehouse = warehouse or Warehouse(Folder(root), duckdb.connect())
        self.connection = self.warehouse.connection
        self.warehouse.load_settings(settings)
        self._built = set()
        self._given = set()
        self._nodes = {}
        self._batch_size = None
        self.batches = []
        """The model and the first and last day of each batch that was built by period."""
        for table in (*CURVE_TABLES, VALUE_DATES, *KEPT):
            create_table(self.connection, table)
        if warehouse is None:
            for table in (*raw.TABLES, intake.FILES):
                create_table(self.connection, table)
            self.connection.execute(
                "insert into audit.files (file_id, path) values ('f', 'given.csv')"
            )

    @classmethod
    def from_folder(cls, root):
        """Read a warehouse folder's settings and inbox, as a run does. Writes to its store."""
        models = cls(settings_text(Folder(root).settings), root)
        models.connection.execute("drop table raw.payments")
        models.take_in()
        return models

    def take_in(self):
        """Read the folder again."""
        text = settings_text(self.warehouse.folder.settings)
        if text != self.warehouse.note("settings", needs="settings"):
            self.warehouse.load_settings(text)
        intake.take_in(self.warehouse)
        raw.load_raw(self.warehouse)
        load_final(self.warehouse)
        self._built.clear()

    def given(self, table, rows):
        """Set a table to rows (dicts), a frame or a query's result. Columns may be left out."""
        table = table_of(table) if table in FILES else table
        if isinstance(rows, list):
            names = list(dict.fromkeys(name for row in rows for name in row))
            rows = pa.table({name: _column([row.get(name) for row in rows]) for name in names})
        if not isinstance(rows, str):
            if len(rows):
                self.connection.register("given_rows", rows)
            rows = "from given_rows" if len(rows) else f"from {table} limit 0"
        model = table.split(".")[1]
        if model in FILES and table == table_of(model):
            self._drop_view(table)
            self.connection.execute(f"create or replace table {table} as {rows}")
            self._given.add(model)
            self._nodes.pop(table, None)
        else:
            self.connection.execute(f"delete from {table}; insert into {table} by name {rows}")
        if table.startswith("raw.") and "file_id" in self.connection.table(table).columns:
            self.connection.execute(f"update {table} set file_id = 'f' where file_id is null")
        if table == "raw.trades":
            self.connection.execute(f"update {table} set trade_id = rowid where trade_id is null")
        if table == "raw.payments":
            self.connection.execute("""
                create or replace table raw.payment_sources as
                select value_date as date, sum(hash(payments))::varchar as signature, 1 as files
                from raw.payments as payments group by value_date
            """)
        self._built.clear()
        return self

    def by_period(self, batch_size=math.inf):
        """From here on, a model keeps the days that do not change. Size 1 builds each day alone."""
        self._batch_size = batch_size
        return self

    def days_built(self, model):
        return [(first, last) for name, first, last in self.batches if name == model]

    def sql(self, query):
        return self.connection.sql(self._prepared(query))

    def rows(self, query):
        """Named tuples, which also equal plain ones."""
        result = self.connection.execute(self._prepared(query))
        row = namedtuple("Row", [column[0] for column in result.description], rename=True)
        return [row(*values) for values in result.fetchall()]

    def failures(self, test):
        """The rows that a dbt test in dbt_project/tests returns."""
        return self.rows(self._render(TESTS[test].read_text(), {}))

    def expectations(self, suite):
        """A suite's outcomes, by name."""
        [found] = [each for each in load_suites() if each.name == suite]
        self._prepared(found.query)
        warn_only = self.warehouse.settings.checks.warn_only
        return {outcome.name: outcome for outcome in run_suite(found, self.connection, warn_only)}

    def build(self, model):
        table = table_of(model)
        if model not in self._built | self._given:
            build = self._build_python if FILES[model].suffix == ".py" else self._build_sql
            try:
                build(model, table)
            except duckdb.Error as error:
                error.add_note(f"in the model {model}")
                raise
            self._built.add(model)
        return table

    def _prepared(self, query):
        for schema, model in re.findall(r"\b(staging|intermediate|marts)\.(\w+)", query):
            if model in FILES and table_of(model) == f"{schema}.{model}":
                self.build(model)
        return query

    def _drop_view(self, table):
        if table in self._nodes and self._nodes[table].materialized == "view":
            self.connection.execute(f"drop view {table}")

    def _node(self, table):
        meta = _declared().get(table, {}).get("meta", {})
        return self._nodes.get(table) or Node(table, _relation(table), "table", meta)

    def _build_by_period(self, table, parents, code, compute):
        meta = _declared()[table]["meta"]
        node = Node(table, _relation(table), "by_period", meta, tuple(map(self._node, parents)))

        def noted(batch):
            self.batches.append((node.short_name, batch.first_date, batch.last_date))
            return compute(batch)

        kept = self._batch_size and self._node(table).materialized == "by_period"
        build_by_period(self.connection, node, code, noted, self._batch_size or math.inf, not kept)
        self._nodes[table] = node

    def _build_python(self, model, table):
        code = FILES[model].read_text()
        parents = [self.build(name) for name in re.findall(r'dbt\.ref\("(\w+)"\)', code)]
        parents += map(".".join, re.findall(r'dbt\.source\("(\w+)", "(\w+)"\)', code))

        def dbt(load):
            return SimpleNamespace(
                ref=lambda name: load(_relation(table_of(name))),
                source=lambda *parts: load(_relation(".".join(parts))),
            )

        function = runpy.run_path(str(FILES[model]))["model"]
        if _declared()[table].get("materialized") == "by_period":
            self._build_by_period(table, parents, code, from_python(self.connection, function, dbt))
        else:
            result = function(
                dbt(lambda name: self.connection.sql(f"from {name}")), self.connection
            )
            self.connection.register("model_result", result)
            self.connection.execute(f"create or replace table {table} as from model_result")

    def _build_sql(self, model, table):
        config = config_of(model)
        parents = []
        query = self._render(FILES[model].read_text(), config, parents)
        if config["materialized"] == "by_period" and self._batch_size:
            self._build_by_period(table, parents, query, lambda batch: batch.narrow(query))
            return

        kind = "view" if config["materialized"] in ("view", "ephemeral") else "table"
        self.connection.execute(f"create or replace {kind} {table} as {query}")
        read = tuple(map(self._node, parents))
        self._nodes[table] = Node(table, _relation(table), kind, config.get("meta", {}), read)

    def _render(self, text, config, parents=None):
        def read(parent):
            if parents is not None and parent not in parents:
                parents.append(parent)
            return _relation(parent)

        context = {
            "ref": lambda name: read(self.build(name)),
            "source": lambda name, table: read(f"{_source_schemas()[name]}.{table}"),
            "config": lambda **given: config.update(given) or "",
        }
        macros = vars(_template(_MACROS).make_module(context))
        return _template(text).render({**macros, **context})


def _column(values):
    try:
        return pa.array(values)
    except (pa.ArrowInvalid, pa.ArrowTypeError):
        return pa.array([None if value is None else str(value) for value in values])
