"""Which cells of a workbook are shown as percentages, or with leading zeros.

A cell that shows 2.25% stores 0.0225, one that shows 007 stores 7, and python-calamine gives only
what is stored. The same look at the file measures each sheet, which that library would otherwise
lay out in memory at any size.
"""

import re
import struct
import zipfile
from collections.abc import Iterator
from typing import IO

from lxml import etree

from roundlot.ingest import limits
from roundlot.ingest.formats.unpacking import Part
from roundlot.ingest.refusals import refuse

PERCENT = -1
Cells = dict[tuple[int, int], int]
"""By row and column from 0: PERCENT, or the number of digits that zeros fill a number out to."""

_BUILT_IN = {9: PERCENT, 10: PERCENT}
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*[^/>])>")
_PLACE = re.compile(rb'\br="([A-Z]+)(\d+)"')
_FILLED_COLUMN = re.compile(rb' r="([A-Z]+)\d+"[^>/]*>')
_FILLED_ROW = re.compile(rb' r="[A-Z]+(\d+)"[^>/]*>')
_STYLE = re.compile(rb'\bs="(\d+)"')


def formatted_cells(part: Part) -> dict[int, Cells]:
    """Such cells of each sheet, by its place in the workbook."""
    with part.path.open("rb") as stream:
        zipped = stream.read(2) == b"PK"
    if not zipped:
        return _in_xls(part.path.read_bytes())
    with zipfile.ZipFile(part.path) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise refuse("It is a binary workbook (.xlsb). Save it as .xlsx.", part=part.name)
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as content:
                return _in_ods(content)
        return _in_xlsx(archive)


def column_index(letters: str) -> int:
    """0 for A, 26 for AA."""
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _look(code: str) -> int:
    """As in `Cells`, or 0 for a format that changes no meaning."""
    if re.fullmatch("0{2,20}", code):
        return len(code)
    # A quoted or escaped sign is only a label, and does not multiply by 100.
    return PERCENT if "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code) else 0


def _check_extent(rows: int, columns: int) -> None:
    if rows * columns > limits.SHEET_CELLS or columns > limits.COLUMNS:
        raise refuse(
            f"A sheet spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{limits.SHEET_CELLS:,} cells. Delete stray cells far from the table, or save as CSV."
        )


def _attribute(element: etree._Element, name: str, default: str = "") -> str:
    return next((v for k, v in element.items() if k.rpartition("}")[2] == name), default)


def _in_xlsx(archive: zipfile.ZipFile) -> dict[int, Cells]:
    def parse(name: str) -> etree._Element:
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        return etree.fromstring(archive.read(name), parser)

    styles = {}
    if "xl/styles.xml" in archive.namelist():
        root = parse("xl/styles.xml")
        formats = _BUILT_IN | {
            int(own.get("numFmtId")): look
            for own in root.iterfind("{*}numFmts/{*}numFmt")
            if (look := _look(own.get("formatCode", "")))
        }
        used = (int(style.get("numFmtId", 0)) for style in root.iterfind("{*}cellXfs/{*}xf"))
        styles = {index: formats[code] for index, code in enumerate(used) if code in formats}
    targets = {link.get("Id"): link.get("Target") for link in parse("xl/_rels/workbook.xml.rels")}
    found: dict[int, Cells] = {}
    for index, sheet in enumerate(parse("xl/workbook.xml").iterfind("{*}sheets/{*}sheet")):
        if not (target := targets.get(_attribute(sheet, "id"))):
            continue
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        columns = [column_index(letters.decode()) for letters in set(_FILLED_COLUMN.findall(xml))]
        width = max(columns, default=0) + 1
        if width * 2**20 > limits.SHEET_CELLS:
            _check_extent(max(map(int, set(_FILLED_ROW.findall(xml)))), width)
        for cell in _CELL.finditer(xml) if styles else ():
            style = _STYLE.search(cell[1])
            if look := styles.get(int(style[1] if style else 0), 0):
                if not (place := _PLACE.search(cell[1])):
                    raise refuse("Its formatted cells have no addresses. Save it again.")
                at = int(place[2]) - 1, column_index(place[1].decode())
                found.setdefault(index, {})[at] = look
    return found


