"""The published warehouse, as an explanation reads it."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import cached_property
from typing import Any

from duckdb import DuckDBPyConnection

from roundlot.audit.explain.replaced import RowKey, rows_that_gave_way
from roundlot.core.sqltext import literal
from roundlot.settings import Settings, parse_settings

Row = dict[str, Any]
PaymentKey = tuple[date, str]


def _sql(value: object) -> str:
    if isinstance(value, list | set):
        return f"({', '.join(map(literal, sorted(value))) or 'null'})"
    return literal(value)


def key_of(payment: Row) -> PaymentKey:
    return payment["value_date"], payment["payment_id"]


class Evidence:
    def __init__(
        self,
        connection: DuckDBPyConnection,
        run_number: int | None = None,
        confirm: Callable[[str], None] = lambda table: None,
    ) -> None:
        """For the rebuild of an earlier run, `confirm` raises unless a table is as published."""
        self._connection, self._run_number, self.confirm = connection, run_number, confirm
        self._keys: set[RowKey] = set()
        self._cited: dict[str, Row] = {}
        self._bands: dict[date, Row | None] = {}
        connection.execute("set enable_progress_bar = false; set parquet_metadata_cache = true")

    def rows(self, query: str, *values: object) -> list[Row]:
        """Each `{}` is a value, quoted here because binding one makes DuckDB import pandas."""
        result = self._connection.execute(query.format(*map(_sql, values)))
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]

    def row(self, query: str, *values: object) -> Row | None:
        return next(iter(self.rows(query, *values)), None)

    def has(self, table: str) -> bool:
        """A warehouse that an earlier release published lacks the newer tables."""
        return bool(
            self.row("from duckdb_tables where schema_name || '.' || table_name = {}", table)
        )

    @cached_property
    def _run(self) -> Row:
        return self.rows(
            "select run_number, run_id, published_at, version, code, settings from audit.runs "
            "where run_number <= {} order by run_number desc limit 1",
            self._run_number or 2**31 - 1,
        )[0]

    @cached_property
    def settings(self) -> Settings:
        """Those of the published run, whatever roundlot.toml says today."""
        return parse_settings(self._run["settings"])

    @cached_property
    def _files(self) -> Mapping[str, Row]:
        files = self.rows("select file_id, path, sha256, ingested_at from audit.files")
        return {file["file_id"]: file for file in files}

    def cite(self, row: Row, key: RowKey | None = None) -> Row:
        """Add the name of the row's file, and note that file and the row's key for `provenance`."""
        if key or row.keys() >= {"value_date", "payment_id"}:
            self._keys.add(key or ("payments", *key_of(row)))
        file = self._files.get(row["file_id"])
        if file:
            self._cited[file["file_id"]] = file
        return {**row, "path": file and file["path"]}

    def provenance(self) -> Row:
        """The files cited so far, the rows that gave way to those cited, and the run."""
        gave_way = [
            self.cite(row) | {"replaced_by_path": self._files[row["replaced_by"]]["path"]}
            for row in rows_that_gave_way(self.rows, self._keys)
        ]
        return {
            "gave_way": gave_way,
            "files": sorted(self._cited.values(), key=lambda file: file["path"]),
            "run": {name: value for name, value in self._run.items() if name != "settings"},
            "simulated": self.settings.market.simulated,
        }

    def payments(self, keys: Iterable[PaymentKey]) -> dict[PaymentKey, Row]:
        """Those that exist, from one reading of their days."""
        wanted = set(keys)
        if not wanted:
            return {}
        days, ids = map(set, zip(*wanted, strict=True))
        found = self.rows(
            "from marts.payments where value_date between {} and {} "
            "and value_date in {} and payment_id in {}",
            *(min(days), max(days), days, ids),
        )
        return {key_of(row): row for row in found if key_of(row) in wanted}

    def ids_of(self, *banks: str) -> set[str]:
        """Every id that these banks have had."""
        return set(banks).union(*(ids for ids in self._changed_ids if ids.intersection(banks)))

    @cached_property
    def _changed_ids(self) -> list[set[str]]:
        if not self.row(
            "from duckdb_columns where table_name = 'banks' and column_name = 'first_id'"
        ):
            return []
        found = self.rows("select list(bank) as ids from marts.banks group by first_id")
        return [set(bank["ids"]) for bank in found if len(bank["ids"]) > 1]

    def series_value(self, series: str, day: date) -> Row | None:
        """The last value on or before a day."""
        return self.row(
            "from marts.series where series = {} and date <= {} order by date desc limit 1",
            *(series, day),
        )

    def band(self, day: date) -> Row | None:
        if day not in self._bands:
            self._bands[day] = self.row("from marts.loan_bands where date = {}", day)
        return self._bands[day]

    def load_bands(self, days: set[date]) -> None:
        """Spare `band` a query for each of these days."""
        found = self.rows("from marts.loan_bands where date in {}", days)
        self._bands |= dict.fromkeys(days) | {band["date"]: band for band in found}
