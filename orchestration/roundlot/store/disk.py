"""Writes that survive a kill or a power cut."""

import hashlib
import json
import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from roundlot.core.errors import RoundlotError


def move_into_place(finished: Path, target: Path) -> None:
    """Rename atomically, with the content on disk before the name, and the name before we go on."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with finished.open("rb+") as file:
        os.fsync(file.fileno())
    finished.replace(target)
    if os.name == "posix":
        directory = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(directory)
        finally:
            os.close(directory)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_bytes(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        draft.write_bytes(content)
        move_into_place(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, content: Any) -> None:
    write_text(path, json.dumps(content, indent=1, sort_keys=True))


def read_json(path: Path, if_absent: Any) -> Any:
    try:
        return json.loads(path.read_bytes())
    except FileNotFoundError:
        return if_absent
    except ValueError as error:
        raise RoundlotError(f"{path} is damaged ({error}). Restore it from a backup.") from None


def file_stamp(path: Path) -> list[int] | None:
    """Numbers that change whenever the file is written. None if it is absent."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    # The change time is included because a copy tool can set the modification time back.
    return [status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def utc_now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")
