"""Typed columns whose floats are too coarse for what they hold."""

from roundlot.core.datasets import Kind
from roundlot.ingest.job import Job
from roundlot.ingest.staging import Staged

# From here on, a float no longer tells neighbouring cents, or whole numbers, apart.
_LIMITS = {
    (Kind.AMOUNT, "DOUBLE"): 2**46,
    **{(kind, "DOUBLE"): 2**53 for kind in (Kind.TEXT, Kind.BANK)},
    **{(kind, "FLOAT"): 2**24 for kind in (Kind.TEXT, Kind.BANK)},
}


def warn_of_coarse_floats(staged: Staged, job: Job) -> None:
    for field in job.dataset.fields:
        column = staged.columns.get(field.name)
        if not column or not (limit := _LIMITS.get((field.kind, column.type))):
            continue
        [(row,)] = job.query(
            f"select min(source_row) from {staged.sql} "
            f"where isfinite({column.sql}) and abs({column.sql}) >= {limit / 10**column.shift}"
        )
        if row is not None:
            job.warn(
                f"Row {row} gives {field.name} as a float that is too large to be exact, so its "
                "last digits may be wrong. Keep the column as decimals or text."
            )
