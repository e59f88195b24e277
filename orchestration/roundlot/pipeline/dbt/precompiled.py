"""The parse of Roundlot's own dbt project, kept beside Python's bytecode for every folder to use.

Parsing takes a quarter of a small first run, and gives the same for every folder without models of
its own. Like bytecode, it is trusted as the installation is, and is written only where Python may.
"""

import os
import sys
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from roundlot.core.project import PACKAGE
from roundlot.store.disk import write_bytes

_CACHE = PACKAGE / "__pycache__"
# The whole project and its parts for loans and for curves, each in two versions.
_KEPT = 6


def recall(fingerprint: str) -> dict[str, bytes] | None:
    """What `remember` was given, by name."""
    with suppress(OSError, BadZipFile), ZipFile(_path(fingerprint)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
    return None


def remember(fingerprint: str, parts: dict[str, bytes]) -> None:
    if sys.flags.dont_write_bytecode or sys.pycache_prefix:
        return
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    with suppress(OSError):
        write_bytes(_path(fingerprint), packed.getvalue())
        for outdated in sorted(_CACHE.glob("dbt-*.zip"), key=os.path.getmtime)[:-_KEPT]:
            outdated.unlink()


def _path(fingerprint: str) -> Path:
    return _CACHE / f"dbt-{fingerprint}.zip"
