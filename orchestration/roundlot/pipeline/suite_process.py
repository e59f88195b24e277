"""Great Expectations in a process of its own, so that its slow import goes on beside dbt's."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from roundlot.core.errors import RoundlotError
from roundlot.core.imports import late, standing_in
from roundlot.core.processes import PYTHON, python_environment

if TYPE_CHECKING:
    import pandas as pd

    from roundlot.pipeline.suites import Suite

_LAUNCH = "import gc; gc.disable(); from roundlot.pipeline.suite_process import serve; serve()"


class SuiteProcess:
    """It ends when its input closes, so it never outlives a killed run."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [*PYTHON, "-c", _LAUNCH],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=python_environment(),
            # Ctrl-C is for the run alone.
            start_new_session=True,
        )

    def validate(self, suite: Suite, frame: pd.DataFrame) -> dict[str, str]:
        process = self._process
        assert process.stdin and process.stdout
        try:
            pickle.dump((suite, frame), process.stdin, pickle.HIGHEST_PROTOCOL)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        except (EOFError, BrokenPipeError):
            raise RoundlotError(
                f"Great Expectations ended with status {process.wait()} on the suite {suite.name}."
            ) from None
        if isinstance(answer, RoundlotError):
            raise answer
        return answer

    def close(self) -> None:
        self._process.kill()
        with suppress(BrokenPipeError), self._process:
            pass


@contextmanager
def _without_what_is_seldom_used() -> Iterator[None]:
    """These take two fifths of the import. The few expectations that need them still get them."""
    import scipy

    scipy.stats = late("scipy.stats")
    try:
        with standing_in({"altair": late("altair"), "sqlalchemy": None}):
            yield
    finally:
        del scipy.stats


def serve() -> None:
    import gc

    # Whatever a library prints must not get among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    from roundlot.pipeline.validation import prepare, validate

    with _without_what_is_seldom_used():
        prepare()
    gc.freeze()
    gc.enable()
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            answer: object
            try:
                answer = validate(*pickle.load(sys.stdin.buffer))
            except RoundlotError as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()
    os._exit(0)
