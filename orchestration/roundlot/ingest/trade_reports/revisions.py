"""A trade that one file revises several times."""

from pathlib import Path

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
    [(count,)] = job.query(f"select count(*) from ({earlier})")
    if count:
        job.skip("giving way to another revision of the trade", count)
        kept = f"from {table} where file_row_number not in ({earlier})"
        rewrite(path, f"select * exclude (file_row_number) {kept}", job)
