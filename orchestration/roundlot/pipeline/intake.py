"""Taking in what is new in the inbox, and listing the files that a build is made from."""

import json
import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import asdict, replace
from datetime import datetime
from typing import NamedTuple

from roundlot.core.checks import CheckOutcome
from roundlot.core.errors import RoundlotError
from roundlot.core.progress import advance
from roundlot.core.project import short_hash
from roundlot.core.tables import Column, Table
from roundlot.ingest.refusals import Refused
from roundlot.pipeline.archiving import options_hash, store_files
from roundlot.pipeline.future_rows import dated_too_late
from roundlot.pipeline.restoring import is_whole, with_parquet_restored
from roundlot.store.database import Warehouse
from roundlot.store.disk import read_json, utc_now, write_json
from roundlot.store.folder import Folder
from roundlot.store.inbox import HashCache, Inbox, scan_inbox
from roundlot.store.ledger import FileVersion, Stored, lay_over, surprises
from roundlot.store.patrol import patrol
from roundlot.store.records import HELD_CHECK, ledger_after, read_records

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
    key=("file_id",),
)


class Hold(NamedTuple):
    """Why a dataset stays as last published."""

    check: str
    reason: str


def take_in(warehouse: Warehouse) -> list[FileVersion]:
    """Archive and read what is new in the inbox. All refusals are raised together."""
    folder = warehouse.folder
    inbox = warehouse.given_inbox or scan_inbox(folder)
    published, waiting, versions = _laid_over(folder, inbox)
    known = {version.file_id for version in published}
    _warn_of_unused(inbox, list(waiting.values()))
    for surprise in surprises(published, versions):
        log.warning("%s", surprise)
    hashes = HashCache(folder.work / "parquet_hashes.json")

    given = sorted((version.path, version.sha256, version.status) for version in versions)
    warehouse.keep_note("given", short_hash(given, warehouse.own_files, warehouse.code))
    places = {version.file_id: place for place, version in enumerate(versions)}
    unread, held = [], _held_from_the_start(warehouse)
    for place, version in enumerate(versions):
        if version.status == "current" and version.dataset not in held:
            earlier = waiting.get(version.file_id, version).stored
            if earlier and _still_holds(earlier, warehouse, version, hashes):
                versions[place] = replace(version, stored=earlier)
            else:
                unread.append(version)
    refusals: dict[str, list[str]] = defaultdict(list)
    with closing(store_files(warehouse, unread)) as outcomes:
        for done, (version, outcome) in enumerate(outcomes, start=1):
            advance(done, len(unread), "files")
            if isinstance(outcome, Refused):
                refusals[version.dataset].append(str(outcome))
            else:
                _tell_of(version, outcome)
                versions[places[version.file_id]] = replace(version, stored=outcome)
    gone_by = [version for version in versions if version.status != "current"]
    for version in with_parquet_restored(warehouse, gone_by, hashes):
        versions[places[version.file_id]] = version
    hashes.save()
    arrived = [version for version in versions if version.file_id not in known]
    write_json(folder.unpublished, [asdict(version) for version in arrived])
    for version in arrived:
        if refusal := dated_too_late(warehouse, version):
            refusals[version.dataset].append(refusal)
    reasons = {dataset: "\n".join(each) for dataset, each in refusals.items()}
    if reasons and warehouse.settings.checks.on_error == "stop":
        raise RoundlotError("\n".join(reasons.values()))
    held |= {dataset: Hold("files_can_be_read", reason) for dataset, reason in reasons.items()}
    warehouse.keep_note("archive", json.dumps(patrol(folder, versions, known)))
    return hold(warehouse, versions, held)


def hold(
    warehouse: Warehouse, versions: Sequence[FileVersion], held: Mapping[str, Hold]
) -> list[FileVersion]:
    """Build from these versions, but for the datasets that stay wholly as last published."""
    ledger = ledger_after(read_records(warehouse.folder)) if held else []
    hashes = HashCache(warehouse.folder.work / "parquet_hashes.json")
    staying = [version for version in ledger if version.dataset in held]
    as_published = {v.file_id: v for v in with_parquet_restored(warehouse, staying, hashes)}
    counting = [
        as_published.get(version.file_id, version)
        for version in versions
        if version.dataset not in held or version.file_id in as_published
    ]
    with warehouse.transaction():
        keep_versions(warehouse, counting)
        warehouse.keep_note("held", json.dumps(held))
    return counting


def holds(warehouse: Warehouse) -> dict[str, Hold]:
    noted = json.loads(warehouse.kept_note("held") or "{}")
    return {dataset: Hold(*why) for dataset, why in noted.items()}


