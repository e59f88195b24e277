"""CSV and its kin.

The separator is a comma, semicolon, tab or bar, or what a sep= line says, and any line ends will
do. The text is UTF-8, UTF-16, UTF-32 with a mark, or Windows-1252. A row's number is its first
line. Reading stays inside DuckDB if every line below the header is a whole row.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from roundlot.core.sqltext import literal
from roundlot.ingest import limits
from roundlot.ingest.formats.sheet import Row, Scan, Sheet
from roundlot.ingest.formats.text import Text
from roundlot.ingest.job import Job, exactly
from roundlot.ingest.refusals import refuse
from roundlot.ingest.staging import STRICT_CSV
from roundlot.ingest.tables.synonyms import is_known

_SEPARATORS = {";": "semicolon", "\t": "tab", "|": "bar", ",": "comma"}
_SEP_LINE = re.compile(r'(?i)"?sep=(.)"?\W*')
_PADDED_QUOTE = re.compile(r'(?<=[^"])" +(?=[,;|\t]|$)')
_WIDEST_SCAN = 500


class Delimited(Sheet):
    separator: str

    def __init__(self, text: Text, part: str | None, job: Job) -> None:
        csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))
        self.text, self.part, self.unended = text, part, text.unended
        lines = list(islice(text.lines(), limits.HEAD_ROWS))
        stated = _SEP_LINE.fullmatch(lines[0]) if lines else None
        self._skip = 1 if stated else 0
        self.separator = job.layout.separator or (stated[1] if stated else _separator(lines))
        # A format that is usually set apart by spaces may come with commas instead.
        if self.separator == " " and 2 * sum(len(line.split()) == 1 for line in lines) > len(lines):
            self.separator = _separator(lines)

    @property
    def separator_name(self) -> str:
        return (_SEPARATORS | {" ": "spaces"}).get(self.separator, self.separator)

    def rows(self) -> Iterator[Row]:
        for number, cells in self._split():
            if len(cells) > limits.COLUMNS:
                raise refuse(
                    f"It has more columns than the limit of {limits.COLUMNS:,}.",
                    row=number,
                    part=self.part,
                )
            yield number, cells

    def _split(self) -> Iterator[Row]:
        lines = islice(self.text.lines(), self._skip, None)
        if self.separator == " ":
            yield from enumerate(map(str.split, lines), self._skip + 1)
            return
        tight = (_PADDED_QUOTE.sub('"', line) if '" ' in line else line for line in lines)
        reader = csv.reader(tight, delimiter=self.separator, skipinitialspace=True, strict=True)
        number = self._skip + 1
        try:
            for cells in reader:
                yield number, cells
                number = self._skip + reader.line_num + 1
        except csv.Error:
            raise refuse(
                "A quote opens here and does not close at the end of a cell. "
                "The file may be cut short.",
                row=number,
                part=self.part,
            ) from None

    def last_rows(self) -> list[list[str]]:
        """The last few lines, split without regard to what came before them."""
        piece = self.text.pieces[-1]
        with piece.path.open("rb") as stream:
            stream.seek(max(0, piece.size - 8192))
            lines = stream.read().decode(errors="replace").split("\n")[1:-1]
        return [next(csv.reader([line], delimiter=self.separator)) for line in lines]

    def scan(self, header_row: int, width: int) -> Scan | None:
        pieces = self.text.pieces
        if self.separator not in _SEPARATORS or width > _WIDEST_SCAN:
            return None
        if header_row >= pieces[0].lines:
            return None
        columns = ", ".join(f"c{index}: 'VARCHAR'" for index in range(width))
        selects, before = [], 0
        for piece in pieces:
            skip = 0 if before else header_row
            # Numbering rows makes a scan serial, so each piece has a scan of its own.
            selects.append(
                f"select ordinality + {before + skip} as source_row, * exclude (ordinality) "
                f"from read_csv({exactly(piece.path)}, columns = {{{columns}}}, skip = {skip}, "
                f"delim = {literal(self.separator)}, {STRICT_CSV}, new_line = '\\n') "
                "with ordinality"
            )
            before += piece.lines
        sql = f"({' union all '.join(selects)})"
        spread = tuple(f"({select})" for select in selects[:: len(selects) // 6 + 1])
        return Scan(sql, ["VARCHAR"] * width, before - header_row, False, spread)


def _separator(lines: list[str]) -> str:
    """The mark that brings out the most known headers, else the most rows of one width."""

    def merit(mark: str) -> tuple[int, int]:
        try:
            rows = [
                next(csv.reader([line[:20_000]], delimiter=mark, skipinitialspace=True))
                for line in lines
            ]
        except csv.Error:
            return 0, 0
        rows = [cells for cells in rows if len(cells) > 1]
        known = max((sum(map(is_known, cells[:50])) for cells in rows[:40]), default=0)
        return known, max(Counter(map(len, rows)).values(), default=0)

    present = [mark for mark in _SEPARATORS if any(mark in line for line in lines)]
    return max(present, key=merit) if len(present) > 1 else (present or [","])[0]
