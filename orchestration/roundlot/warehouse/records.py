"""The record of each published run, one file each, chained by their hashes."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from roundlot.errors import RoundlotError
from roundlot.quality.outcome import CheckOutcome
from roundlot.warehouse.folder import Folder
from roundlot.warehouse.ledger import FileVersion
from roundlot.warehouse.store import move_into_place, read_json, write_json


@dataclass(frozen=True)
class RunRecord:
    number: int
    run_id: str
    published_at: str
    version: str
    code: str
    """The fingerprint of the code that ran."""
    settings: str
    """roundlot.toml, as the user wrote it."""
    files: list[FileVersion]
    """The ledger's entries that this run added or changed."""
    checks: list[CheckOutcome]
    previous_sha256: str | None

    @property
    def sha256(self) -> str:
        return hashlib.sha256(json.dumps(asdict(self), sort_keys=True).encode()).hexdigest()

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> "RunRecord":
        files = [FileVersion.from_json(file) for file in entry["files"]]
        checks = [CheckOutcome(**check) for check in entry["checks"]]
        return cls(**{**entry, "files": files, "checks": checks})


def read_records(folder: Folder) -> list[RunRecord]:
    records = [_read(path) for path in sorted(folder.runs.glob("[0-9]*.json"))]
    for expected, record in enumerate(records, start=1):
        if record.number != expected:
            raise RoundlotError(f"{_path(folder, expected)} is missing. Restore it from a backup.")
    return records


def ledger_after(records: Sequence[RunRecord]) -> list[FileVersion]:
    """Every file version as it stood after the last of these runs, in order of arrival."""
    return list({file.file_id: file for record in records for file in record.files}.values())


def announce(folder: Folder, record: RunRecord) -> None:
    """Write a record ahead of its warehouse. It counts once `settle` finds that published."""
    write_json(_announced(folder), asdict(record))


def settle(folder: Folder) -> None:
    """Keep or drop an announced record, by whether its warehouse was published."""
    from roundlot.warehouse.published import published_run_number

    announced = _announced(folder)
    if not announced.exists():
        return
    record = _read(announced)
    if published_run_number(folder) == record.number:
        move_into_place(announced, _path(folder, record.number))
    else:
        announced.unlink()


def _announced(folder: Folder) -> Path:
    return folder.runs / "announced.json"


def _path(folder: Folder, number: int) -> Path:
    return folder.runs / f"{number:08d}.json"


def _read(path: Path) -> RunRecord:
    try:
        return RunRecord.from_json(read_json(path, {}))
    except (KeyError, TypeError):
        raise RoundlotError(f"{path} is no run record. Restore it from a backup.") from None
