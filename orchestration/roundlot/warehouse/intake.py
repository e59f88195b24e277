"""From the inbox to the archive and to Parquet."""

import hashlib
import json
import logging
import shutil
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path

import duckdb

from roundlot.errors import RoundlotError
from roundlot.ingest.datasets import DATASETS, PAYMENTS
from roundlot.ingest.reading import read_file, reading_options
from roundlot.ingest.refusals import Refused
from roundlot.settings import Settings
from roundlot.sqltext import parquet_list
from roundlot.tables import Column, Table
from roundlot.warehouse.database import Warehouse
from roundlot.warehouse.folder import Folder
from roundlot.warehouse.inbox import HashCache, Inbox, scan_inbox
from roundlot.warehouse.ledger import FileVersion, Stored, lay_over, surprises
from roundlot.warehouse.records import ledger_after, read_records
from roundlot.warehouse.store import move_into_place, read_json, sha256_of, utc_now, write_json

log = logging.getLogger(__name__)

FILES = Table(
    "audit.files",
    "One row per version of a file that the inbox has held, in order of arrival.",
    (
        Column("file_id", "VARCHAR", "Names this version wherever its rows appear."),
        Column("dataset", "VARCHAR", "The inbox folder that it came in."),
        Column("path", "VARCHAR", "Its name on arrival, from the warehouse folder."),
        Column("sha256", "VARCHAR", "The hash of its content, and its name in store/archive."),
        Column("rows", "BIGINT", "Rows read from it. Empty if its content was known already."),
        Column("status", "VARCHAR", "current, replaced, withdrawn or duplicate."),
        Column("ingested_at", "TIMESTAMP", "When a run first saw it, in UTC."),
        Column("sequence", "BIGINT", "Its place in the order of arrival. A later row wins."),
        Column("total", "DECIMAL(38,10)", "The sum of its main figure, such as the amount."),
        Column("same_as", "VARCHAR", "For a duplicate, the version with its rows."),
        Column("reason", "VARCHAR", "Why it was withdrawn."),
        Column("assumptions", "VARCHAR", "What the reader took its format to be, as JSON."),
        Column("warnings", "VARCHAR", "What the reader skipped or doubted, a line each."),
    ),
)


def take_in(warehouse: Warehouse) -> list[FileVersion]:
    """Archive and read what is new in the inbox. All refusals are raised together."""
    folder = warehouse.folder
    published = ledger_after(read_records(folder))
    known = {version.file_id for version in published}
    waiting = {
        entry["file_id"]: FileVersion.from_json(entry)
        for entry in read_json(folder.unpublished, [])
        if entry["file_id"] not in known
    }
    inbox = scan_inbox(folder)
    first_seen = {(old.path, old.sha256): old.ingested_at for old in waiting.values()}
    now = utc_now()
    versions = lay_over(
        published,
        {file: first_seen.get((file.path, file.sha256), now) for file in inbox.files},
        {*(file.path for file in inbox.files), *inbox.unfinished},
        read_json(folder.withdrawals, {}),
    )
    _warn_of_unused(inbox, list(waiting.values()))
    for surprise in surprises(published, versions):
        log.warning("%s", surprise)
    hashes = HashCache(folder.work / "parquet_hashes.json")

    refusals = []
    for place, version in enumerate(versions):
        if version.status == "current":
            earlier = waiting.get(version.file_id, version).stored
            try:
                versions[place] = replace(
                    version, stored=_stored(warehouse, version, earlier, hashes)
                )
            except Refused as refusal:
                refusals.append(str(refusal))
    hashes.save()
    write_json(folder.unpublished, [asdict(v) for v in versions if v.file_id not in known])
    if refusals:
        raise RoundlotError("\n".join(refusals))
    keep_versions(warehouse, versions)
    return versions


def keep_versions(warehouse: Warehouse, versions: Sequence[FileVersion]) -> None:
    """Make these the files that the working database is built from."""
    with warehouse.transaction():
        warehouse.write(FILES, (_row(v, place) for place, v in enumerate(versions, start=1)))
        warehouse.keep_note("files", json.dumps([asdict(version) for version in versions]))


def kept_versions(warehouse: Warehouse) -> list[FileVersion]:
    return list(map(FileVersion.from_json, json.loads(warehouse.note("files", needs=FILES.name))))


