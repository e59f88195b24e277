"""The columns that a table of trades shares with a report.

A back office's list may use their headers for something else, so none of them refuses a table.
"""

from dataclasses import replace
from pathlib import Path

from roundlot.core.datasets.trades import REPORT_COLUMNS
from roundlot.ingest.job import Job
from roundlot.ingest.parsing import write_rows
from roundlot.ingest.refusals import Refused, quoted
from roundlot.ingest.staging import Staged


def write_trades(staged: Staged, job: Job, path: Path, file_id: str) -> None:
    """Leave out each such column that cannot be read, unless the layout asks for it."""
    earlier = job.findings.copy()
    try:
        write_rows(staged, job, path, file_id)
    except Refused as refused:
        faults = {fault.column: fault for fault in reversed(refused.refusals)}
        asked = {*job.layout.columns, *job.layout.constants}
        unfit = {
            name: faults[column.header]
            for name, column in staged.columns.items()
            if name in REPORT_COLUMNS and name not in asked and column.header in faults
        }
        if not unfit:
            raise
        job.findings.restore(earlier)
        for name, fault in unfit.items():
            found = f"{quoted(fault.value)} in row {fault.row} " if fault.value else ""
            header = quoted(staged.columns[name].header)
            job.warn(f"The column {header} was not read as {name}: {found}{fault.reason}")
        rest = {name: column for name, column in staged.columns.items() if name not in unfit}
        write_trades(replace(staged, columns=rest), job, path, file_id)
