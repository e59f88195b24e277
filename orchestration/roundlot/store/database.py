"""The working database, where a run builds in private."""

from __future__ import annotations

import copy
import json
import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb
import pyarrow as pa

from roundlot.core.checks import CheckOutcome
from roundlot.core.errors import RoundlotError
from roundlot.core.project import code_fingerprint, installation_fingerprint
from roundlot.core.sqltext import identifier, literal, qualified
from roundlot.core.tables import Table
from roundlot.settings import Settings, parse_settings
from roundlot.settings.model import SETTINGS_TABLES
from roundlot.store import day_hashes
from roundlot.store.builds import Builds
from roundlot.store.disk import file_stamp
from roundlot.store.folder import Folder
from roundlot.store.inbox import Inbox
from roundlot.store.lock import locked
from roundlot.store.migrations import migrate
from roundlot.store.own_files import OwnFiles
from roundlot.store.precompiled import known_python_fingerprint
from roundlot.store.records import settle

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

_DAMAGED = "The working database is damaged. It is built again from the archive."
_SCHEMAS = ("state", "settings", "raw", "staging", "intermediate", "marts", "audit")
_NOTES = "create table if not exists state.notes (name varchar, content varchar)"
_BUILT_BY = "from state.notes where name in ('installation', 'python', 'discard')"
_RELATIONS = """
select schema_name || '.' || table_name, 'table' from duckdb_tables
where database_name = current_database()
union all
select schema_name || '.' || view_name, 'view' from duckdb_views
where database_name = current_database()
"""


class Warehouse:
    """What a step of the pipeline works with."""

    def __init__(self, folder: Folder, connection: duckdb.DuckDBPyConnection) -> None:
        self.folder = folder
        self.connection = connection
        self.full_refresh = False
        self.given_files: OwnFiles | None = None
        self.given_inbox: Inbox | None = None
        """What the launcher saw of the folder, if the run is to go by that."""
        self.warned_of: set[CheckOutcome] = set()
        self.download = True
        self.engine: str | None = None
        """The engine asked for in this run, in place of that in the settings."""
        self.reads_frames = False
        """Whether the inbox holds the frames that were given to a Python function."""
        self._in_transaction = False
        for schema in _SCHEMAS:
            connection.execute(f"create schema if not exists {schema}")
        connection.execute(f"{_NOTES}; {day_hashes.STATE}")
        self.builds = Builds(connection)
        connection.execute("set global TimeZone = 'UTC'; set enable_progress_bar = false")

    @cached_property
    def settings(self) -> Settings:
        """The settings that the tables are built with. An edit during a run waits for the next."""
        return parse_settings(self.note("settings", needs="settings"))

    @property
    def own_files(self) -> OwnFiles:
        """As they were when the settings were read."""
        settings = self.note("settings", needs="settings")
        return OwnFiles(settings, *json.loads(self.note("own", needs="settings")))

    @property
    def code(self) -> str:
        """The fingerprint of all installed code that could change a figure."""
        return code_fingerprint(lambda: self.kept_note("python") or known_python_fingerprint())

    def load_settings(self, own: OwnFiles | str) -> None:
        own = OwnFiles(own) if isinstance(own, str) else own
        settings = parse_settings(own.settings)
        with self.transaction():
            for declared in SETTINGS_TABLES:
                self.write(declared.table, declared.rows(settings))
            self.keep_note("settings", own.settings)
            self.keep_note("own", json.dumps([own.suites, own.models]))
        self.settings = settings
        self.apply_limits(self.connection)

    def for_another_thread(self) -> Warehouse:
        """The same, on a connection of its own, which the caller closes."""
        other = copy.copy(self)
        other.connection = self.connection.cursor()
        return other

    def relations(self) -> dict[str, str]:
        """Whether each `schema.name` that exists is a table or a view."""
        return dict(self.rows(_RELATIONS))

    @cached_property
    def scratch(self) -> Path:
        """A folder for unfinished files, emptied when the next run starts."""
        path = self.folder.work / "scratch"
        path.mkdir(parents=True, exist_ok=True)
        return path

    def apply_limits(self, connection: duckdb.DuckDBPyConnection, shared_by: int = 1) -> None:
        engine = self.settings.engine
        connection.execute(f"set global memory_limit = '{engine.memory_bytes // shared_by}B'")
        if shared_by > 1:
            connection.execute(f"set global threads = {min(engine.threads or 2, 2)}")
        elif engine.threads:
            connection.execute(f"set global threads = {engine.threads}")

    def read(self, query: str) -> pd.DataFrame:
        """A table by its name, or the result of a query. Decimals become floats."""
        return self.connection.sql(query if " " in query.strip() else f"from {query}").df()

    def rows(self, query: str) -> list[tuple[Any, ...]]:
        """The result of a query as Python values, with decimals exact."""
        return self.connection.execute(query).fetchall()

    def write(self, table: Table, content: Any) -> None:
        """Replace a table with a frame, an Arrow table, or rows in the order of its columns."""
        with self.transaction():
            create_table(self.connection, table, replace=True)
            insert(self.connection, table, content)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. Inside another transaction it joins that one."""
        if self._in_transaction:
            yield
            return
        self.connection.begin()
        self._in_transaction = True
        try:
            yield
        except BaseException:
            self.connection.rollback()
            raise
        else:
            self.connection.commit()
        finally:
            self._in_transaction = False

    def note(self, name: str, needs: str) -> str:
        """What an earlier step, the asset `needs`, left for later ones."""
        if (content := self.kept_note(name)) is None:
            raise RoundlotError(f"The {needs} step has not run yet. Materialize all assets first.")
        return content

    def kept_note(self, name: str) -> str | None:
        found = self.rows(f"select content from state.notes where name = {literal(name)}")
        return found[0][0] if found else None

    def keep_note(self, name: str, content: str) -> None:
        with self.transaction():
            self.connection.execute("delete from state.notes where name = ?", [name])
            self.connection.execute("insert into state.notes values (?, ?)", [name, content])


def create_table(
    connection: duckdb.DuckDBPyConnection, table: Table, replace: bool = False
) -> None:
    columns = ", ".join(f"{identifier(column.name)} {column.type}" for column in table.columns)
    create = "create or replace table" if replace else "create table if not exists"
    connection.execute(f"create schema if not exists {table.name.rpartition('.')[0]}")
    connection.execute(f"{create} {table.name} ({columns})")


def insert(connection: duckdb.DuckDBPyConnection, table: Table, content: Any) -> None:
    """Add a frame, an Arrow table, or rows in the order of the table's columns."""
    if not hasattr(content, "columns"):
        columns = list(zip(*content, strict=True))
        content = pa.table(columns, names=table.column_names) if columns else []
    if len(content):
        connection.register("incoming", content)
        names = ", ".join(map(identifier, table.column_names))
        connection.execute(f"insert into {table.name} select {names} from incoming")
        connection.unregister("incoming")


