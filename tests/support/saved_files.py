"""Rows saved as workbooks and archives, by libraries other than those that read them."""

import io
import zipfile
from dataclasses import dataclass
from datetime import date, datetime

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P


@dataclass
class Percent:
    """A cell that stores a fraction and shows it as a percentage."""

    fraction: float


def _saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def xlsx(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                cell = sheet.cell(row, column, getattr(value, "fraction", value))
                if isinstance(value, Percent):
                    cell.number_format = "0.000%"
    return _saved(book.save)


def xls(sheets):
    book = xlwt.Workbook()
    formats = {Percent: "0.000%", date: "DD.MM.YYYY", datetime: "DD.MM.YYYY hh:mm:ss"}
    styles = {kind: xlwt.easyxf(num_format_str=code) for kind, code in formats.items()}
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                style = styles.get(type(value), xlwt.Style.default_style)
                sheet.write(row, column, getattr(value, "fraction", value), style)
    return _saved(book.save)


def _ods_cell(value):
    if isinstance(value, Percent):
        return TableCell(valuetype="percentage", value=value.fraction)
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, int | float):
        return TableCell(valuetype="float", value=value)
    cell = TableCell(valuetype="string") if value else TableCell()
    if value:
        cell.addElement(P(text=value))
    return cell


def ods(sheets):
    book = OpenDocumentSpreadsheet()
    for title, rows in sheets.items():
        table = Table(name=title)
        for values in rows:
            row = TableRow()
            for value in values or [None]:
                row.addElement(_ods_cell(value))
            table.addElement(row)
        book.spreadsheet.addElement(table)
    return _saved(book.write)


def zipped(members):
    def save(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return _saved(save)
