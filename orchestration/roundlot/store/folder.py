"""Where things are in a warehouse folder."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Folder:
    root: Path

    @classmethod
    def locate(cls, given: str | os.PathLike[str] | None = None) -> Folder:
        """The folder given, else `$ROUNDLOT_DIR`, else the current one."""
        return cls(Path(given or os.environ.get("ROUNDLOT_DIR") or ".").expanduser().resolve())

    def create(self) -> None:
        """Make the folder, private to its owner unless it holds other things already."""
        self.root.mkdir(parents=True, exist_ok=True)
        if not any(self.root.iterdir()):
            with suppress(PermissionError):
                self.root.chmod(0o700)

    def hide_from_git(self) -> None:
        """The data is confidential. The settings, checks and models may well be committed."""
        path = self.root / ".gitignore"
        had = path.read_bytes() if path.exists() else b""
        private = ("/inbox/", "/store/", "/report/", "/warehouse.duckdb*")
        missing = "".join(f"{each}\n" for each in private if each.encode() not in had.splitlines())
        if missing:
            with path.open("a", encoding="utf-8") as file:
                file.write("\n" * bool(had) + missing)

    @property
    def settings(self) -> Path:
        return self.root / "roundlot.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def expectations(self) -> Path:
        return self.root / "expectations"

    @property
    def models(self) -> Path:
        return self.root / "models"

    @property
    def published(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def report(self) -> Path:
        return self.root / "report" / "index.html"

    @property
    def store(self) -> Path:
        return self.root / "store"

    @property
    def format(self) -> Path:
        return self.store / "format.json"

    @property
    def archive(self) -> Path:
        """Every accepted file, byte for byte, named by its SHA-256."""
        return self.store / "archive"

    @property
    def parquet(self) -> Path:
        return self.store / "parquet"

    @property
    def unpublished(self) -> Path:
        """The files that have been read and wait for a run to publish them."""
        return self.store / "unpublished.json"

    @property
    def withdrawals(self) -> Path:
        """Reasons by file id."""
        return self.store / "withdrawals.json"

    @property
    def late_holds(self) -> Path:
        """The datasets that a failed check on a model has blamed."""
        return self.work / "late_holds.json"

    @property
    def restatements(self) -> Path:
        """Every restatement that was asked for, whether or not a run has made it."""
        return self.store / "restatements.json"

    @property
    def replay(self) -> Path:
        """Marks a scratch folder, whose next run repeats its last one without asking the clock."""
        return self.store / "replay"

    @property
    def runs(self) -> Path:
        return self.store / "runs"

    @property
    def candidate(self) -> Path:
        """The next warehouse.duckdb, whole, in the moment before it is published."""
        return self.runs / "announced.duckdb"

    @property
    def work(self) -> Path:
        """Holds nothing that cannot be rebuilt from the archive and the settings."""
        return self.store / "work"

    @property
    def database(self) -> Path:
        return self.work / "build.duckdb"

    @property
    def dbt(self) -> Path:
        return self.store / "dbt"

    @property
    def dagster_home(self) -> Path:
        return self.store / "dagster"
