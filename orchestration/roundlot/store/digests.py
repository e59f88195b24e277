"""A short summary of a table's content, by which a rebuild of an old run is compared with it.

Exact columns are hashed. A float may differ in its last digits from one build to the next, since
the order of a parallel sum varies. So each float column is summed, with weights drawn from its
row's hash, and the sums are compared with a tolerance.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from duckdb import DuckDBPyConnection

from roundlot.core.sqltext import identifier, literal

RELATIVE_TOLERANCE = 1e-9
ABSOLUTE_TOLERANCE = 1e-7

Digest = dict[str, Any]

_WEIGHT = "(1 + _row_hash % 1024 / 1024)"


def split_columns(connection: DuckDBPyConnection, table: str) -> tuple[list[str], list[str]]:
    """The names of the exact columns, and those of the floats."""
    relation = connection.sql(f"from {table}")
    floats = [
        name
        for name, kind in zip(relation.columns, relation.types, strict=True)
        if str(kind) in ("DOUBLE", "FLOAT")
    ]
    return [name for name in relation.columns if name not in floats], floats


def column_types(connection: DuckDBPyConnection, database: str | None = None) -> dict[str, str]:
    """A hash of each table's columns with their order and types, by its name in lower case."""
    found = connection.execute(f"""
        select lower(schema_name || '.' || table_name),
            left(md5(string_agg(column_name || ' ' || data_type, ', ' order by column_index)), 16)
        from duckdb_columns
        where database_name = {literal(database) if database else "current_database()"}
        group by all
    """)
    return dict(found.fetchall())


def digest(connection: DuckDBPyConnection, table: str, like: Digest | None = None) -> Digest:
    """With `like`, only that digest's columns count: a later release may have added others."""
    exact, floats = (like["exact"], like["floats"]) if like else split_columns(connection, table)
    weight = "weight" if like and _has_own_weights(like) else _WEIGHT
    query = sums_of(table, exact, floats, weight=weight)
    [(rows, hashes, sums)] = connection.execute(query).fetchall()
    return digest_from(exact, floats, rows, hashes, sums)


def _has_own_weights(recorded: Mapping[str, Any]) -> bool:
    """In format 1, a table's own column `weight` stood in for the weights from the hash."""
    return "weight" in (*recorded["exact"], *recorded["floats"]) and "weights" not in recorded


def sums_of(
    table: str,
    exact: Sequence[str],
    floats: Sequence[str],
    by: str | None = None,
    weight: str = _WEIGHT,
) -> str:
    """SQL for the `rows`, `hashes` and `sums` of a table, or of each `part` of it."""
    texts = [f"coalesce({identifier(name)}::varchar, chr(0))" for name in exact] or ["''"]
    row_hash = f"md5_number_lower(concat_ws(chr(31), {', '.join(texts)}))"
    sums = [
        f"coalesce(fsum({term}) filter (where isfinite({name})), 0)"
        for name in map(identifier, floats)
        for term in (f"{name} * {weight}", f"abs({name})", weight)
    ]
    return f"""
        select {f"{identifier(by)} as part," if by else ""} count(*) as rows,
            coalesce(sum(_row_hash), 0) as hashes, [{", ".join(sums)}]::double[] as sums
        from (select *, {row_hash} as _row_hash from {table}) group by all
    """


def digest_from(
    exact: Sequence[str], floats: Sequence[str], rows: int, hashes: int, sums: Sequence[float]
) -> Digest:
    return {
        "rows": rows,
        "exact": exact,
        "hash": f"{hashes:x}",
        "floats": {name: sums[3 * place : 3 * place + 3] for place, name in enumerate(floats)},
        **({"weights": "hash"} if "weight" in (*exact, *floats) else {}),
    }


def difference(recorded: Mapping[str, Any], rebuilt: Mapping[str, Any]) -> str | None:
    if recorded["rows"] != rebuilt["rows"]:
        return f"{recorded['rows']:,} rows were published, and it has {rebuilt['rows']:,}"
    if recorded["hash"] != rebuilt["hash"]:
        return "its rows differ"
    # Weights from the hash sum exactly. A table's own are floats, whose sum depends on its order.
    slack = 1e-12 if _has_own_weights(recorded) else 0
    for name, (total, size, filled) in recorded["floats"].items():
        other_total, _, other_filled = rebuilt["floats"][name]
        allowed = RELATIVE_TOLERANCE * size + ABSOLUTE_TOLERANCE * math.sqrt(recorded["rows"])
        if abs(total - other_total) > allowed or abs(filled - other_filled) > slack * abs(filled):
            return f"its column {name} differs"
    return None
