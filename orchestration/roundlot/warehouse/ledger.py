"""Which version of which file counts.

The ledger is the list of every file version ever published, in order of arrival. A run lays the
inbox over it, and the result joins the ledger only if that run publishes. So a bad file that is
taken out of the inbox leaves no trace in the figures, and blocks nothing.
"""

import hashlib
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from roundlot.warehouse.inbox import InboxFile

Status = Literal["current", "replaced", "duplicate", "moved", "withdrawn"]


@dataclass(frozen=True)
class Stored:
    """One reading of a file, kept as Parquet."""

    parquet: str
    """From `store/parquet`."""
    parquet_sha256: str
    options: str
    """A hash of the settings that the reading depends on."""
    rows: int
    total: str | None
    assumptions: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    first_date: str | None = None
    last_date: str | None = None
    days: dict[str, int] = field(default_factory=dict)
    """For payments, the number of rows on each value date."""


@dataclass(frozen=True)
class FileVersion:
    file_id: str
    dataset: str
    path: str
    sha256: str
    ingested_at: str
    status: Status = "current"
    same_as: str | None = None
    """For a duplicate or a moved file, the version that holds its rows."""
    reason: str | None = None
    """Why it was withdrawn."""
    stored: Stored | None = None

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> "FileVersion":
        return cls(**{**entry, "stored": Stored(**entry["stored"]) if entry["stored"] else None})


def lay_over(
    ledger: Sequence[FileVersion],
    arrivals: Mapping[InboxFile, str],
    present: Collection[str],
    withdrawals: Mapping[str, str | None],
) -> list[FileVersion]:
    """The ledger as it would be with these files, given each with its time of arrival.

    `present` names every path in the inbox, and `withdrawals` gives reasons by file id, or None
    where a withdrawal is undone.
    """
    versions = {version.file_id: version for version in ledger}
    at_path = {version.path: version for version in versions.values()}
    # Where each version's file now lives. A renamed file takes its rows along.
    home = {
        version.same_as or version.file_id: version.path
        for version in ledger
        if version.status != "duplicate"
    }
    for file_id in versions.keys() & withdrawals.keys():
        version, reason = versions[file_id], withdrawals[file_id]
        if reason is not None:
            versions[file_id] = replace(version, status="withdrawn", reason=reason)
        elif version.status == "withdrawn":
            latest = at_path[home[file_id]]
            stands = file_id in (latest.file_id, latest.same_as)
            versions[file_id] = replace(
                version, status="current" if stands else "replaced", reason=None
            )
    changed = sorted(
        (
            file
            for file in arrivals
            if file.path not in at_path or at_path[file.path].sha256 != file.sha256
        ),
        key=lambda file: (arrivals[file], file.path),
    )

    # All old versions go before any new one comes, so that two files can trade contents.
    rewritten = {file.path for file in changed}
    for file_id, version in versions.items():
        if version.status == "current" and home[file_id] in rewritten:
            versions[file_id] = replace(version, status="replaced")

    holder = {(v.dataset, v.sha256): v for v in versions.values() if v.same_as is None}
    times_seen = Counter((version.path, version.sha256) for version in ledger)
    # A rewritten file comes first, or a copy of it could be taken for the copy of an old version.
    decided = {}
    for file in sorted(changed, key=lambda file: file.path not in at_path):
        identity = f"{file.path}\0{file.sha256}\0{times_seen[file.path, file.sha256]}"
        file_id = hashlib.sha256(identity.encode()).hexdigest()[:12]
        version = FileVersion(file_id, file.dataset, file.path, file.sha256, arrivals[file])
        known = holder.get((file.dataset, file.sha256))
        if known is None or (known.status == "replaced" and file.path in at_path):
            holder[file.dataset, file.sha256] = version
            home[file_id] = file.path
        else:
            moved = known.status == "current" and home[known.file_id] not in present
            status: Status = "moved" if moved else "duplicate"
            version = replace(version, status=status, same_as=known.file_id)
            if moved:
                home[known.file_id] = file.path
        decided[file] = version
    return [*versions.values(), *(decided[file] for file in changed)]