def _in_ods(content: IO[bytes]) -> dict[int, Cells]:
    found: dict[int, Cells] = {}
    sheet = row = width = 0
    tags = ("{*}table", "{*}table-row")
    for _, element in etree.iterparse(content, tag=tags, resolve_entities=False, no_network=True):
        if element.tag.endswith("}table"):
            sheet, row, width = sheet + 1, 0, 0
            continue
        rows, column = int(_attribute(element, "number-rows-repeated", "1")), 0
        for cell in element:
            columns = int(_attribute(cell, "number-columns-repeated", "1"))
            if kind := _attribute(cell, "value-type"):
                width = max(width, column + columns)
                _check_extent(row + rows, width)
            shown = cell.findtext("{*}p", "") if kind == "float" else ""
            padded = len(shown) if re.fullmatch(r"0\d{1,19}", shown) else 0
            if look := PERCENT if kind == "percentage" else padded:
                found.setdefault(sheet, {}).update(
                    ((row + down, column + right), look)
                    for down in range(rows)
                    for right in range(columns)
                )
            column += columns
        row += rows
        element.clear()
    return found


_BOF, _BOUNDSHEET, _FORMAT, _XF, _MULRK = 0x809, 0x85, 0x41E, 0xE0, 0xBD
_DIMENSIONS = 0x200
_NUMBER_RECORDS = (0x203, 0x27E, 0x06)
_TEXT_RECORDS = (0xFD, 0x204, 0x205)


def _in_xls(content: bytes) -> dict[int, Cells]:
    stream = _workbook_stream(content)
    formats = dict(_BUILT_IN)
    styles: list[int] = []
    starts: list[int] = []
    found: dict[int, Cells] = {}
    at, sheet, biff8 = 0, -1, stream[4:6] == b"\x00\x06"
    row = column = rows = columns = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        body = stream[at + 4 : at + 4 + size]
        if kind in (*_NUMBER_RECORDS, *_TEXT_RECORDS, _MULRK):
            row, column = struct.unpack_from("<HH", body)
            rows, columns = max(rows, row + 1), max(columns, column + 1)
            _check_extent(rows, columns)
        if kind == _BOF and at in starts:
            sheet, rows, columns = starts.index(at), 0, 0
        elif kind == _DIMENSIONS and size == 14:
            _check_extent(*struct.unpack_from("<4xI2xH", body))
        elif kind == _BOUNDSHEET:
            starts.append(int.from_bytes(body[:4], "little"))
        elif kind == _FORMAT:
            wide = biff8 and body[4] & 1
            code = body[5 if biff8 else 3 :].decode("utf-16-le" if wide else "latin-1", "replace")
            if look := _look(code):
                formats[int.from_bytes(body[:2], "little")] = look
        elif kind == _XF:
            styles.append(int.from_bytes(body[2:4], "little"))
        elif kind in _NUMBER_RECORDS or kind == _MULRK:
            for step in range((size - 6) // 6 if kind == _MULRK else 1):
                [style] = struct.unpack_from("<H", body, 4 + 6 * step)
                if style < len(styles) and styles[style] in formats:
                    found.setdefault(sheet, {})[row, column + step] = formats[styles[style]]
        at += 4 + size
    return found


def _workbook_stream(content: bytes) -> bytes:
    """The stream of cell records in an OLE compound file."""
    size = 1 << content[30]
    directory, _, cutoff, small_table, _, more_tables, _ = struct.unpack_from("<7I", content, 48)

    def numbers(block: bytes) -> list[int]:
        return list(struct.unpack(f"<{len(block) // 4}I", block))

    def sector(number: int) -> bytes:
        return content[(number + 1) * size : (number + 2) * size]

    def chain(number: int, table: list[int]) -> Iterator[int]:
        # Bounded by the table's length, as a damaged chain can loop.
        for _ in table:
            if number >= len(table):
                return
            yield number
            number = table[number]

    table_sectors = numbers(content[76:512])
    while sector(more_tables) and len(table_sectors) * size < len(content):
        *listed, more_tables = numbers(sector(more_tables))
        table_sectors += listed
    table = numbers(b"".join(map(sector, table_sectors)))

    def read(first: int) -> bytes:
        return b"".join(map(sector, chain(first, table[: len(content) // size])))

    entries = read(directory)
    for at in range(0, len(entries), 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        first, length = struct.unpack_from("<II", entries, at + 116)
        if name.lower() in ("workbook", "book"):
            if length >= cutoff:
                stream = read(first)
            else:
                small = read(int.from_bytes(entries[116:120], "little"))
                places = chain(first, numbers(read(small_table)))
                stream = b"".join(small[place * 64 : (place + 1) * 64] for place in places)
            if len(stream) >= length:
                return stream[:length]
            raise ValueError("its cells end early")
    raise ValueError("it holds no sheets, or is locked with a password")
