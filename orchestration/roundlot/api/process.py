"""Doing a task of `roundlot.api.tasks` in a process of its own.

Dagster's definitions are loaded for one folder, and dbt changes the environment and the logging of
the process that it runs in. A notebook should feel neither, and gets its memory back afterwards.
"""

import logging
import os
import pickle
import signal
import subprocess
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from roundlot.core.errors import RoundlotError
from roundlot.core.processes import PYTHON, python_environment

_SECONDS_TO_STOP = 20


def in_a_process(task: str, *arguments: object, reworded: Callable[[str], str] = str) -> Any:
    """What the task logs is logged here, and what it raises is raised here."""
    with subprocess.Popen(
        [*PYTHON, "-m", "roundlot.api.tasks"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=python_environment(),
        # An interrupt is passed on once, below.
        start_new_session=True,
    ) as process:
        assert process.stdin and process.stdout
        try:
            pickle.dump((task, arguments), process.stdin)
            process.stdin.flush()
            while isinstance(answer := pickle.load(process.stdout), logging.LogRecord):
                logging.getLogger(answer.name).log(answer.levelno, "%s", reworded(answer.msg))
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            status = process.wait()
            raise RoundlotError(
                f"Roundlot's process ended with status {status}. It may have run out of memory."
            ) from None
        except BaseException:
            _stop(process)
            raise
    if isinstance(answer, RoundlotError):
        raise type(answer)(reworded(str(answer)))
    if isinstance(answer, Exception):
        raise answer
    return answer


def _stop(process: subprocess.Popen[bytes]) -> None:
    """The signals go to its whole group, as Ctrl-C does in a terminal, to reach its searches."""

    def send(number: int) -> None:
        # Once it has been waited for, its id may be another's.
        if process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, number)

    try:
        send(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=_SECONDS_TO_STOP)
    finally:
        send(signal.SIGKILL)
        process.wait()
