"""Finding the user's files. Nothing here writes to the inbox."""

import logging
import os
import signal
import sys
import time
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from roundlot.core.datasets import DATASETS
from roundlot.core.errors import RoundlotError
from roundlot.store.disk import file_stamp, read_json, sha256_of, write_json
from roundlot.store.folder import Folder

log = logging.getLogger(__name__)

# What editors, browsers, file managers and copy tools leave beside the data.
_LITTER = (
    *(".*", "~$*", "*~", "*.lock", "*.swp", "thumbs.db", "desktop.ini", "__macosx"),
    *("*.tmp", "*.part", "*.partial", "*.filepart", "*.crdownload"),
)
QUIET_SECONDS = 2.0


@dataclass(frozen=True)
class InboxFile:
    dataset: str
    path: str
    """From the warehouse folder, as in `inbox/payments/march.csv`."""
    sha256: str


@dataclass(frozen=True)
class Inbox:
    files: list[InboxFile]
    unfinished: list[str]
    """Files that are still being written. They wait for a later run."""
    stray: list[str]
    """Files in no dataset's folder."""
    stamps: dict[str, list[int]]
    """For each file, numbers that change whenever it is written."""

    def warn_of_unread(self) -> None:
        for path in self.stray:
            log.warning("%s is not read: move it into one of inbox/{%s}.", path, ",".join(DATASETS))
        for path in self.unfinished:
            log.warning("%s is still being written. It waits for the next run.", path)


class HashCache:
    """Hashes of files, each kept for as long as its file is not touched."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._before = read_json(path, {})
        self._now: dict[str, list[object]] = {}

    def sha256(self, file: Path, compute: bool = True) -> str:
        """Empty for a file that is absent, or that is not known and may not be computed."""
        stamp = file_stamp(file)
        known_stamp, sha256 = self._before.get(str(file), (None, ""))
        if known_stamp != stamp:
            sha256 = sha256_of(file) if stamp and compute else ""
        self._now[str(file)] = [stamp, sha256]
        return sha256

    def save(self) -> None:
        if self._now != self._before:
            write_json(self._path, self._now)


def list_inbox(folder: Folder) -> list[Path]:
    """Every file in the inbox that could be data, in order of name."""

    def is_litter(name: str) -> bool:
        return any(fnmatch(name.lower(), pattern) for pattern in _LITTER)

    def fail(error: OSError) -> None:
        if not isinstance(error, FileNotFoundError):
            raise error

    found = []
    for parent, directories, names in os.walk(folder.inbox, onerror=fail, followlinks=True):
        directories[:] = [name for name in directories if not is_litter(name)]
        found += [Path(parent, name) for name in names if not is_litter(name)]
    return sorted((path for path in found if path.is_file()), key=Path.as_posix)


def scan_inbox(folder: Folder, glance: bool = False, is_whole: bool = False) -> Inbox:
    """The files and their hashes. A file that has not been touched is not hashed again.

    A `glance` hashes nothing and writes nothing. It leaves the hash of a touched file empty.
    Unless the caller knows that every file `is_whole`, a new one must first lie still for a moment.
    """
    hashes = HashCache(folder.work / "inbox_hashes.json")
    stamps = {path: stamp for path in list_inbox(folder) if (stamp := file_stamp(path))}
    last_change = max((stamp[-1] for stamp in stamps.values()), default=0) / 1e9
    if not is_whole:
        time.sleep(min(max(last_change + QUIET_SECONDS - time.time(), 0), QUIET_SECONDS))

    inbox = Inbox([], [], [], {})
    for path, stamp in stamps.items():
        name = path.relative_to(folder.root).as_posix()
        dataset, *rest = path.relative_to(folder.inbox).parts
        if not _is_unicode(name):
            raise RoundlotError(f"The name of {name!a} is not UTF-8. Rename the file.")
        if dataset not in DATASETS or not rest:
            inbox.stray.append(name)
        elif file_stamp(path) != stamp or _open_for_writing(path):
            inbox.unfinished.append(name)
        else:
            inbox.stamps[name] = stamp
            inbox.files.append(InboxFile(dataset, name, hashes.sha256(path, compute=not glance)))
    if not glance:
        hashes.save()
    return inbox


def _is_unicode(name: str) -> bool:
    return name.encode(errors="replace").decode() == name


def _open_for_writing(path: Path) -> bool:
    """Catches a copy that has stalled: Linux denies a read lease on a file that a writer holds."""
    if sys.platform != "linux":
        return False
    import fcntl

    with path.open("rb") as file:
        try:
            # A broken lease is announced by SIGIO, which would end the run. SIGURG is ignored.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        except BlockingIOError:
            # Network file systems give this answer for any file that they cannot lease.
            return time.time() - path.stat().st_ctime < 60
        except OSError:
            return False
    return False
