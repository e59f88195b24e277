"""The lineage of every column, as a page to walk upstream and downstream."""

from importlib.resources import files
from typing import Any

from jinja2.utils import htmlsafe_json_dumps

from roundlot.report.blocks import Html, Section
from roundlot.report.source import Source

PLACE = 90

_COLUMNS = """
with named as (
    select table_name, column_name from audit.column_lineage
    union select source_table, source_column from audit.column_lineage
    union select source_table, source_column from audit.row_lineage
)
select table_name, column_name, described.comment as description
from named
left join (
    select schema_name || '.' || table_name as table_name, column_name, comment, column_index
    from duckdb_columns where database_name = current_database()
) as described using (table_name, column_name)
order by table_name, described.column_index, column_name
"""


def section(source: Source) -> Section | None:
    if not source.has("audit.column_lineage"):
        return None
    graph = _graph(source)
    published = [c for c in graph["columns"] if graph["tables"][c["table"]]["name"][:6] == "marts."]
    parts = files("roundlot.report") / "templates"
    page, script = ((parts / f"lineage.{kind}").read_text("utf-8") for kind in ("html", "js"))
    data = htmlsafe_json_dumps(graph, separators=(",", ":"))
    return Section(
        "lineage",
        "Lineage",
        [Html(f'{page}<script type="module">const graph = {data};\n{script}</script>')],
        f"Each of the {len(published):,} columns in marts can be followed back to the "
        "input and the settings, one step at a time. Click a column to move to it.",
    )


def _graph(source: Source) -> dict[str, Any]:
    """Tables and columns, which name each other by their place in these two lists."""
    named = source.rows(_COLUMNS)

    def struck(text: str | None) -> str | None:
        """A description may name a central bank, which may be among the user's banks."""
        return text and source.names.strike(text)

    models = {model.table_name: model for model in source.rows("from audit.models")}
    table_at = {name: n for n, name in enumerate(dict.fromkeys(c.table_name for c in named))}
    column_at = {(c.table_name, c.column_name): n for n, c in enumerate(named)}
    tables: list[dict[str, Any]] = [{"name": name, "rowsBy": []} for name in table_at]
    for table in tables:
        if model := models.get(table["name"]):
            table.update(about=struck(model.description), path=model.path, code=struck(model.code))
    columns: list[dict[str, Any]] = [
        {
            "table": table_at[c.table_name],
            "name": c.column_name,
            "about": struck(c.description),
            "from": [],
        }
        for c in named
    ]
    for link in source.rows("from audit.column_lineage order by all"):
        column = columns[column_at[link.table_name, link.column_name]]
        column["from"].append(column_at[link.source_table, link.source_column])
        column["how"] = link.derivation
    for link in source.rows("from audit.row_lineage order by all"):
        deciding = column_at[link.source_table, link.source_column]
        tables[table_at[link.table_name]]["rowsBy"].append(deciding)
    return {"tables": tables, "columns": columns}
