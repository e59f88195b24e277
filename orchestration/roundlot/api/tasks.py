"""The other end of `roundlot.api.process`: a program that does one task, and answers in pickles."""

from __future__ import annotations

import gc
import logging
import os
import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from logging.handlers import QueueHandler
from typing import TYPE_CHECKING, BinaryIO

from roundlot.core.errors import PartlyPublished, RoundlotError
from roundlot.core.garbage import collect_rarely
from roundlot.store.folder import Folder

if TYPE_CHECKING:
    import pandas as pd

    from roundlot.pipeline.summary import RunSummary

_ORDER = {"loans": "start_date, lender, borrower, loan_id", "curves": "all"}


def _run(folder: Folder, full_refresh: bool, engine: str | None) -> RunSummary:
    from roundlot.definitions.launch import run_pipeline
    from roundlot.pipeline.summary import last_run

    return last_run(folder, run_pipeline(folder, full_refresh, engine))


def _table(name: str, folder: Folder) -> pd.DataFrame:
    from roundlot.pipeline.suites import validating_aside

    with validating_aside():
        from roundlot.pipeline import one_table
        from roundlot.store.database import scratch_warehouse

        with scratch_warehouse(folder) as warehouse:
            {"loans": one_table.build_loans, "curves": one_table.build_curves}[name](warehouse)
            return warehouse.read(f"from marts.{name} order by {_ORDER[name]}")


_TASKS: dict[str, Callable[..., object]] = {"run": _run, **{n: partial(_table, n) for n in _ORDER}}


class _Answers(QueueHandler):
    def __init__(self, stream: BinaryIO) -> None:
        logging.Handler.__init__(self)
        self._stream = stream

    def enqueue(self, record: object) -> None:
        # A run goes on to its end though its caller is gone.
        with suppress(BrokenPipeError):
            self._stream.write(pickle.dumps(record, pickle.HIGHEST_PROTOCOL))
            self._stream.flush()


def _outcome(task: str, arguments: tuple[object, ...]) -> object:
    try:
        return _TASKS[task](*arguments)
    except PartlyPublished as error:
        return error
    except (RoundlotError, OSError) as error:
        return RoundlotError(str(error))
    except Exception:
        return RuntimeError(f"Roundlot met a fault of its own:\n{traceback.format_exc()}")


def serve() -> None:
    collect_rarely()
    # Whatever a library prints must not get among the answers.
    answers = _Answers(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    log = logging.getLogger("roundlot")
    log.addHandler(answers)
    log.setLevel(logging.INFO)
    log.propagate = False
    with suppress(KeyboardInterrupt):
        answers.enqueue(_outcome(*pickle.load(sys.stdin.buffer)))
    gc.freeze()


if __name__ == "__main__":
    serve()
