"""JSON Lines and JSON documents: each object is a row, and its keys are the header.

Where the top of a document is not the rows, they are its innermost objects that have a date. A row
also has the values of the list items that it lies in. An object inside a row gives columns such as
metadata.key, and {"v": 5.01} is just its value. Objects keyed by date, and lists of lists with
their names beside them, are rows too.

Lists at different paths are like a workbook's sheets, which a layout's `sheet` chooses by path, as
in "data.points". A row's number is its line, or its position.
"""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from roundlot.ingest import limits
from roundlot.ingest.formats.json_tree import nested_tables
from roundlot.ingest.formats.sheet import UNREADABLE, Exact, Row, Sheet
from roundlot.ingest.formats.text import decode, opening, utf8_chunks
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


_Records = Callable[[], Iterable[tuple[int, Any]]]


def json_sheets(part: Part, start: str, job: Job, fits: Callable[[Sheet], bool]) -> list[Sheet]:
    """The objects at the top, or those nested deeper unless the top `fits` the dataset."""
    if start.startswith("["):
        document = _whole(part, job)
        flat = JsonRows(lambda: enumerate(document, 1), part.name)
    elif _has_lines(part, job):
        text = decode(part, job)

        def records() -> Iterator[tuple[int, Any]]:
            numbered = enumerate(text.lines(), 1)
            return ((row, _parse(line, row, part)) for row, line in numbered if line.strip())

        return [JsonRows(records, part.name)]
    else:
        document = _whole(part, job)
        flat = JsonRows(lambda: [(1, document)], part.name)
    try:
        tables = {} if fits(flat) else nested_tables(document, job.dataset)
    except RecursionError:
        raise refuse("Its JSON is nested too deeply.", part=part.name) from None
    sheets: list[Sheet] = []
    for path, rows in tables.items():
        where = "/".join(filter(None, (part.name, path))) if len(tables) > 1 else part.name
        sheets.append(JsonRows(partial(enumerate, rows, 1), where))
        if path:
            sheets[-1].title = path
    return sheets or [flat]


class JsonRows(Sheet):
    def __init__(self, records: _Records, part: str | None) -> None:
        self.part, self._records = part, records
        keys: dict[str, Any] = {}
        for number, record in records():
            if not isinstance(record, dict):
                raise refuse("Expected a JSON object for each row.", number, part=part)
            keys |= record
            if len(keys) > limits.COLUMNS:
                raise refuse(f"It has more keys than the limit of {limits.COLUMNS:,}.", number)
        self._keys = list(keys)

    def rows(self) -> Iterator[Row]:
        yield 0, self._keys
        for number, record in self._records():
            yield number, [_cell(record.get(key)) for key in self._keys]


def _has_lines(part: Part, job: Job) -> bool:
    """Whether an object ends with the first line and more follows, as in JSON Lines."""
    start = opening(part, job, limits.LINE_BYTES + 4096)
    return bool(re.match(r"[^\r\n]*\}[ \t]*[\r\n]\s*[^\s,\]}\x1a]", start))


def _whole(part: Part, job: Job) -> Any:
    if part.path.stat().st_size > limits.JSON_ARRAY_BYTES:
        raise refuse(
            f"It is past the limit of {limits.JSON_ARRAY_BYTES // limits.MB} MB for a JSON "
            "array or document. Save it as JSON Lines.",
            part=part.name,
        )
    return _parse(b"".join(utf8_chunks(part, job)).decode().rstrip("\x1a"), None, part)


def _parse(text: str, row: int | None, part: Part) -> Any:
    try:
        return _DECODER.decode(text)
    except (ValueError, RecursionError) as error:
        fault = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise refuse(
            f"It is not whole JSON ({getattr(fault, 'msg', fault)}). "
            "Expected one object on each line, or one document.",
            row or getattr(error, "lineno", None),
            part=part.name,
        ) from None


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        # It matters only in a column that is read, and there the mark has it refused.
        return f"{UNREADABLE}a JSON {'array' if isinstance(value, list) else 'object'}"
    return "" if value is None else value if isinstance(value, str) else str(value)
