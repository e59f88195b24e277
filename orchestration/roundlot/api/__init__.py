"""The Python functions that `roundlot` offers. Each imports its heavy parts when it is called."""

from __future__ import annotations

import logging
from os import PathLike
from typing import TYPE_CHECKING, Literal

from roundlot.core.errors import RoundlotError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection
    from pandas import DataFrame

    from roundlot.pipeline.summary import RunSummary

log = logging.getLogger(__name__)

AnyPath = str | PathLike[str]


def connect(folder: AnyPath | None = None) -> DuckDBPyConnection:
    """Open the last published warehouse, read-only.

    `folder` defaults to `$ROUNDLOT_DIR`, else the current folder.
    """
    from roundlot.api.arguments import folder_given
    from roundlot.store.published import open_published

    return open_published(folder_given(folder))


def run(
    folder: AnyPath | None = None,
    *,
    full_refresh: bool = False,
    engine: Literal["duckdb", "spark"] | None = None,
) -> RunSummary:
    """Read the inbox, build, check and publish, as `roundlot run` does.

    Raises `RoundlotError` where the command would end with status 1. That includes a run which
    held a dataset back and published the rest.
    """
    from roundlot.api.arguments import folder_given
    from roundlot.api.process import in_a_process

    if engine not in (None, "duckdb", "spark"):
        raise RoundlotError(f'engine must be "duckdb" or "spark", not {engine!r}.')
    return in_a_process("run", folder_given(folder), full_refresh, engine)


def read(file: AnyPath, dataset: str, settings: AnyPath | None = None) -> DataFrame:
    """A file's rows as a run would read them, with the dataset's columns.

    `settings` is a preset's name or the path of a roundlot.toml, and gives the layouts and the
    market's time zone. By default it is that of `$ROUNDLOT_DIR` or the current folder, if there
    is one. What the reader assumed is in the frame's `attrs["assumptions"]`.
    """
    from roundlot.api.arguments import dataset_named, path_given, settings_given
    from roundlot.core.sqltext import identifier
    from roundlot.ingest.alone import read_alone
    from roundlot.settings import parse_settings
    from roundlot.store.folder import Folder

    declared, path = dataset_named(dataset), path_given(file, "file")
    if settings is None and Folder.locate().settings.is_file():
        settings = Folder.locate().settings
    chosen = None if settings is None else parse_settings(settings_given(settings))
    try:
        with read_alone(path, declared, chosen) as (rows, reading):
            frame = rows.select(", ".join(map(identifier, declared.columns))).df()
    except OSError as error:
        raise RoundlotError(f"{path} cannot be read: {error.strerror}.") from None
    for warning in reading.warnings:
        log.warning("%s", warning)
    frame.attrs["assumptions"] = reading.assumptions
    return frame


def find_loans(
    payments: DataFrame,
    settings: AnyPath = "nok",
    series: DataFrame | None = None,
    banks: DataFrame | None = None,
) -> DataFrame:
    """The loans among `payments`, as `marts.loans` would have them.

    Each frame has its dataset's columns, typed or as text. `settings` is a preset's name or the
    path of a roundlot.toml. `series` should hold the policy rate: without it there is no band, so
    only the learnt patterns are found, and no loan is of the kind `overnight`.

    A run's checks are made. One that fails raises `RoundlotError`, and warnings are logged.
    """
    from roundlot.api.frames import table_from

    return table_from("loans", settings, payments=payments, series=series, banks=banks)


def build_curves(
    quotes: DataFrame, settings: AnyPath | None = None, series: DataFrame | None = None
) -> DataFrame:
    """The OIS and forwarding curves of each day and currency, as `marts.curves` would have them.

    Each comes twice: where `fit` is "exact" it reprices the quotes, and where "smooth" it need not.

    `quotes` has the columns of `curve_quotes`. Every preset knows the same currencies, so
    `settings` is needed only to change a convention. `series` holds the overnight fixings that a
    running futures contract needs. Quotes that could not be used are logged as a warning.
    """
    from roundlot.api.frames import table_from

    settings = "nok" if settings is None else settings
    return table_from("curves", settings, curve_quotes=quotes, series=series)
