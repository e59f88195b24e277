"""Progress and warnings, on standard error. A terminal also gets a line that moves."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from roundlot.core import progress


class _Timed(logging.Formatter):
    def __init__(self) -> None:
        super().__init__()
        self._started = time.time()

    def format(self, record: logging.LogRecord) -> str:
        label = "Warning: " if record.levelno >= logging.WARNING else ""
        return f"[{record.created - self._started:4.0f} s] {label}{record.getMessage()}"


def show_progress() -> logging.Logger:
    log = logging.getLogger("roundlot")
    if not log.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(_Timed())
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        log.propagate = False
    return log


@contextmanager
def live_progress() -> Iterator[logging.Logger]:
    """Under the lines, a bar for the step under way. Nothing else may be printed meanwhile."""
    log = show_progress()
    if not sys.stderr.isatty():
        yield log
        return
    from roundlot.cli.progress_bar import ProgressBar

    plain = log.handlers[0]
    with ProgressBar(plain.formatter) as bar:
        log.handlers[0] = bar
        progress.listeners.append(bar.move)
        try:
            yield log
        finally:
            progress.listeners.remove(bar.move)
            log.handlers[0] = plain
