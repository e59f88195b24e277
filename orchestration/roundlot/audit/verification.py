"""The two verdicts on a run: whether it stands as written, and whether today's code repeats it.

As written: each record in store/runs matches its own hash and the hash in the next record, and the
last matches the hash in warehouse.duckdb. Every archive and Parquet file matches the hash in its
record. If the run is the published one, warehouse.duckdb holds exactly its tables, columns, rows,
view and macro, also in a folder that has been moved.

Rebuilt the same: the run is built in a scratch folder in the store, from the archived files and
its own settings, suites and models, with the fixings and datasets that it held.
"""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from roundlot.audit import integrity
from roundlot.audit.comparison import differing_rows
from roundlot.audit.replay import Rebuild, choose_run, replayed
from roundlot.core.errors import RoundlotError
from roundlot.core.project import code_fingerprint
from roundlot.core.sqltext import literal, qualified
from roundlot.pipeline.drafting import PAYMENTS
from roundlot.pipeline.finality.tables import HELD_REVISIONS
from roundlot.store import digests, records
from roundlot.store.folder import Folder
from roundlot.store.lock import locked
from roundlot.store.published import attach_published, published_head
from roundlot.store.records import RunRecord
from roundlot.store.run_files import altered_files

# These describe the code, so other code cannot rebuild them.
_OF_THE_CODE = ("audit.models", "audit.column_lineage", "audit.row_lineage")


@dataclass
class Verdict:
    run: RunRecord
    records: int
    files: int = 0
    tables: int = 0
    """How many were compared with their rebuild."""
    row_by_row: bool = False
    """Whether warehouse.duckdb is this run's."""
    faults: list[str] = field(default_factory=list)
    """What is not as it was written. Today's code has no part in these."""
    differences: dict[str, list[str]] = field(default_factory=dict)
    """What today's code gives otherwise, by table."""
    not_rebuilt: str | None = None

    @property
    def same_code(self) -> bool:
        return self.run.code == code_fingerprint()

    @property
    def described_differences(self) -> list[str]:
        return ["\n  ".join([f"{name} differs:", *how]) for name, how in self.differences.items()]

    @property
    def problems(self) -> list[str]:
        """Other code may differ, as it may hold corrections. The run's own code may not."""
        differences = self.described_differences if self.same_code else []
        return [*self.faults, *differences, *filter(None, [self.not_rebuilt])]


def verify(folder: Folder, run_id: str | None, rebuild: Rebuild) -> Verdict:
    """Check the store and the warehouse, have `rebuild` run a scratch folder, and compare."""
    with ExitStack() as stack:
        connection = stack.enter_context(duckdb.connect())
        with ExitStack() as moment:
            # An auditor may have the right to read alone, and then cannot start a run either.
            with suppress(PermissionError):
                moment.enter_context(locked(folder))
                records.settle(folder)
            history = records.read_records(folder)
            records.confirm_head(folder, history)
            run = choose_run(history, run_id)
            head = published_head(folder)
            verdict = Verdict(run, len(history), row_by_row=head == (run.number, run.sha256))
            if verdict.row_by_row or (run is history[-1] and head is None):
                attach_published(connection, folder, "published")
            if head != (history[-1].number, history[-1].sha256) and run is history[-1]:
                verdict.faults.append(
                    "warehouse.duckdb is not the one that the last run published: "
                    "its audit.runs does not end with that run."
                )

        verdict.faults += altered_files(folder, history)
        for fault in integrity.stored_files(folder, history):
            verdict.files += 1
            verdict.faults += [fault] if fault else []
        if verdict.faults:
            return verdict

        spill = stack.enter_context(TemporaryDirectory(prefix="roundlot-verify-"))
        connection.execute(f"set temp_directory = {literal(spill)}; set memory_limit = '2GB'")
        so_far = history[: run.number]
        integrity.write_recorded(connection, folder, so_far, Path(spill))
        if verdict.row_by_row:
            verdict.faults += integrity.faults_of_warehouse(connection, folder, so_far)
        try:
            scratch = stack.enter_context(replayed(folder, so_far, rebuild))
        except RoundlotError as error:
            verdict.not_rebuilt = str(error)
            return verdict
        attach_published(connection, scratch, "rebuilt")
        _compare(connection, verdict)
        connection.close()
    return verdict


def _compare(connection: duckdb.DuckDBPyConnection, verdict: Verdict) -> None:
    rebuilt = integrity.relations(connection, "rebuilt")
    names = {*verdict.run.tables, HELD_REVISIONS.name, *([PAYMENTS] if verdict.row_by_row else [])}
    for name in sorted(names - set(() if verdict.same_code else _OF_THE_CODE)):
        verdict.tables += 1
        try:
            gone = ["it is missing from the rebuild"]
            found = list(_differences(connection, verdict, name)) if name in rebuilt else gone
        except duckdb.Error as error:
            found = [f"it cannot be compared: {str(error).splitlines()[0]}"]
        if found:
            verdict.differences[name] = found


def _differences(
    connection: duckdb.DuckDBPyConnection, verdict: Verdict, name: str
) -> Iterator[str]:
    rows = f"rebuilt.{qualified(name)}"
    if name == HELD_REVISIONS.name:
        yield from differing_rows(connection, name, rows)
    elif verdict.row_by_row:
        own = "published_payments" if name == PAYMENTS else f"published.{qualified(name)}"
        yield from differing_rows(connection, own, rows)
    if recorded := verdict.run.tables.get(name):
        found = digests.digest(connection, rows, like=recorded)
        if difference := digests.difference(recorded, found):
            yield f"against the run's record: {difference}"
