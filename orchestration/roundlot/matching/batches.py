"""Working through a long history in pieces that fit in memory."""

from collections.abc import Callable

import pyarrow as pa
from duckdb import DuckDBPyRelation

MOST_ROWS = 10_000_000


def by_pairs_of_banks(
    rows: DuckDBPyRelation, work: Callable[[DuckDBPyRelation], pa.Table]
) -> pa.Table:
    """The results of `work` on some of the rows at a time, split by `sender` and `receiver`.

    All payments of a loan go between the same two banks, so no batch bears on another.
    """
    [(count,)] = rows.aggregate("count(*)").fetchall()
    if count <= MOST_ROWS:
        return work(rows)
    batches = -(-count // MOST_ROWS)
    batch = f"xor(hash(sender), hash(receiver)) % {batches}"
    return pa.concat_tables(work(rows.filter(f"{batch} = {n}")) for n in range(batches))
