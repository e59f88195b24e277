"""Reading one file as a run would, with no warehouse."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from roundlot.core.datasets import Dataset, Kind
from roundlot.ingest.job import exactly
from roundlot.ingest.reading import Reading, read_file
from roundlot.settings import Settings, parse_settings


@contextmanager
def read_alone(
    file: Path, dataset: Dataset, settings: Settings | None
) -> Iterator[tuple[duckdb.DuckDBPyRelation, Reading]]:
    """The rows in the file's order, with source_part and source_row, and what was assumed."""
    with TemporaryDirectory(prefix="roundlot-") as scratch:
        source, parquet = file, Path(scratch, "rows.parquet")
        if not file.is_file():
            # A pipe can be read only once.
            source = Path(scratch, "piped")
            with file.open("rb") as pipe, source.open("wb") as copy:
                shutil.copyfileobj(pipe, copy)
        connection = duckdb.connect(config={"temp_directory": scratch, "memory_limit": "1GB"})
        with connection:
            # In Jupyter without its widgets the bar is off, and DuckDB refuses to set it at all.
            with suppress(duckdb.InvalidInputException):
                connection.execute("set enable_progress_bar = false")
            used = settings or parse_settings('preset = "nok"')
            reading = read_file(source, str(file), dataset, used, parquet, "", connection)
            if not settings and any(field.kind is Kind.TIMESTAMP for field in dataset.fields):
                assumed = "that of the preset nok, as there is no roundlot.toml"
                reading.assumptions["market"] = assumed
            rows = connection.sql(
                f"from read_parquet({exactly(parquet)}, file_row_number = true) "
                "order by source_part, source_row, file_row_number"
            )
            yield rows, reading