def _read_as(version: FileVersion, settings: Settings) -> str:
    """The name that layouts see. A renamed file keeps its layout unless one names it anew."""
    _, layout = settings.layout_for(version.home, version.dataset)
    return version.home if layout.model_fields_set else version.path


def options_hash(version: FileVersion, settings: Settings) -> str:
    options = reading_options(_read_as(version, settings), DATASETS[version.dataset], settings)
    return hashlib.sha256(options.encode()).hexdigest()[:16]


def _stored(
    warehouse: Warehouse, version: FileVersion, earlier: Stored | None, hashes: HashCache
) -> Stored:
    folder = warehouse.folder
    if earlier and not warehouse.full_refresh:
        if hashes.sha256(folder.parquet / earlier.parquet) != earlier.parquet_sha256:
            log.warning("store/parquet/%s is missing or altered.", earlier.parquet)
        elif earlier.options == options_hash(version, warehouse.settings):
            return earlier
    stored = _read_archived(warehouse, version)
    if (old := version.stored) and (old.rows, old.total) != (stored.rows, stored.total):
        log.warning(
            "%s now reads as %s rows with a total of %s. It was published as %s rows and %s.",
            *(version.home, stored.rows, stored.total, old.rows, old.total),
        )
    return stored


def _read_archived(warehouse: Warehouse, version: FileVersion) -> Stored:
    folder = warehouse.folder
    archived = folder.archive / version.sha256
    if archived.exists() and sha256_of(archived) == version.sha256:
        return store_reading(warehouse, version, archived)
    copy = _copy_from_inbox(folder, version, warehouse.scratch / version.sha256)
    stored = store_reading(warehouse, version, copy)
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


def store_reading(warehouse: Warehouse, version: FileVersion, source: Path) -> Stored:
    """Read a file into the store's Parquet."""
    dataset, name = DATASETS[version.dataset], _read_as(version, warehouse.settings)
    draft = warehouse.scratch / f"{version.file_id}.parquet"
    config = {"temp_directory": str(warehouse.scratch / "spill")}
    with duckdb.connect(config=config) as connection:  # type: ignore[arg-type]
        warehouse.apply_limits(connection)
        connection.execute("set enable_progress_bar = false")
        reading = read_file(
            source, name, dataset, warehouse.settings, draft, version.file_id, connection
        )
        dated = [field.name for field in dataset.fields if field.key and field.sql_type == "DATE"]
        days = {
            day.isoformat(): rows
            for column in dated
            for day, rows in connection.execute(
                f"select {column}, count(*) from read_parquet({parquet_list([draft])}) "
                "group by all order by all"
            ).fetchall()
        }
    log.info("Read %s: %s rows", version.path, f"{reading.rows:,}")
    for warning in reading.warnings:
        log.warning("%s", warning if version.path in warning else f"{version.path}: {warning}")
    # Named by its own hash, a file that the published view reads is never rewritten differently.
    sha256 = sha256_of(draft)
    parquet = f"{dataset.name}/{version.file_id}-{sha256[:12]}.parquet"
    move_into_place(draft, warehouse.folder.parquet / parquet)
    return Stored(
        parquet=parquet,
        parquet_sha256=sha256,
        options=options_hash(version, warehouse.settings),
        rows=reading.rows,
        total=None if reading.total is None else f"{reading.total:f}",
        assumptions=reading.assumptions,
        warnings=reading.warnings,
        first_date=min(days, default=None),
        last_date=max(days, default=None),
        days=days if dataset is PAYMENTS else {},
    )


def _warn_of_unused(inbox: Inbox, waiting: list[FileVersion]) -> None:
    inbox.warn_of_unread()
    present = {file.path for file in inbox.files} | set(inbox.unfinished)
    for version in waiting:
        if version.stored and version.path not in present:
            log.warning("%s left the inbox before any run published it.", version.path)


def _row(version: FileVersion, sequence: int) -> tuple[object, ...]:
    stored = version.stored
    return (
        version.file_id,
        version.dataset,
        version.path,
        version.sha256,
        stored and stored.rows,
        version.status,
        datetime.fromisoformat(version.ingested_at).replace(tzinfo=None),
        sequence,
        stored and stored.total,
        version.same_as,
        version.reason,
        stored and json.dumps(stored.assumptions, ensure_ascii=False, sort_keys=True),
        stored and ("\n".join(stored.warnings) or None),
    )
