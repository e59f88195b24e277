"""The data dictionary, from the descriptions that the published warehouse holds."""

import re
from itertools import groupby

from duckdb import DuckDBPyConnection

_COLUMNS = """
with described as (
    select database_name, schema_name, table_name, comment from duckdb_tables
    union all
    select database_name, schema_name, view_name, comment from duckdb_views
)
select schema_name, table_name, described.comment, column_name, data_type, columns.comment
from described join duckdb_columns as columns using (database_name, schema_name, table_name)
where database_name = current_database() and schema_name in ('marts', 'audit')
order by schema_name desc, table_name, column_index
"""
_OPENING = """\
# Tables

Every published table and column. `marts` holds the results, and `audit` the record of how they
came about. [Queries](queries.md) shows how to read them.

Amounts are exact decimals in whole currency units. Rates are percent per year. A column that ends
in `_bp` is in basis points, and one that starts with `share_` is between 0 and 1.

`roundlot dictionary` writes this page from the descriptions in the warehouse, so change those and
not the page.
"""


def dictionary(connection: DuckDBPyConnection) -> str:
    """As Markdown."""
    rows = connection.execute(_COLUMNS).fetchall()
    index, pages = ["| Table | Holds |", "|---|---|"], []
    for (schema, table, description), columns in groupby(rows, key=lambda row: row[:3]):
        summary = re.split(r"(?<=\.) (?=[A-Z])", _text(description))[0]
        index.append(f"| [`{schema}.{table}`](#{schema}{table}) | {summary} |")
        pages += ["", f"## {schema}.{table}", "", _text(description), ""]
        pages += ["| Column | Type | Description |", "|---|---|---|"]
        pages += [
            f"| `{name}` | {_type(kind)} | {_text(text)} |" for *_, name, kind, text in columns
        ]
    return "\n".join([_OPENING, *index, *pages])


def _type(name: str) -> str:
    return re.sub(r"\(.*\)", "", name.lower()) if name.startswith("STRUCT") else name.lower()


def _text(description: str | None) -> str:
    return re.sub(r"([|<*])", r"\\\1", " ".join((description or "").split()))
