"""Spreadsheets: .xlsx, .xls and .ods.

Every visible sheet that has the dataset's header is read. A cell shown as 2.25% is 2.25, and one
shown as 007 is 007. A row's number is its row in the sheet.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from roundlot.ingest.formats.cell_formats import PERCENT, Cells, formatted_cells
from roundlot.ingest.formats.sheet import Exact, Row, Sheet
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.refusals import Refused, refuse


def worksheets(part: Part) -> list[Sheet]:
    with _refusing_damage(part), part.path.open("rb") as stream:
        looks = formatted_cells(part)
        book = CalamineWorkbook.from_filelike(stream)
    return [
        _Worksheet(book, about, part, looks.get(index, {}))
        for index, about in enumerate(book.sheets_metadata)
        if about.typ == SheetTypeEnum.WorkSheet
    ]


class _Worksheet(Sheet):
    def __init__(self, book: CalamineWorkbook, about: Any, part: Part, looks: Cells) -> None:
        self._book, self._source, self._looks = book, part, looks
        self.title = about.name
        self.part = f"{part.name}/{about.name}" if part.name else about.name
        self.hidden = about.visible != SheetVisibleEnum.Visible

    @cached_property
    def _values(self) -> list[list[Any]]:
        with _refusing_damage(self._source):
            return self._book.get_sheet_by_name(str(self.title)).to_python(skip_empty_area=False)

    def rows(self) -> Iterator[Row]:
        for row, values in enumerate(self._values):
            cells = [value if type(value) is str else _text(value) for value in values]
            for column, cell in enumerate(cells if self._looks else ()):
                look = self._looks.get((row, column)) if type(cell) is Exact else None
                if look == PERCENT:
                    cells[column] = Exact(f"{Decimal(cell).scaleb(2):f}%")
                elif look and cell.isdigit():
                    cells[column] = Exact(cell.zfill(look))
            yield row + 1, cells


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | float):
        if value % 1 == 0:
            return Exact(int(value))
        # A spreadsheet shows 15 digits and the rest is noise, unless the cents lie beyond them.
        return Exact(f"{value:.15g}" if abs(value) < 1e13 else repr(value))
    if isinstance(value, datetime):
        return (value + timedelta(microseconds=500)).isoformat(" ", "milliseconds")
    return value.isoformat() if isinstance(value, date | time) else str(value)


@contextmanager
def _refusing_damage(part: Part) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise refuse("It is locked with a password. Save it without.", part=part.name) from None
    except (Refused, KeyboardInterrupt, SystemExit):
        raise
    # A panic in the Rust library is no Exception.
    except BaseException as error:
        raise refuse(
            f"It is cut short, damaged or no workbook ({error}). Save it again.", part=part.name
        ) from None
