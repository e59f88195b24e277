"""The published warehouse, as a section of the report reads it."""

from collections import namedtuple
from functools import cached_property
from typing import Any

import duckdb

from roundlot.core.sqltext import identifier
from roundlot.report.names import Names, Numbers
from roundlot.settings import Settings, parse_settings

BANK_COLUMNS = ("bank", "lender", "borrower")

_TABLES = """
select schema_name || '.' || table_name from duckdb_tables where database_name = current_database()
"""
_BANK_COLUMNS = """
select table_name, column_name from duckdb_columns
where database_name = current_database() and schema_name = 'marts' and column_name in ?
"""


class Source:
    def __init__(self, connection: duckdb.DuckDBPyConnection, anonymous: bool = False) -> None:
        self._connection = connection
        self._tables = {name for (name,) in self._fetch(_TABLES)}
        self.anonymous = anonymous
        """If so, show no level by which a bank could be known, and no text from users' files."""

    @cached_property
    def run(self) -> Any:
        """The row of audit.runs that published this warehouse."""
        return self.row("from audit.runs order by run_number desc limit 1")

    @cached_property
    def settings(self) -> Settings:
        return parse_settings(self.run.settings)

    @cached_property
    def names(self) -> Names:
        known = self._fetch("select bank, name, bank_group from marts.banks")
        if not self.anonymous:
            return Names({bank: name for bank, name, _ in known})
        banks = [
            bank
            for table, column in self._fetch(_BANK_COLUMNS, list(BANK_COLUMNS))
            for (bank,) in self._fetch(f"select distinct {column} from marts.{identifier(table)}")
            if bank is not None
        ]
        return Numbers(banks, [name for row in known for name in row if name])

    def has(self, table: str) -> bool:
        """Whether a table is there, and has rows."""
        return table in self._tables and bool(self._fetch(f"select 1 from {table} limit 1"))

    def has_column(self, table: str, column: str) -> bool:
        """A warehouse that an earlier release published lacks the newer columns."""
        return column in self._connection.table(table).columns

    def rows(self, query: str, *parameters: Any) -> list[Any]:
        """Named tuples. A column called bank, lender or borrower holds labels in place of ids.

        In an anonymised report such rows come in the order of the banks' numbers, since the order
        of a query would tell who is who. Each bank's rows keep their order.
        """
        result = self._connection.execute(query, parameters)
        columns = [column[0] for column in result.description]
        found = result.fetchall()
        if places := [place for place, name in enumerate(columns) if name in BANK_COLUMNS]:
            found = self._labelled(found, places)
        row = namedtuple("row", columns, rename=True)  # type: ignore[misc]
        return list(map(row._make, found))

    def row(self, query: str, *parameters: Any) -> Any:
        """The first row, or None."""
        return next(iter(self.rows(query, *parameters)), None)

    def _labelled(self, rows: list[Any], places: list[int]) -> list[Any]:
        names = self.names
        if isinstance(names, Numbers):
            rows = sorted(rows, key=lambda row: [names.numbers.get(row[at], 0) for at in places])
        return [
            [
                names.label(value) if at in places and value is not None else value
                for at, value in enumerate(row)
            ]
            for row in rows
        ]

    def _fetch(self, query: str, *parameters: Any) -> list[Any]:
        return self._connection.execute(query, parameters).fetchall()
