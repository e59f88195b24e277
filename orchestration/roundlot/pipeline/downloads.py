"""Fetching publishers' files into the inbox."""

import hashlib
import logging
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

import duckdb

from roundlot.core.datasets import DATASETS
from roundlot.core.errors import RoundlotError
from roundlot.ingest.reading import read_file
from roundlot.pipeline.empty_answers import is_empty_answer, is_empty_window, without_window
from roundlot.pipeline.web import NotFound, address, call
from roundlot.settings import Settings
from roundlot.settings.operations import Download
from roundlot.store.disk import move_into_place, sha256_of, write_text
from roundlot.store.folder import Folder

log = logging.getLogger(__name__)

MAX_BYTES = 2 * 2**30
# timeout_seconds bounds each silence. This bounds a server that trickles.
_TIMEOUTS_IN_ALL = 20
_KEPT_SUFFIXES = (
    ".xlsx",
    ".xls",
    ".ods",
    ".zip",
    ".gz",
    ".parquet",
    ".xml",
    ".json",
    ".jsonl",
    ".txt",
)


def fetch_downloads(folder: Folder, settings: Settings) -> list[Path]:
    """Fetch every download, and give the files that are new."""
    fetched, failures = [], []
    for name, download in settings.downloads.items():
        try:
            if path := _fetch(folder, settings, name, download):
                log.info("Downloaded %s", path.relative_to(folder.root))
                fetched.append(path)
        except RoundlotError as error:
            failure = f"The download {name} failed: {error}"
            if download.required:
                failures.append(failure)
            else:
                log.warning("%s", failure)
    if failures:
        advice = "To run without a download, set required = false for it in roundlot.toml."
        raise RoundlotError("\n".join([*failures, advice]))
    return fetched


def _fetch(folder: Folder, settings: Settings, name: str, download: Download) -> Path | None:
    # Each answer is a file of its own. Under one name, an answer with the last ten days would
    # replace, and so drop, all the days before them.
    suffix = PurePosixPath(urlsplit(download.url).path).suffix.lower()
    stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}"
    directory = folder.inbox / download.dataset
    target = directory / f"{name}_{stamp}{suffix if suffix in _KEPT_SUFFIXES else '.csv'}"
    directory.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".download", dir=directory) as scratch:
        draft = Path(scratch, "answer")
        try:
            call(download, "GET", lambda response: _save(response, draft, download))
        except NotFound as answer:
            if not is_empty_window(download, answer, _mark(folder, download).exists()):
                raise
            draft.write_bytes(b"")
        if is_empty_answer(draft):
            log.info("The download %s has nothing new.", name)
            return None
        latest = max(directory.glob(f"{name}_{'[0-9]' * 8}T*"), default=None)
        if latest and sha256_of(latest) == sha256_of(draft):
            write_text(_mark(folder, download), "")
            return None
        # An error page that came with status 200 would block every later run from the inbox.
        with duckdb.connect() as connection:
            shown = target.relative_to(folder.root).as_posix()
            rows = Path(scratch, "rows.parquet")
            said, dataset = Path(scratch, "messages.parquet"), DATASETS[download.dataset]
            reading = read_file(draft, shown, dataset, settings, rows, "", connection, said)
        if not (reading.rows or said.exists()):
            log.info("The download %s has nothing new.", name)
            return None
        move_into_place(draft, target)
    write_text(_mark(folder, download), "")
    return target


def _mark(folder: Folder, download: Download) -> Path:
    """A file that is there if this address, whatever its window, has given rows."""
    name = hashlib.sha256(without_window(address(download)).encode()).hexdigest()[:24]
    return folder.store / "addresses" / name


def _save(response: Any, path: Path, download: Download) -> None:
    deadline = time.monotonic() + download.timeout_seconds * _TIMEOUTS_IN_ALL
    with path.open("wb") as file:
        for chunk in response.iter_content(2**12):
            file.write(chunk)
            if file.tell() > MAX_BYTES:
                raise RoundlotError(f"the answer is larger than {MAX_BYTES // 2**30} GB")
            if time.monotonic() > deadline:
                raise TimeoutError
