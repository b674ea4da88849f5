"""Excel's xlsx and xlsm.

The cells are streamed from the XML. A safe import must see error values, formulas never calculated, hidden rows and
number formats, and outlast a stray cell at XFD1048576; calamine cannot, and openpyxl needs two slow passes for it.
"""

import re
from datetime import date
from zipfile import ZipFile

from engine.importing.formats.cells import Cell, Fault, Merge, Row, Sheet, column_number, text_cell
from engine.importing.formats.number_formats import PLAIN, NumberFormat, number_format
from engine.importing.formats.package import Package
from engine.importing.formats.refusal import Refusal, Workbook, too_many_cells
from engine.importing.formats.xlsb import read_xlsb
from engine.importing.formats.xml_stream import Attributes, XmlReader, check_size, chunks_of, local_names
from engine.importing.limits import CELLS
from engine.model import Message

_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_DIGITS = "0123456789"


def read_xlsx(archive: ZipFile, file: str) -> list[Sheet]:
    package = Package(archive)
    main = package.links("").of_kind("officeDocument")
    if main and main.endswith(".bin"):
        return read_xlsb(package, main, file)
    index = _Index()
    package.read(main, index)
    if not main or not index.sheets:
        raise Refusal(Message("importing.file.wrong_kind"))
    links = package.links(main)
    listed = [(sheet, links.targets[sheet["id"]]) for sheet in index.sheets if sheet.get("id")]
    parts = [links.of_kind("sharedStrings"), links.of_kind("styles"), *(part for _, part in listed)]
    streams = (chunks_of(archive, package.name(part)) for part in parts if part and package.has(part))
    check_size(streams, sheet=b"sheetData", row=b"row", value=b"v|is")
    strings, styles, book = _Strings(), _Styles(), Workbook(file)
    package.read(parts[0], strings)
    package.read(parts[1], styles)
    for entry, part in listed:
        sheet = book.add_sheet(entry.get("name", ""), hidden=entry.get("state", "visible") != "visible")
        sheet.from_1904 = index.from_1904
        _Cells(book, strings.cells, styles, index.stale).read(chunks_of(archive, package.name(part)))
    return book.sheets


class _Index(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Attributes] = []
        self.from_1904 = False
        self.stale = False  # its writer left the formulas for Excel to calculate

    def start_sheet(self, attributes: Attributes) -> None:
        self.sheets.append(local_names(attributes))

    def start_workbookPr(self, attributes: Attributes) -> None:
        self.from_1904 |= attributes.get("date1904") in _TRUE

    def start_calcPr(self, attributes: Attributes) -> None:
        self.stale = attributes.get("fullCalcOnLoad") in _TRUE


class _Styles(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self._codes: dict[int, str] = {}
        self._fonts: list[bool] = []  # whether each is crossed out
        self._inside = ""
        self.formats: dict[str, NumberFormat] = {}
        self.struck: set[str] = set()

    def start_numFmt(self, attributes: Attributes) -> None:
        self._codes.setdefault(int(attributes["numFmtId"]), attributes.get("formatCode", ""))

    def start_font(self, _: Attributes) -> None:
        self._fonts.append(False)

    def start_strike(self, attributes: Attributes) -> None:
        if self._fonts:
            self._fonts[-1] = attributes.get("val", "1") in _TRUE

    def start_cellXfs(self, _: Attributes) -> None:
        self._inside = "cellXfs"

    def end_cellXfs(self) -> None:
        self._inside = ""

    def start_xf(self, attributes: Attributes) -> None:
        if self._inside:
            style, number, font = str(len(self.formats)), int(attributes.get("numFmtId", 0)), attributes.get("fontId")
            self.formats[style] = number_format(number, self._codes.get(number))
            if font and any(self._fonts[int(font) : int(font) + 1]):
                self.struck.add(style)


class _RichText(XmlReader):
    """Joins the runs of a string, without their phonetic guides."""

    def __init__(self) -> None:
        super().__init__()
        self.value: str | None = None
        self._phonetic = False

    def start_t(self, _: Attributes) -> None:
        self.text = None if self._phonetic else self.value or ""

    def end_t(self) -> None:
        if not self._phonetic:
            self.value = self.take_text()

    def start_rPh(self, _: Attributes) -> None:
        self._phonetic = True

    def end_rPh(self) -> None:
        self._phonetic = False


def _string(text: str) -> Cell | None:
    return text_cell(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text)


class _Strings(_RichText):
    def __init__(self) -> None:
        super().__init__()
        self.cells: list[Cell | None] = []

    def end_si(self) -> None:
        self.cells.append(_string(self.value or ""))
        self.value = None
        if len(self.cells) > CELLS:
            raise too_many_cells()


class _Cells(_RichText):
    def __init__(self, book: Workbook, strings: list[Cell | None], styles: _Styles, stale: bool) -> None:
        super().__init__()
        self._book, self._sheet = book, book.sheets[-1]
        self._strings, self._styles, self._stale = strings, styles, stale
        self._row: Row = {}
        self._number = self._column = -1
        self._attributes: Attributes = {}
        self._formula = False

    def start_row(self, attributes: Attributes) -> None:
        self._number = int(attributes["r"]) - 1 if "r" in attributes else self._number + 1
        self._row, self._column = {}, -1
        if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
            self._sheet.hidden_rows.add(self._number)

    def end_row(self) -> None:
        self._book.add_row(self._number, self._row)

    def start_c(self, attributes: Attributes) -> None:
        self._attributes, self.value, self._formula = attributes, None, False

    def start_is(self, _: Attributes) -> None:
        self.value = None  # some writers give the text as a value too

    def start_f(self, _: Attributes) -> None:
        self._formula = True

    def start_v(self, _: Attributes) -> None:
        self.text = ""

    def end_v(self) -> None:
        self.value, self.text = self.text, None

    def end_c(self) -> None:
        address = self._attributes.get("r")
        self._column = column_number(address.rstrip(_DIGITS)) if address else self._column + 1
        if (cell := self._cell(self._attributes.get("t", "n"), self.value)) is not None:
            self._row[self._column] = cell

    def _cell(self, kind: str, value: str | None) -> Cell | None:
        if self._formula and (value is None or (kind != "str" and not value) or (self._stale and value == "0")):
            return Fault()
        if not value:
            return None
        if kind == "s":
            return self._strings[int(value)]
        if kind == "n":
            style = self._attributes.get("s", "0")
            if style in self._styles.struck:
                self._sheet.struck_rows.add(self._number)
            try:
                return self._styles.formats.get(style, PLAIN).cell(float(value), self._sheet.from_1904)
            except ValueError:  # some exports mark text as a number
                return _string(value)
        if kind == "b":
            return value in _TRUE
        if kind == "d" and value[4:5] == "-":
            return date.fromisoformat(value[:10])
        return Fault(value) if kind == "e" else _string(value)

    def start_mergeCell(self, attributes: Attributes) -> None:
        first, _, last = attributes["ref"].partition(":")
        self._sheet.merges.append(Merge(*_position(first), *_position(last or first)))


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip(_DIGITS)
    return int(address[len(letters) :]) - 1, column_number(letters)
