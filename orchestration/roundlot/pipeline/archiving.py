"""Putting a file into the archive, and its rows into the store's Parquet."""

import hashlib
import shutil
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

import duckdb

from roundlot.core.datasets import DATASETS, PAYMENTS
from roundlot.core.errors import RoundlotError
from roundlot.core.sqltext import parquet_list
from roundlot.ingest.reading import read_file, reading_options
from roundlot.ingest.refusals import Refused
from roundlot.settings import Settings
from roundlot.store.database import Warehouse
from roundlot.store.disk import move_into_place, sha256_of
from roundlot.store.folder import Folder
from roundlot.store.ledger import FileVersion, Stored

# DuckDB gives a file below this size little more than one core, so several are read at once.
_SMALL_BYTES = 32 * 2**20
# Zip, gzip and old Excel files begin so. Their size says little of what reading them takes.
_PACKED = (b"PK", b"\x1f\x8b", b"\xd0\xcf")
_MEMORY_PER_READER = 10**9


def options_hash(version: FileVersion, settings: Settings) -> str:
    options = reading_options(_read_as(version, settings), DATASETS[version.dataset], settings)
    return hashlib.sha256(options.encode()).hexdigest()[:16]


def store_files(
    warehouse: Warehouse, versions: Sequence[FileVersion]
) -> Generator[tuple[FileVersion, Stored | Refused], None, None]:
    """Archive and read each file. The outcomes come in the order given."""
    engine = warehouse.settings.engine
    [(cores,)] = warehouse.rows("select current_setting('threads')")
    readers = max(min(cores, engine.memory_bytes // _MEMORY_PER_READER), 1)
    for small, group in groupby(versions, lambda each: _is_small(warehouse.folder, each)):
        files = list(group)
        at_once = min(readers, len(files)) if small else 1
        if at_once == 1:
            # In this thread, so that a long reading can be interrupted.
            yield from ((each, _store(warehouse, each, 1)) for each in files)
            continue
        pool = ThreadPoolExecutor(at_once)
        try:
            outcomes = [pool.submit(_store, warehouse, each, at_once) for each in files]
            for each, outcome in zip(files, outcomes, strict=True):
                yield each, outcome.result()
        finally:
            pool.shutdown(cancel_futures=True)


def _is_small(folder: Folder, version: FileVersion) -> bool:
    for path in (folder.archive / version.sha256, folder.root / version.home):
        if path.exists():
            with path.open("rb") as file:
                packed = file.read(2) in _PACKED
            return not packed and path.stat().st_size < _SMALL_BYTES
    return False


def _read_as(version: FileVersion, settings: Settings) -> str:
    """The name that layouts see. A renamed file keeps its layout unless one names it anew."""
    _, layout = settings.layout_for(version.home, version.dataset)
    return version.home if layout.model_fields_set else version.path


def _store(warehouse: Warehouse, version: FileVersion, readers: int) -> Stored | Refused:
    folder = warehouse.folder
    archived = folder.archive / version.sha256
    try:
        if archived.exists() and sha256_of(archived) == version.sha256:
            return _read(warehouse, version, archived, readers)
        copy = _copy_from_inbox(folder, version, warehouse.scratch / version.file_id)
        stored = _read(warehouse, version, copy, readers)
    except Refused as refusal:
        # A new one, without the traceback that holds the file's sheets in memory.
        return Refused(refusal.refusals, refusal.count, refusal.file, refusal.advice)
    move_into_place(copy, archived)
    archived.chmod(0o400)
    return stored


def _copy_from_inbox(folder: Folder, version: FileVersion, copy: Path) -> Path:
    """The copy is what gets read, so that the rows are those of the bytes archived."""
    original = folder.root / version.home
    if original.exists():
        shutil.copyfile(original, copy)
        if sha256_of(copy) == version.sha256:
            return copy
    if version.stored:
        raise RoundlotError(
            f"store/archive/{version.sha256}, the archive's copy of {version.path}, is missing or "
            "altered. Restore it from a backup, or put the original back into the inbox."
        )
    raise RoundlotError(f"{version.path} changed while it was being read. Run again.")


def _read(warehouse: Warehouse, version: FileVersion, source: Path, readers: int) -> Stored:
    dataset, name = DATASETS[version.dataset], _read_as(version, warehouse.settings)
    draft = warehouse.scratch / f"{version.file_id}.parquet"
    said = draft.with_suffix(".messages")
    config = {"temp_directory": str(draft.with_suffix(".spill"))}
    with duckdb.connect(config=config) as connection:  # type: ignore[arg-type]
        warehouse.apply_limits(connection, shared_by=readers)
        connection.execute("set enable_progress_bar = false")
        reading = read_file(
            *(source, name, dataset, warehouse.settings, draft, version.file_id, connection, said),
            is_frame=warehouse.reads_frames,
        )
        dated = [field.name for field in dataset.fields if field.key and field.sql_type == "DATE"]
        days = _rows_by_day(connection, draft, dated[0]) if dated else {}
        message_days = list(_rows_by_day(connection, said, "value_date")) if said.exists() else []
    parquet, sha256 = _keep(warehouse, draft, f"{dataset.name}/{version.file_id}")
    messages, messages_sha256 = None, None
    if message_days:
        messages, messages_sha256 = _keep(warehouse, said, f"messages/{version.file_id}")
    return Stored(
        parquet=parquet,
        parquet_sha256=sha256,
        options=options_hash(version, warehouse.settings),
        rows=reading.rows,
        total=None if reading.total is None else f"{reading.total:f}",
        assumptions=reading.assumptions,
        warnings=reading.warnings,
        first_date=min([*days, *message_days], default=None),
        last_date=max([*days, *message_days], default=None),
        days=days if dataset is PAYMENTS else {},
        messages=messages,
        messages_sha256=messages_sha256,
        message_days=message_days,
    )


def _rows_by_day(connection: duckdb.DuckDBPyConnection, path: Path, column: str) -> dict[str, int]:
    found = connection.execute(
        f"select {column}::varchar, count(*) from read_parquet({parquet_list([path])}) "
        f"group by {column} order by {column}"
    )
    return dict(found.fetchall())


def _keep(warehouse: Warehouse, draft: Path, stem: str) -> tuple[str, str]:
    """Named by its own hash, a file that the published view reads is never rewritten otherwise."""
    sha256 = sha256_of(draft)
    name = f"{stem}-{sha256[:12]}.parquet"
    move_into_place(draft, warehouse.folder.parquet / name)
    return name, sha256
