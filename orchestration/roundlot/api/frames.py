"""From a caller's frames to a table, by way of a scratch folder's inbox."""

import re
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from roundlot.api.arguments import settings_given
from roundlot.api.process import in_a_process
from roundlot.core.datasets import DATASETS, Kind
from roundlot.core.errors import RoundlotError
from roundlot.settings import parse_settings
from roundlot.store.folder import Folder


def table_from(
    table: str, settings: str | PathLike[str], **frames: pd.DataFrame | None
) -> pd.DataFrame:
    """`frames` go by dataset, and the first is needed."""
    text = settings_given(settings)
    parse_settings(text)
    with TemporaryDirectory(prefix="roundlot-") as scratch:
        folder = Folder(Path(scratch).resolve())
        folder.settings.write_text(text, encoding="utf-8")
        for place, (dataset, frame) in enumerate(frames.items()):
            if frame is not None or place == 0:
                (folder.inbox / dataset).mkdir(parents=True)
                parquet.write_table(as_arrow(frame, dataset), folder.inbox / dataset / "frame")
        return in_a_process(table, folder, reworded=_as_the_caller_knows)


def as_arrow(frame: object, dataset: str) -> pa.Table:
    if not isinstance(frame, pd.DataFrame):
        raise RoundlotError(
            f"{dataset} must be a pandas DataFrame, not {type(frame).__name__}. "
            f'roundlot.read(file, "{dataset}") makes one of a file.'
        )
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    columns = {name: frame.index.get_level_values(name) for name in levels}
    named = [*columns.items(), *frame.items()]
    if not named:
        raise RoundlotError(f"The frame of {dataset} has no columns.")
    if repeated := list(frame.columns[frame.columns.duplicated()]):
        raise RoundlotError(f"The frame of {dataset} has more than one column {repeated[0]!r}.")
    if (dtype := frame.dtypes.get("amount")) is not None and "float32" in str(dtype).lower():
        raise RoundlotError(
            f"In the frame of {dataset}, amount is of the type float32, which has lost the cents. "
            "Load it again as float64, decimals or text."
        )
    times = {field.name for field in DATASETS[dataset].fields if field.kind is Kind.TIMESTAMP}
    return pa.table(
        [_column(values if name in times else _days_as_shown(values)) for name, values in named],
        [str(name) for name, _ in named],
    )


def _days_as_shown(values: pd.Series | pd.Index) -> pd.Series | pd.Index:
    """Midnights in their own zone are dates, though in the market it is still the day before."""
    if not isinstance(values.dtype, pd.DatetimeTZDtype):
        return values
    shown = pd.DatetimeIndex(values).tz_localize(None)
    return shown if shown.equals(shown.normalize()) else values


def _column(values: pd.Series | pd.Index) -> pa.Array:
    """Values of mixed or unusual types go as text, for the reader to judge."""
    try:
        column = pa.array(values, from_pandas=True)
        unusual = pa.types.is_nested(column.type) or isinstance(column.type, pa.ExtensionType)
        # Among objects, Arrow would give every time the zone of the first, or its lack of one.
        if not (unusual or (values.dtype == object and pa.types.is_timestamp(column.type))):
            return column.cast(pa.string()) if pa.types.is_null(column.type) else column
    except (pa.ArrowException, OverflowError):
        pass
    return pa.array(values.astype("string"), pa.string(), from_pandas=True)


def _as_the_caller_knows(message: str) -> str:
    return re.sub(r"inbox/(\w+)(?:/frame\b)?", r"the frame of \1", message)
