"""JSON Lines, and a JSON array of objects: each object is a row, and its keys are the header."""

import json
from collections.abc import Iterator
from typing import Any

from roundlot.ingest import limits
from roundlot.ingest.formats.sheet import UNREADABLE, Exact, Row, Sheet
from roundlot.ingest.formats.text import decode, utf8_chunks
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.job import Job
from roundlot.ingest.refusals import refuse


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise ValueError("a key is given twice")
    return record


_DECODER = json.JSONDecoder(
    parse_float=Exact, parse_int=Exact, parse_constant=str, object_pairs_hook=_without_repeats
)


class JsonRows(Sheet):
    def __init__(self, part: Part, array: bool, job: Job) -> None:
        self.part = part.name
        self._text = None if array else decode(part, job)
        self._array = self._whole(part, job) if array else []
        keys: dict[str, Any] = {}
        for number, record in self._records():
            if not isinstance(record, dict):
                raise refuse("Expected a JSON object for each row.", number, part=self.part)
            keys |= record
            if len(keys) > limits.COLUMNS:
                raise refuse(f"It has more keys than the limit of {limits.COLUMNS:,}.", number)
        self._keys = list(keys)

    def rows(self) -> Iterator[Row]:
        yield 0, self._keys
        for number, record in self._records():
            yield number, [_cell(record.get(key)) for key in self._keys]

    def _whole(self, part: Part, job: Job) -> Any:
        if part.path.stat().st_size > limits.JSON_ARRAY_BYTES:
            raise refuse(
                f"It is past the limit of {limits.JSON_ARRAY_BYTES // limits.MB} MB for a JSON "
                "array. Save it as JSON Lines.",
                part=self.part,
            )
        return self._parse(b"".join(utf8_chunks(part, job)).decode(), None)

    def _records(self) -> Iterator[tuple[int, Any]]:
        yield from enumerate(self._array, 1)
        for number, line in enumerate(self._text.lines() if self._text else (), 1):
            if line.strip():
                yield number, self._parse(line, number)

    def _parse(self, text: str, row: int | None) -> Any:
        try:
            return _DECODER.decode(text)
        except (ValueError, RecursionError) as error:
            fault = "it is nested too deeply" if isinstance(error, RecursionError) else error
            raise refuse(
                f"It is not whole JSON ({getattr(fault, 'msg', fault)}). "
                "Expected one object on each line, or one array of objects.",
                row or getattr(error, "lineno", None),
                part=self.part,
            ) from None


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        # It matters only in a column that is read, and there the mark has it refused.
        return f"{UNREADABLE}a JSON {'array' if isinstance(value, list) else 'object'}"
    return "" if value is None else value if isinstance(value, str) else str(value)
