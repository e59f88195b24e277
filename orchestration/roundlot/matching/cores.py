"""Array work on several cores. NumPy lets other threads run while it goes through a long array."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Self

from duckdb import DuckDBPyConnection

LEAST_ROWS = 50_000
"""On shorter arrays the threads would only wait for each other."""
MOST_CORES = 4
"""Each holds arrays of its own, outside DuckDB's limit on memory."""


@dataclass(frozen=True)
class Cores:
    count: int = 1

    @classmethod
    def of(cls, session: DuckDBPyConnection) -> Self:
        """Those that the settings give DuckDB."""
        [(threads,)] = session.execute("select current_setting('threads')").fetchall()
        return cls(min(threads, MOST_CORES))

    def for_rows(self, rows: float) -> Self:
        return self if rows >= LEAST_ROWS else type(self)()

    def run(self, tasks: Iterable[Callable[[], Any]]) -> list[Any]:
        """Their results, in order. No task may depend on another."""
        if self.count == 1:
            return [task() for task in tasks]
        with ThreadPoolExecutor(self.count) as pool:
            return list(pool.map(lambda task: task(), tasks))
