"""A trade that one file revises several times, or repeats."""

from pathlib import Path

from roundlot.core.datasets.trades import REPORT_COLUMNS
from roundlot.core.sqltext import identifier
from roundlot.ingest.job import Job, exactly
from roundlot.ingest.staging import rewrite


def keep_last_revisions(path: Path, job: Job) -> None:
    """Two amendments with no time between them are no contradiction: the one further down holds."""
    # An amendment and a correction are alike, and a whole report may be on one line.
    key = ", ".join(identifier(name) for name in job.dataset.key if name != "status")
    direction = "asc" if job.layout.duplicates == "first" else "desc"
    table = f"read_parquet({exactly(path)}, file_row_number = true)"
    earlier = (
        f"select file_row_number from {table} where status in ('AMND', 'CORR', 'CANC') "
        f"qualify row_number() over (partition by {key}, status = 'CANC' "
        f"order by (source_part, source_row, file_row_number) {direction}) > 1"
    )
    job.skip("giving way to another revision of the trade", _drop(earlier, table, path, job))


def keep_first_repeats(path: Path, job: Job) -> None:
    """In a list without reporters, rows with one id, the same banks and the same terms are one."""
    dataset, table = job.dataset, f"read_parquet({exactly(path)}, file_row_number = true)"
    deal = [name for name in dataset.columns if name in dataset.key or name not in REPORT_COLUMNS]
    later = (
        f"select file_row_number from {table} where reporter is null "
        f"qualify row_number() over (partition by {', '.join(map(identifier, deal))} "
        "order by source_part, source_row, file_row_number) > 1"
    )
    if count := _drop(later, table, path, job):
        job.skip("repeating another row", count)
        job.warn(f"Rows that repeat another's id, banks and terms count once: {count:,}.")


def _drop(rows: str, table: str, path: Path, job: Job) -> int:
    [(count,)] = job.query(f"select count(*) from ({rows})")
    if count:
        kept = f"from {table} where file_row_number not in ({rows})"
        rewrite(path, f"select * exclude (file_row_number) {kept}", job)
    return int(count)
