"""What the last run read, found and published."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from roundlot.core.checks import CheckOutcome
from roundlot.pipeline.revision_summary import describe_revisions
from roundlot.settings import parse_settings
from roundlot.store.folder import Folder
from roundlot.store.published import open_published
from roundlot.store.records import ledger_after, read_records

_INPUT = """
select dataset, count(*), sum(rows) from audit.files where status = 'current'
group by dataset order by sum(rows) desc, dataset
"""
_LOANS = "select kind, count(*) from marts.loans group by kind order by count(*) desc, kind"
_FIXINGS = """
select benchmark, count(*), max(date) from marts.fixings group by benchmark order by benchmark
"""
_HELD_REVISIONS = """
select benchmark, count(*) from audit.held_revisions group by benchmark order by benchmark
"""


class Input(NamedTuple):
    files: int
    rows: int


class Fixings(NamedTuple):
    number: int
    last_date: date


@dataclass(frozen=True, repr=False)
class RunSummary:
    """What a run left in the warehouse. Printed, it is what `roundlot run` says at its end."""

    published: bool
    """False if nothing was new. The rest then describes the last run that published."""
    run_id: str
    simulated: bool
    new_files: int
    inputs: dict[str, Input]
    """By dataset."""
    loans: dict[str, int]
    """By kind."""
    fixings: dict[str, Fixings]
    """By benchmark."""
    revisions: list[str]
    """In words. `audit.revisions` has each one."""
    held_datasets: list[str]
    held_revisions: dict[str, int]
    """By benchmark, the final fixings that today's data would change."""
    checks_passed: int
    warnings: list[CheckOutcome]
    warehouse: Path
    report: Path | None

    def __repr__(self) -> str:
        if not self.published:
            return f"Nothing is new, and {self.warehouse} is up to date."
        lines = [
            f"{title if place == 0 else '':<11}{line}"
            for title, entries in self._sections().items()
            for place, line in enumerate(entries or ["none"])
        ]
        return "\n".join(["All of this data is simulated."] * self.simulated + lines)

    def _sections(self) -> dict[str, list[str]]:
        held = [
            f"{name}: all of it, {'as last published' if name in self.inputs else 'so it is empty'}"
            for name in self.held_datasets
        ]
        held += [
            f"{name}: {_count(count, 'final fixing')} that would change; see audit.held_revisions"
            for name, count in self.held_revisions.items()
        ]
        return {
            "Read": [_count(self.new_files, "new file")],
            "Files": [
                f"{dataset}: {_count(rows, 'row')} from {_count(files, 'file')}"
                for dataset, (files, rows) in self.inputs.items()
            ],
            "Loans": [f"{kind}: {count:,}" for kind, count in self.loans.items()],
            "Fixings": [f"{name}: {n:,}, up to {last}" for name, (n, last) in self.fixings.items()],
            "Revised": self.revisions,
            **({"Held back": held} if held else {}),
            "Checks": [f"{self.checks_passed} passed, {_count(len(self.warnings), 'warning')}"],
            "Published": [str(path) for path in (self.warehouse, self.report) if path],
        }


def last_run(folder: Folder, published: bool = True) -> RunSummary:
    with open_published(folder) as connection:

        def rows(query: str) -> list[Any]:
            return connection.execute(query).fetchall()

        [(number,)] = rows("select max(run_number) from audit.runs")
        *earlier, run = read_records(folder)[:number]
        known = {file.file_id for file in ledger_after(earlier)}
        return RunSummary(
            published=published,
            run_id=run.run_id,
            simulated=parse_settings(run.settings).market.simulated,
            new_files=sum(file.file_id not in known for file in run.files),
            inputs={dataset: Input(*counts) for dataset, *counts in rows(_INPUT)},
            loans=dict(rows(_LOANS)),
            fixings={name: Fixings(*rest) for name, *rest in rows(_FIXINGS)},
            revisions=list(describe_revisions(connection, run)),
            held_datasets=list(run.held),
            held_revisions=dict(rows(_HELD_REVISIONS)),
            checks_passed=sum(check.passed for check in run.checks),
            warnings=[c for c in run.checks if not c.passed and c.severity == "warning"],
            warehouse=folder.published,
            report=folder.report if folder.report.exists() else None,
        )


def summarise(folder: Folder, published: bool = True) -> str:
    return str(last_run(folder, published))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
