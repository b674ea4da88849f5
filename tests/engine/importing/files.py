"""Writes tables in each format, and reads the results in words."""

import csv
import io
import tomllib
from datetime import date
from itertools import takewhile

import pytest
import xlwt
from odf import opendocument, table, text
from openpyxl import Workbook

from engine.importing import profile_from
from engine.importing.pipeline import examine
from engine.importing.sources import open_text
from engine.model import InputError, Plant
from engine.model import millimetres as mm
from engine.wording import Wording

STOCK = [
    ["Coil", "Grade", "Thickness (mm)", "Width (mm)", "Weight (kg)"],
    ["B-1", "SAE 1008", 2.0, 1200, 12500],
    ["B-2", "SAE 1010", 2.65, 1000, 9870],
]
ORDERS = [
    ["Order", "Grade", "Thickness (mm)", "Width (mm)", "Quantity (kg)"],
    ["P-1", "SAE 1008", 1.5, 155.5, 4000],
    ["P-2", "SAE 1010", 2.65, 98, 12000],
]
STOCK_READ = [("B-1", "SAE 1008", 2, 1200, 12500), ("B-2", "SAE 1010", 2.65, 1000, 9870)]
ORDERS_READ = [("P-1", "SAE 1008", 1.5, 155.5, 4000), ("P-2", "SAE 1010", 2.65, 98, 12000)]


def coils(found):
    return [(coil.id, coil.grade, mm(coil.thickness), mm(coil.width), coil.weight_kg) for coil in found.coils]


def orders(found):
    return [(order.id, order.grade, mm(order.thickness), mm(order.width), order.quantity) for order in found.orders]


def said(messages):
    """In English. Every message must have Portuguese words too."""
    assert all(map(Wording("pt_BR"), messages))
    return "\n".join(map(Wording(), messages))


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return said(caught.value.messages)


def read_text(text, kind=None, plant=None, profile=None):
    """Cells copied from a spreadsheet, with their header."""
    return examine(open_text(text, kind, profile), plant or Plant()).result()


def pasted(*lines, kind=None, profile=None):
    """Lines with `|` between their cells."""
    return read_text("\n".join(lines).replace("|", "\t"), kind, profile=profile_from(profile or {}))


def answered(words, label):
    """The profile that is printed under one answer of a question, as a dict."""
    lines = words.split(label, 1)[1].split("\n")[1:]
    return tomllib.loads("\n".join(takewhile(lambda line: line.startswith("      "), lines)))


def write_xlsx(path, sheets, change=None):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(path)
    return path


def write_xls(path, sheets):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                if value is not None:
                    sheet.write(number, column, value, *[day] * isinstance(value, date))
    book.save(path)
    return path


def write_ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for values in rows:
            row = table.TableRow()
            for value in values or [None]:
                row.addElement(_ods_cell(value))
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))
    return path


def _ods_cell(value):
    if value is None:
        return table.TableCell()
    if isinstance(value, str):
        cell = table.TableCell(valuetype="string")
    elif isinstance(value, date):
        cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
    else:
        cell = table.TableCell(valuetype="float", value=value)
    cell.addElement(text.P(text=str(value)))
    return cell


def write_csv(path, rows, separator=",", encoding="utf-8", line_end="\n"):
    content = io.StringIO()
    csv.writer(content, delimiter=separator, lineterminator=line_end).writerows(rows)
    path.write_bytes(content.getvalue().encode(encoding))
    return path


WORKBOOKS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}
