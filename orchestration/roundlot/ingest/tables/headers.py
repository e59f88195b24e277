"""Finding the header row, and each of the dataset's columns in it."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from roundlot.core.datasets.trades import REPORT_COLUMNS, TRADES
from roundlot.ingest.formats.sheet import Sheet
from roundlot.ingest.job import Job, listed
from roundlot.ingest.refusals import Refusal, Refused, quoted, refuse
from roundlot.ingest.staging import figure_of
from roundlot.ingest.tables.synonyms import heading, names_of, squeeze

DAY_FROM_TIME = {"value_date": "settled_at", "trade_date": "traded_at"}


@dataclass(frozen=True)
class Header:
    row: int
    cells: list[str]
    places: dict[str, int]
    missing: list[str]
    doubts: dict[str, list[int]]
    """Columns that more than one header could be."""


def find_header(sheet: Sheet, job: Job, wanted: Collection[str], needed: Collection[str]) -> Header:
    """The first row that has all needed columns, or else the one that comes nearest."""
    stated = job.layout.header_row
    if stated == 0:
        width = max((len(cells) for _, cells in sheet.head), default=0)
        return _match(0, [letters(index) for index in range(width)], job, wanted, needed)
    if stated:
        cells = next((cells for row, cells in sheet.rows() if row == stated), [])
        return _match(stated, cells, job, wanted, needed)
    best = None
    for row, cells in sheet.head:
        header = _match(row, cells, job, wanted, needed)
        # A title such as "Bank" can pass for a header of one column, so a fuller one is sought.
        if not header.missing and (len(header.places) > 1 or len(wanted) == 1 or len(cells) > 1):
            return header
        if best is None or _merit(header) > _merit(best):
            best = header
    return best or Header(0, [], {}, list(needed), {})


def _merit(header: Header) -> tuple[bool, int, bool]:
    return not header.missing, len(header.places), sum(map(bool, header.cells)) > 1


def letters(index: int) -> str:
    """A for 0, AA for 26."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def place_of(name: str, cells: list[str]) -> list[int]:
    """Where the column is that a layout names: by its header, or else by its letter."""
    for plain in (str.strip, squeeze):
        if found := [i for i, cell in enumerate(cells) if plain(cell) == plain(name) != ""]:
            return found
    if re.fullmatch("[A-Z]{1,2}", name):
        return [index for index in range(min(len(cells), 702)) if letters(index) == name]
    return []


def _match(
    row: int, cells: list[str], job: Job, wanted: Collection[str], needed: Collection[str]
) -> Header:
    layout = job.layout
    named = {column: name for column, name in layout.columns.items() if column in wanted}
    found = {column: place_of(name, cells) for column, name in named.items() if name}
    names = ["" if cell[:1].isdigit() else heading(cell).name for cell in cells]
    for sureness in range(3):
        for column in wanted:
            if column in found or column in named or (sureness and column in layout.constants):
                continue
            taken = {index for indexes in found.values() for index in indexes}
            known = names_of(job.dataset.name, column)[sureness]
            indexes = [i for i, name in enumerate(names) if name in known and i not in taken]
            # "amount" is the column, and "amount_eur" beside it is a further one.
            bare = [index for index in indexes if squeeze(cells[index]) == names[index]]
            if indexes:
                found[column] = bare or indexes
    places = {column: indexes[0] for column, indexes in found.items() if indexes}
    given = {*places, *layout.constants}
    figure = figure_of(job.dataset)
    if figure and figure not in named and {"bid", "ask"} <= given & set(named):
        places.pop(figure, None)
    if figure in places or "points" in places or not {"bid", "ask"} <= given:
        places = {column: at for column, at in places.items() if column not in ("bid", "ask")}
    else:
        given.add(str(figure))
    given |= {day for day, time in DAY_FROM_TIME.items() if time in given}
    if given & {"points", "price"}:
        given.add("rate")
    if given & {"start_date", "end_date"} and job.dataset.name == "curve_quotes":
        given.add("tenor")
    # A list of meetings whose only dates are headed so.
    if "effective_date" in places and "date" not in given and "effective_date" not in named:
        places["date"] = places.pop("effective_date")
        found["date"] = found["effective_date"]
        given.add("date")
    # A list of trades whose only ids are headed so.
    if "uti" in places and "trade_id" not in given and "uti" not in named:
        places["trade_id"] = places.pop("uti")
        found["trade_id"] = found["uti"]
        given.add("trade_id")
    missing = [column for column in needed if column not in given]
    missing += [column for column in named if not found.get(column, True) and column not in missing]
    doubts = {column: found[column] for column in places if len(found[column]) > 1}
    return Header(row, cells, places, missing, doubts)


def require(header: Header, sheet: Sheet, job: Job) -> None:
    """Refuse a header that lacks a column or leaves one in doubt."""
    if not header.cells and header.row:
        raise refuse("The layout's header_row is empty.", header.row, part=sheet.part)
    if not header.cells:
        raise refuse("It is empty. Expected a header and rows.", part=sheet.part)
    row, seen = header.row or None, listed([quoted(cell) for cell in header.cells if cell.strip()])
    refusals = []
    if header.missing:
        job.doubt_shape()
        first = header.missing[0]
        names = [quoted(job.layout.columns.get(column) or column) for column in header.missing]
        advice = job.advice(
            f'columns = {{ {first} = "ITS HEADER" }} or constants = {{ {first} = "ITS VALUE" }}'
        )
        reason = f"There is no column {' or '.join(names)}, which {job.dataset.name} needs. "
        refusals.append(Refusal(f"{reason}Found {seen}. {advice}", row, part=sheet.part))
    for column, indexes in header.doubts.items():
        rivals = " and ".join(f"{quoted(header.cells[i])} (column {letters(i)})" for i in indexes)
        choices = [{"columns": {column: letters(index)}} for index in indexes]
        setting = f'columns = {{ {column} = "{letters(indexes[0])}" }}, or another,'
        if job.dataset is TRADES and column in REPORT_COLUMNS:
            job.warn(f"{rivals} could each be {column}. The first was read. {job.advice(setting)}")
            continue
        advice = job.advice(setting, *choices * (not header.missing))
        refusals.append(Refusal(f"{rivals} could each be {column}. {advice}", row, part=sheet.part))
    if refusals:
        raise Refused(refusals)
