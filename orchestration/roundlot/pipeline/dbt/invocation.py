"""Invoking dbt in this process, on the open working database.

It then need not import itself a second time, and a killed run leaves no process behind that holds
the file.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import SimpleQueue
from threading import Event
from typing import Any
from weakref import WeakSet

from roundlot.core.errors import RoundlotError
from roundlot.core.garbage import lasting_objects
from roundlot.core.progress import advance
from roundlot.pipeline.dbt.project import Project
from roundlot.pipeline.periods.materialization import Options, building_with
from roundlot.store.database import Warehouse

_BUILD = ("build", "--log-level", "none", "--no-use-colors", "--no-write-json")
_CHOSEN = "due_in_this_run"
_followed: WeakSet[Generator[tuple[str, float], None, None]] = WeakSet()


def import_dbt(project: Project) -> None:
    """Ahead of `invoke`, in the same environment."""
    with project.laid_out(), lasting_objects():
        import dbt.adapters.duckdb.connections
        import dbt.cli.main  # noqa: F401


def invoke(
    warehouse: Warehouse,
    project: Project,
    arguments: Sequence[str],
    callbacks: Sequence[Callable[[Any], None]] = (),
    chosen: Collection[str] = (),
) -> Any:
    """Gives dbt's own result. With `chosen`, it keeps to the nodes that have these unique ids."""
    engine = warehouse.settings.engine
    with project.laid_out(), ExitStack() as stack:
        from dbt.adapters.duckdb.connections import DuckDBConnectionManager
        from dbt.cli.main import dbtRunner

        on_spark = None
        if (warehouse.engine or engine.name) == "spark":
            from roundlot.pipeline.spark.engine import spark_bridge

            on_spark = stack.enter_context(spark_bridge(warehouse))
        stack.enter_context(building_with(Options(engine.payments_per_batch, on_spark)))
        # dbt runs each Python model from a temporary file, whose bytecode it would leave behind.
        stack.callback(setattr, sys, "dont_write_bytecode", sys.dont_write_bytecode)
        sys.dont_write_bytecode = True
        stack.callback(DuckDBConnectionManager.close_all_connections)
        manifest = None
        if chosen:
            manifest = project.parsed_for_dbt()
            # dbt would go through the whole project once for each name.
            for unique_id in chosen:
                if node := manifest.nodes.get(unique_id):
                    node.tags.append(_CHOSEN)
                elif test := manifest.unit_tests.get(unique_id):
                    test.config.tags = [_CHOSEN]
                else:
                    raise RoundlotError(
                        f"The environment has switched off {unique_id}. Delete store/dbt."
                    )
            arguments = [*arguments, "--indirect-selection", "empty", "--select", f"tag:{_CHOSEN}"]
        return dbtRunner(manifest, list(callbacks)).invoke(list(arguments))


@contextmanager
def stopping_dbt() -> Iterator[None]:
    """On the way out, stop any invocation that its caller has abandoned, and wait for it.

    Dagster does not close the generator of a step that is cancelled between two of its events.
    dbt would go on without its database, and then hang with the project's lock.
    """
    try:
        yield
    finally:
        for models in list(_followed):
            models.close()


class Invocation:
    """dbt on a thread of its own, so that the caller hears of each model as it is finished."""

    def __init__(
        self, warehouse: Warehouse, project: Project, chosen: Collection[str], models: int
    ) -> None:
        self._done, self._models = 0, models
        self._arguments = (warehouse.for_another_thread(), project, _BUILD, [self._hear], chosen)
        self._finished: SimpleQueue[tuple[str, float] | None] = SimpleQueue()
        self._stopped = Event()
        self.result: Any = None

    def finished_models(self) -> Iterator[tuple[str, float]]:
        """Each one's unique id, and its seconds. Afterwards `result` is set."""
        _followed.add(models := self._follow())
        return models

    def _follow(self) -> Generator[tuple[str, float], None, None]:
        with ThreadPoolExecutor(1) as thread, self._arguments[0].connection:
            running = thread.submit(invoke, *self._arguments)
            running.add_done_callback(lambda _: self._finished.put(None))
            try:
                yield from iter(self._finished.get, None)
            finally:
                if not running.done():
                    self._stop()
            self.result = running.result()

    def _hear(self, event: Any) -> None:
        if event.info.name == "NodeCompiling" and self._stopped.is_set():
            # dbt takes this for an error of the node, and skips all that descend from it.
            raise InterruptedError
        if event.info.name == "NodeStart":
            node = event.data.node_info
            advance(self._done, self._models, f"{node.resource_type} {node.node_name}")
        if event.info.name == "NodeFinished" and event.data.run_result.status == "success":
            self._done += 1
            self._finished.put(
                (event.data.node_info.unique_id, event.data.run_result.execution_time)
            )

    def _stop(self) -> None:
        from dbt.adapters.factory import get_adapter_by_type

        self._stopped.set()
        # There is no adapter yet while dbt is still reading the project.
        with suppress(KeyError):
            get_adapter_by_type("duckdb").cancel_open_connections()
