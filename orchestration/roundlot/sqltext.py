"""Quoting, for the few places where DuckDB takes no parameter: names, paths and comments."""


def literal(value: object) -> str:
    """`value` as a SQL string."""
    return "'" + str(value).replace("'", "''") + "'"


def identifier(name: str) -> str:
    """`name` as a SQL column or table name."""
    return '"' + name.replace('"', '""') + '"'
