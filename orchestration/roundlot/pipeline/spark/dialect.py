"""A model's DuckDB SQL as Spark SQL with the same meaning."""

from collections.abc import Callable

import sqlglot
from sqlglot import exp


def translate(query: exp.Expr, view_for: Callable[[str], str]) -> str:
    """`view_for` gives the name of a Spark view for each `schema.table` that the query reads."""
    query = query.copy()
    for table in list(query.find_all(exp.Table)):
        if table.db:
            # In place, since the joins of a view, as DuckDB keeps it, hang on its first table.
            view = exp.to_identifier(view_for(f"{table.db}.{table.name}"))
            table.set("alias", exp.TableAlias(this=exp.to_identifier(table.alias or table.name)))
            table.set("this", view)
            table.set("db", None)
            table.set("catalog", None)
    # sqlglot carries over the syntax. It leaves these three, which Spark reads otherwise.
    for cast in list(query.find_all(exp.Cast)):
        if cast.to.is_type(*exp.DataType.INTEGER_TYPES) and not _is_whole(cast.this):
            # Spark cuts off, and DuckDB rounds a float half to even. No model casts a decimal half.
            cast.set("this", exp.Anonymous(this="bround", expressions=[cast.this]))
    for division in list(query.find_all(exp.Div)):
        # DuckDB divides decimals as floats.
        division.set("this", exp.cast(division.this, "double", copy=False))
    for call in list(query.find_all(exp.Anonymous)):
        if call.name.lower() == "epoch_us":
            # Spark counts from the epoch only for a time with a zone. Its session is in UTC.
            moment = exp.cast(call.expressions[0], "timestamptz", copy=False)
            call.replace(exp.Anonymous(this="unix_micros", expressions=[moment]))
    return query.sql("spark", unsupported_level=sqlglot.ErrorLevel.RAISE, comments=False)


def parse(sql: str) -> exp.Expr:
    """A query, or the query of a `create view`."""
    statement = sqlglot.parse_one(sql, dialect="duckdb")
    return statement.expression if isinstance(statement, exp.Create) else statement


def _is_whole(value: exp.Expr) -> bool:
    return isinstance(
        value.unnest(), exp.Floor | exp.Ceil | exp.Predicate | exp.Connector | exp.Null
    )