def hold_while_unchanged(warehouse: Warehouse, held: Mapping[str, Hold]) -> None:
    """Have runs hold these from their start, until a file, the settings or the code changes."""
    held = {**_held_from_the_start(warehouse), **held}
    write_json(warehouse.folder.late_holds, {"given": warehouse.kept_note("given"), "held": held})


def findings(warehouse: Warehouse) -> Iterator[CheckOutcome]:
    """What the run's record must say of the held datasets and the archive."""
    for dataset, why in sorted(holds(warehouse).items()):
        detail = f"{dataset} is held as last published.\n{why.reason}"
        yield CheckOutcome(f"raw.{dataset}", HELD_CHECK, False, "error", detail)
    if damaged := json.loads(warehouse.kept_note("archive") or "[]"):
        yield CheckOutcome(FILES.name, "archive_is_whole", False, "warning", "\n".join(damaged))


def _held_from_the_start(warehouse: Warehouse) -> dict[str, Hold]:
    if warehouse.folder.replay.exists():
        held = read_records(warehouse.folder)[-1].held
        return {dataset: Hold(HELD_CHECK, reason) for dataset, reason in held.items()}
    late = read_json(warehouse.folder.late_holds, {})
    if not late or late["given"] != warehouse.kept_note("given"):
        return {}
    return {dataset: Hold(*why) for dataset, why in late["held"].items()}


def datasets_with_news(warehouse: Warehouse) -> set[str]:
    """Those whose files `take_in` would keep otherwise than the working database has them."""
    folder, kept = warehouse.folder, kept_versions(warehouse)
    published, _, versions = _laid_over(folder, warehouse.given_inbox or scan_inbox(folder))

    def counting(files: Sequence[FileVersion]) -> set[tuple[str, ...]]:
        used = (each for each in files if each.status != "duplicate")
        return {
            (each.dataset, each.file_id, each.status, each.ingested_at, each.home) for each in used
        }

    hashes = HashCache(folder.work / "parquet_hashes.json")
    damaged = {each.dataset for each in kept if not is_whole(folder, each, hashes)}
    differing = counting(kept) ^ counting(versions)
    if warehouse.settings.checks.on_error != "stop":
        # What an unfinished run took in may yet be held.
        differing |= counting(kept) ^ counting(published)
    return damaged | holds(warehouse).keys() | {dataset for dataset, *_ in differing}


def _laid_over(
    folder: Folder, inbox: Inbox
) -> tuple[list[FileVersion], dict[str, FileVersion], list[FileVersion]]:
    """The published ledger, the files that wait to join it by id, and the ledger as it would be."""
    published = ledger_after(read_records(folder))
    known = {version.file_id for version in published}
    waiting = {
        entry["file_id"]: FileVersion.from_json(entry)
        for entry in read_json(folder.unpublished, [])
        if entry["file_id"] not in known
    }
    first_seen = {(old.path, old.sha256): old.ingested_at for old in waiting.values()}
    now = utc_now()
    versions = lay_over(
        published,
        {file: first_seen.get((file.path, file.sha256), now) for file in inbox.files},
        {*(file.path for file in inbox.files), *inbox.unfinished},
        read_json(folder.withdrawals, {}),
    )
    return published, waiting, versions


def keep_versions(warehouse: Warehouse, versions: Sequence[FileVersion]) -> None:
    """Make these the files that the working database is built from."""
    with warehouse.transaction():
        warehouse.write(FILES, (_row(v, place) for place, v in enumerate(versions, start=1)))
        warehouse.keep_note("files", json.dumps([asdict(version) for version in versions]))


def kept_versions(warehouse: Warehouse) -> list[FileVersion]:
    return list(map(FileVersion.from_json, json.loads(warehouse.note("files", needs=FILES.name))))


def _still_holds(
    earlier: Stored, warehouse: Warehouse, version: FileVersion, hashes: HashCache
) -> bool:
    if warehouse.full_refresh:
        return False
    for path, sha256 in earlier.hashes.items():
        if hashes.sha256(warehouse.folder.parquet / path) != sha256:
            log.warning("store/parquet/%s is missing or altered.", path)
            return False
    return earlier.options == options_hash(version, warehouse.settings)


def _tell_of(version: FileVersion, stored: Stored) -> None:
    rows = f"{stored.rows:,} row{'s' * (stored.rows != 1)}"
    log.info("Read %s: %s", version.path, rows, extra={"within_step": True})
    for warning in stored.warnings:
        log.warning("%s", warning if version.path in warning else f"{version.path}: {warning}")
    if (old := version.stored) and (old.rows, old.total) != (stored.rows, stored.total):
        log.warning(
            "%s now reads as %s rows with a total of %s. It was published as %s rows and %s.",
            *(version.home, stored.rows, stored.total, old.rows, old.total),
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
