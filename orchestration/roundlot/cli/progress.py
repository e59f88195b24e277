"""Progress and warnings, on standard error."""

import logging
import time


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
