"""The moving line in a terminal."""

import logging
import sys
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Column

from roundlot.core.progress import Position


class ProgressBar(logging.Handler):
    """Prints each message above the bar, and starts the bar anew with each step."""

    def __init__(self, formatter: logging.Formatter | None) -> None:
        super().__init__()
        self.setFormatter(formatter)
        self._bar = Progress(
            SpinnerColumn("line"),
            TimeElapsedColumn(),
            BarColumn(20),
            TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True)),
            console=Console(file=sys.stderr),
            refresh_per_second=4,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._step = self._bar.add_task("", total=None)

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.stop()

    def emit(self, record: logging.LogRecord) -> None:
        self._bar.console.out(self.format(record), highlight=False)
        if record.levelno < logging.WARNING and not hasattr(record, "within_step"):
            self._bar.remove_task(self._step)
            self._step = self._bar.add_task("", total=None)

    def move(self, position: Position) -> None:
        done, total, doing = position
        said = f"{done:,} of {total:,}{f': {doing}' if doing else ''}"
        assert self.lock
        with self.lock:
            self._bar.update(self._step, completed=done, total=total, description=said)
