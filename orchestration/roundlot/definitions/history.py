"""Making Dagster's SQLite history quick to write, for the length of a run.

Dagster makes a new SQLAlchemy engine for each statement, and asks again and again which tables and
columns there are. A run has thousands of statements, so its storage is lent one engine a file, and
remembers those answers. The files are not synced at each commit either. A power cut may so cost
the history its last events, which no record rests on.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import RLock
from typing import Any

import dagster as dg
from sqlalchemy import Connection, Engine, create_engine, event

_INDEX = "index"
_QUESTIONS = ("has_table", "has_secondary_index", "has_asset_key_col")
_BUSY_SECONDS = 30


class _Files:
    """The history has a file for each run's events, and an index of all runs."""

    def __init__(self, storage: Any) -> None:
        self._storage, self._set_up = storage, storage.run_connection
        self._engines: dict[str, Engine] = {}
        self._lock = RLock()

    @contextmanager
    def run_connection(self, run_id: str) -> Iterator[Connection]:
        with self._lock, self._engine(run_id).begin() as connection:
            yield connection

    def index_connection(self) -> Any:
        return self.run_connection(_INDEX)

    def close(self) -> None:
        for engine in self._engines.values():
            engine.dispose()

    def _engine(self, name: str) -> Engine:
        if name not in self._engines:
            # Dagster makes a file's tables when it first connects to it.
            with self._set_up(name):
                pass
            address = self._storage.conn_string_for_shard(name)
            engine = create_engine(address, connect_args={"timeout": _BUSY_SECONDS})
            event.listen(engine, "connect", _sync_less)
            self._engines[name] = engine
        return self._engines[name]


def _sync_less(connection: Any, _: object) -> None:
    connection.execute("pragma synchronous = normal")


@contextmanager
def history_held_open(instance: dg.DagsterInstance) -> Iterator[None]:
    """It does nothing to a history that is held already, or is kept in another database."""
    storage: Any = instance.event_log_storage
    if not hasattr(storage, "conn_string_for_shard") or "run_connection" in vars(storage):
        yield
        return
    files = _Files(storage)
    lent = {name: cache(getattr(storage, name)) for name in _QUESTIONS}
    lent |= {name: getattr(files, name) for name in ("run_connection", "index_connection")}
    vars(storage).update(lent)
    try:
        yield
    finally:
        for name in lent:
            delattr(storage, name)
        files.close()


@contextmanager
def events_unrecorded(instance: dg.DagsterInstance) -> Iterator[None]:
    """For a scratch folder, whose history nobody will see."""
    storage = vars(instance.event_log_storage)
    storage["store_event"] = lambda _: None
    try:
        yield
    finally:
        del storage["store_event"]
