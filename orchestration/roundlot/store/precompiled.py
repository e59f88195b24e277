"""What follows from the installed code alone, kept beside Python's bytecode for every folder.

That is the parse of Roundlot's own dbt project, which takes a quarter of a small first run, and the
fingerprint of its Python. Like bytecode, both are trusted as the installation is, and are written
only where Python may.
"""

import os
import sys
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from roundlot.core.project import PACKAGE, installation_fingerprint, python_fingerprint
from roundlot.store.disk import write_bytes

_CACHE = PACKAGE / "__pycache__"
# Of a kind: the whole dbt project and its parts for loans and for curves, each in two versions.
_KEPT = 6


def recall(kind: str, fingerprint: str) -> dict[str, bytes] | None:
    """What `remember` was given, by name."""
    with suppress(OSError, BadZipFile), ZipFile(_path(kind, fingerprint)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
    return None


def remember(kind: str, fingerprint: str, parts: dict[str, bytes]) -> None:
    if sys.flags.dont_write_bytecode or sys.pycache_prefix:
        return
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    with suppress(OSError):
        write_bytes(_path(kind, fingerprint), packed.getvalue())
        for outdated in sorted(_CACHE.glob(f"{kind}-*.zip"), key=os.path.getmtime)[:-_KEPT]:
            outdated.unlink()


def known_python_fingerprint() -> str:
    if parts := recall("python", installation_fingerprint()):
        return parts["fingerprint"].decode()
    found = python_fingerprint()
    # A file may have been edited since the installation's was taken.
    if installation_fingerprint.__wrapped__() == installation_fingerprint():
        remember("python", installation_fingerprint(), {"fingerprint": found.encode()})
    return found


def _path(kind: str, fingerprint: str) -> Path:
    return _CACHE / f"{kind}-{fingerprint}.zip"
