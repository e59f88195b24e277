"""Parquet, whose columns keep their types.

Typed columns stay typed, and text columns are parsed. A row's number is its position, from 1.
"""

from collections.abc import Iterator
from functools import cached_property

from roundlot.core.sqltext import identifier
from roundlot.ingest import limits
from roundlot.ingest.formats.sheet import Exact, Row, Scan, Sheet
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job, exactly
from roundlot.ingest.refusals import refuse
from roundlot.ingest.staging import is_numeric


class Parquet(Sheet):
    def __init__(self, part: Part, job: Job) -> None:
        self.part, self._job, self._file = part.name, job, exactly(part.path)
        described = job.query(f"describe from read_parquet({self._file})")
        if len(described) > limits.COLUMNS:
            raise refuse(f"It has more columns than the limit of {limits.COLUMNS:,}.")
        self._names = [column[0] for column in described]
        self._types = [column[1] for column in described]
        [(self._rows,)] = job.query(f"select count(*) from read_parquet({self._file})")

    @cached_property
    def head(self) -> list[Row]:
        return [(0, self._names)]

    def rows(self) -> Iterator[Row]:
        yield 0, self._names
        kinds = [Exact if is_numeric(kind) else str for kind in self._types]
        with self._job.connection.cursor() as cursor:
            cursor.execute("set TimeZone = 'UTC'")
            cursor.execute(f"select columns(*)::varchar from read_parquet({self._file})")
            for number, values in enumerate(iter(cursor.fetchone, None), 1):
                cells = zip(kinds, values, strict=True)
                yield number, [kind(value) if value else "" for kind, value in cells]

    def scan(self, header_row: int, width: int) -> Scan:
        columns = ", ".join(f"{identifier(name)} as c{i}" for i, name in enumerate(self._names))
        if "file_row_number" in map(str.lower, self._names):
            number = "row_number() over ()"
        else:
            number = "file_row_number + 1"
        sql = f"(select {number} as source_row, {columns} from read_parquet({self._file}))"
        return Scan(sql, self._types, self._rows, certain=True)
