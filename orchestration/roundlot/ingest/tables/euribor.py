"""EMMI's monthly workbooks of Euribor submissions: a sheet a day, a row a bank, a column a tenor.

The date stands in the sheet's name (`0104`, `104`, `01 04`) and mostly in A1, and neither is always
right. The month and year stand in the file's name, or failing that in most of the A1 cells.

A sheet's day is the one in its name or, if that is not in the file's month, the one in A1. Sheets
that are blank or marked as a holiday, and rows with no bank, are skipped with a warning.
"""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import PurePath

from roundlot.core.tenors import parse_tenor
from roundlot.ingest.formats.sheet import Row, Sheet, cell_at, is_blank
from roundlot.ingest.job import Job
from roundlot.ingest.refusals import quoted, refuse
from roundlot.ingest.staging import Staged
from roundlot.ingest.tables.body import looks_like_figure
from roundlot.ingest.tables.figures import Figure, Meaning, stage_figures
from roundlot.ingest.values.days import MONTHS, readings

_HOLIDAY = re.compile(r"(?i)t|.*\b(holiday|closed)\b.*")
_SUMMARY = re.compile(r"(?i)(euribor|fixing|average|mean|median|min|max)(\s+(rate|fixing))?")


def is_panel_workbook(sheets: list[Sheet]) -> bool:
    return any(_named_day(sheet) and _tenor_row(sheet) for sheet in sheets)


def stage_panel(sheets: list[Sheet], member: str | None, job: Job) -> Staged:
    job.assume("layout", "EMMI's Euribor panel workbook")
    year, month = _month(sheets, PurePath(member or job.name).name)
    job.assume("month", f"{year}-{month:02}")
    figures = (figure for sheet in sheets for figure in _figures(sheet, year, month, job))
    return stage_figures(figures, job)


def _tenor(cell: str) -> str | None:
    try:
        return parse_tenor(cell)
    except ValueError:
        return None


def _tenor_row(sheet: Sheet) -> Row | None:
    return next((row for row in sheet.head[:10] if sum(map(bool, map(_tenor, row[1]))) >= 3), None)


def _named_day(sheet: Sheet) -> tuple[int, int] | None:
    """The day and month in a sheet's name."""
    title = (sheet.title or "").strip()
    found = re.fullmatch(r"(\d{1,2})[ ._-]*(\d\d)|(\d\d?)[ ._-]+(\d)", title)
    if found:
        return int(found[1] or found[3]), int(found[2] or found[4])
    full = readings(title)
    day = full.get("any") or full.get("dmy")
    return (day.day, day.month) if day else None


def _corner_days(sheet: Sheet, year: int) -> list[date]:
    """What A1 can mean. Excel has swapped day and month in some of these cells."""
    text = sheet.head[0][1][0].strip().split(" 00:")[0] if sheet.head else ""
    days = list((readings(text) or readings(f"{text} {year}")).values())
    return days + [day.replace(month=day.day, day=day.month) for day in days if day.day <= 12]


def _month(sheets: list[Sheet], file_name: str) -> tuple[int, int]:
    named = Counter(day[1] for sheet in sheets if (day := _named_day(sheet)))
    month = named.most_common(1)[0][0]
    stated = [MONTHS[word] for word in re.findall("[a-z]+", file_name.lower()) if word in MONTHS]
    if stated and month not in stated:
        raise refuse(
            f"Its name says month {stated[0]}, but its sheets are named for month {month}."
        )
    in_name = re.search(r"(?<!\d)(199\d|20\d\d)(?:[01]\d)?(?!\d)", file_name)
    corners = (sheet.head[0][1][0].strip().split(" 00:")[0] for sheet in sheets if sheet.head)
    in_cells = Counter(
        year for text in corners for year in {day.year for day in readings(text).values()}
    )
    if in_name and (stated or not in_cells):
        return int(in_name[1]), month
    if not in_cells:
        raise refuse(
            "Neither its sheets nor its name give the year. "
            "Give it back a name such as hist_panel_EURIBOR_Sep_2008.xls."
        )
    return in_cells.most_common(1)[0][0], month


def _day(sheet: Sheet, year: int, month: int, job: Job) -> date:
    corner = [day for day in _corner_days(sheet, year) if (day.year, day.month) == (year, month)]
    named = _named_day(sheet)
    valid = readings(f"{year}-{month}-{named[0]}") if named and named[1] == month else {}
    if not valid and not corner:
        raise refuse(f"Neither its name nor A1 is a day of {year}-{month:02}.", part=sheet.part)
    day = valid.get("any") or corner[0]
    text = sheet.head[0][1][0]
    if not valid or (_corner_days(sheet, year) and day not in corner):
        job.warn(f"Its name and A1, {quoted(text)}, differ. It was read as {day}.", sheet.part)
    return day


def _is_marked_holiday(sheet: Sheet) -> bool:
    """A plain "holiday" among the quotes may be one bank's own."""
    cells = (cell for _, row in sheet.head for cell in row)
    in_corner = _HOLIDAY.fullmatch(sheet.head[0][1][0].strip())
    return bool(in_corner) or any(re.search(r"(?i)target\s+holiday", cell) for cell in cells)


def _figures(sheet: Sheet, year: int, month: int, job: Job) -> Iterator[Figure]:
    header = _tenor_row(sheet)
    rows = [
        (row, cells)
        for row, cells in sheet.rows()
        if row > (header[0] if header else 0) and not is_blank(cells)
    ]
    figures = [cell for _, cells in rows for cell in cells[1:] if looks_like_figure(cell)]
    if not figures:
        if sheet.head or _named_day(sheet):
            job.warn("It holds no quotes, as on a holiday, and was skipped.", sheet.part)
        return
    if _is_marked_holiday(sheet):
        job.warn("It is marked as a holiday, and its quotes were skipped.", sheet.part)
        return
    if not header:
        if _named_day(sheet):
            raise refuse("Expected a row of tenors above the quotes.", part=sheet.part)
        job.warn("It is not a day's quotes, and was skipped.", sheet.part)
        return
    day = _day(sheet, year, month, job).isoformat()
    benchmark = job.layout.constants.get("benchmark", "EURIBOR")
    tenors = {}
    for place, title in enumerate(header[1]):
        if place and _tenor(title):
            tenors[place] = Meaning(title, {"benchmark": benchmark, "tenor": title}, "rate")
        elif place and any(looks_like_figure(cell_at(cells, place)) for _, cells in rows):
            job.warn(f"The column {quoted(title)} is no tenor, and was skipped.", sheet.part)
    for row, cells in rows:
        bank = cells[0].strip()
        if not bank or _SUMMARY.fullmatch(bank):
            job.skip("with no bank")
            job.warn(f"Row {row} names no bank, and was skipped.", sheet.part)
            continue
        for place, meaning in tenors.items():
            quote = cell_at(cells, place)
            quote = "" if _HOLIDAY.fullmatch(quote.strip()) else quote
            yield Figure(row, sheet.part, meaning, {"date": day, "bank": bank}, quote)
