"""Opening gzip and zip files. A member's name is only a label, and is never used as a path.

A zip is read as one file. Hidden members, and documents such as a README, are left out. A row's
number is its number in the member.
"""

import errno
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from roundlot.ingest import limits
from roundlot.ingest.job import Job
from roundlot.ingest.refusals import Refused, refuse

_DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, lzma.LZMAError, ValueError)
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.[^./]|~\$|Thumbs\.db$|desktop\.ini$)")
_DOCUMENT = re.compile(r"(?i)(^|/)(read_?me|licen[cs]e)[^/]*$|\.(md|pdf|docx?|xsd)$")
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_OTHER_FORMATS = {
    b"%PDF": "a PDF document",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"BZh91AY": "a bzip2 archive",
    b"SQLite format 3": "an SQLite database",
}


@dataclass(frozen=True)
class Part:
    """A file, or a member of a zip file, unpacked."""

    path: Path
    name: str | None
    kind: str
    """parquet, workbook or text."""


def unpack(source: Path, job: Job) -> Iterator[Part]:
    """The parts of a file. Each can be read only until the next is asked for."""
    allowed = max(limits.UNPACKED_FREELY, source.stat().st_size * limits.UNPACKED_RATIO)
    return _Unpacker(job, min(allowed, limits.UNPACKED_BYTES)).parts(source, None, depth=0)


class _Unpacker:
    def __init__(self, job: Job, allowed: int) -> None:
        self.job, self.allowed, self.used = job, allowed, 0

    def parts(self, path: Path, name: str | None, depth: int) -> Iterator[Part]:
        with path.open("rb") as stream:
            start = stream.read(16)
        if depth > limits.ARCHIVE_DEPTH:
            raise refuse(
                f"It has archives nested past the limit of {limits.ARCHIVE_DEPTH}.", part=name
            )
        for mark, what in _OTHER_FORMATS.items():
            if start.startswith(mark):
                raise refuse(f"It is {what}. Save the table as CSV, or pack it as .zip.", part=name)
        if start.startswith(b"\x1f\x8b"):
            self.job.assume("packing", "gzip")
            with gzip.open(path) as packed:
                unpacked = self._copy(packed, name)
            yield from self.parts(unpacked, name, depth + 1)
            unpacked.unlink()
        elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self._members(path, name, depth)
        elif start.startswith(b"\xd0\xcf\x11\xe0"):
            yield Part(path, name, "workbook")
        else:
            parquet = start.startswith(b"PAR1") and not start.decode("latin-1").isprintable()
            yield Part(path, name, "parquet" if parquet else "text")

    def _members(self, path: Path, name: str | None, depth: int) -> Iterator[Part]:
        try:
            archive = zipfile.ZipFile(path)
        except (*_DAMAGE, NotImplementedError, OSError):
            raise _damaged(name) from None
        with archive:
            members = sorted(archive.infolist(), key=lambda member: member.filename)
            if len(members) > limits.ARCHIVE_MEMBERS:
                raise refuse(f"It holds more files than the limit of {limits.ARCHIVE_MEMBERS:,}.")
            size = sum(member.file_size for member in members)
            self._check(size, name)
            if _WORKBOOK_MEMBERS & {member.filename for member in members}:
                if size > limits.WORKBOOK_BYTES:
                    raise refuse(
                        f"It unpacks past the limit of {limits.WORKBOOK_BYTES // limits.MB:,} MB "
                        "for a workbook. Save it as CSV.",
                        part=name,
                    )
                yield Part(path, name, "workbook")
                return
            self.job.assume("packing", "zip")
            for member in members:
                label = f"{name}/{member.filename}" if name else member.filename
                if member.filename.endswith("/") or _HIDDEN.search(member.filename):
                    continue
                if _DOCUMENT.search(member.filename):
                    self.job.warn("Not read, as its name is that of a document.", label)
                    continue
                if member.flag_bits & 1:
                    raise refuse("It is locked with a password. Pack it without.", part=label)
                try:
                    with archive.open(member) as packed:
                        unpacked = self._copy(packed, label)
                except (*_DAMAGE, NotImplementedError, OSError) as error:
                    # A wrong offset is an invalid argument. A full disk is not the file's fault.
                    if getattr(error, "errno", None) not in (None, errno.EINVAL):
                        raise
                    raise _damaged(label) from None
                yield from self.parts(unpacked, label, depth + 1)
                unpacked.unlink()

    def _copy(self, packed: IO[bytes] | gzip.GzipFile, name: str | None) -> Path:
        path = self.job.new_file()
        try:
            with path.open("wb") as unpacked:
                while chunk := packed.read(limits.MB):
                    self._check(len(chunk), name)
                    self.used += unpacked.write(chunk)
        except _DAMAGE:
            raise _damaged(name) from None
        return path

    def _check(self, more: int, name: str | None) -> None:
        if self.used + more > self.allowed:
            raise refuse(
                f"It unpacks to more than {self.allowed // limits.MB:,} MB, the limit for a file "
                "of its size. If it is sound, unpack it first.",
                part=name,
            )


def _damaged(name: str | None) -> Refused:
    return refuse("It is cut short or damaged, and cannot be unpacked. Copy it again.", part=name)