@contextmanager
def open_warehouse(folder: Folder, full_refresh: bool = False) -> Iterator[Warehouse]:
    """Take the folder's lock, finish what a killed run left, and open the working database."""
    with locked(folder):
        settle(folder)
        migrate(folder)
        shutil.rmtree(folder.work / "scratch", ignore_errors=True)
        connection = None if full_refresh else _reopen(folder)
        if connection is None:
            shutil.rmtree(folder.work, ignore_errors=True)
            folder.work.mkdir(exist_ok=True)
            connection = duckdb.connect(folder.database)
        with connection:
            warehouse = Warehouse(folder, connection)
            # A checkpoint rewrites every table that has lost rows, so they should be few.
            connection.execute("set global checkpoint_threshold = '1GB'")
            warehouse.full_refresh = full_refresh
            if warehouse.kept_note("installation") != installation_fingerprint():
                warehouse.keep_note("python", known_python_fingerprint())
                warehouse.keep_note("installation", installation_fingerprint())
            if warehouse.kept_note("settings") is not None:
                warehouse.apply_limits(connection)
            try:
                yield warehouse
            finally:
                connection.close()
                with suppress(OSError):
                    _seal(folder).write_text(str(file_stamp(folder.database)))


@contextmanager
def scratch_warehouse(folder: Folder) -> Iterator[Warehouse]:
    """For a new folder that is deleted afterwards, so that nothing need reach the disk."""
    folder.work.mkdir(parents=True, exist_ok=True)
    with duckdb.connect(folder.database) as connection:
        connection.execute("set global checkpoint_threshold = '1GB'; set fsync_mode = 'none'")
        connection.execute("pragma disable_checkpoint_on_shutdown")
        warehouse = Warehouse(folder, connection)
        # No later run will ask which code read its files, and that takes a second to work out.
        warehouse.keep_note("python", "unknown")
        yield warehouse


def discard_working_database(folder: Folder) -> None:
    log.warning(_DAMAGED)
    with locked(folder):
        shutil.rmtree(folder.work, ignore_errors=True)


def _seal(folder: Folder) -> Path:
    """Holds the database's stamp from when a run last closed it."""
    return folder.work / "closed_as"


def _read_through(connection: duckdb.DuckDBPyConnection) -> None:
    """DuckDB checks each block that it reads."""
    for name, kind in connection.execute(_RELATIONS).fetchall():
        if kind == "table":
            connection.execute(f"select max(hash(columns(*))) from {qualified(name)}").fetchall()


def _reopen(folder: Folder) -> duckdb.DuckDBPyConnection | None:
    """The last run's database, unless it is damaged or other Python code or libraries built it."""
    if not folder.database.exists():
        return None
    connection, seal = None, _seal(folder)
    touched = not seal.exists() or seal.read_bytes() != str(file_stamp(folder.database)).encode()
    try:
        connection = duckdb.connect(folder.database)
        notes = dict(connection.execute(_BUILT_BY).fetchall())
        same = notes.get("installation") == installation_fingerprint()
        if "discard" not in notes and (same or notes.get("python") == known_python_fingerprint()):
            if touched:
                _read_through(connection)
            return connection
    except duckdb.Error:
        log.warning(_DAMAGED)
    if connection:
        connection.close()
    return None
