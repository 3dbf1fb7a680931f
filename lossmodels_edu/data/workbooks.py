"""Turn one sheet of an Excel workbook into a grid.

calamine reads the values, fast. It does not tell how a cell is formatted, or that a formula has
no saved result, so those facts are looked up in the XML of an .xlsx file.
"""

import datetime as dt
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from . import vocabulary
from .cells import MAX_CELLS, UNCALCULATED, Cell, Formatted, Grid, Row, quoted
from .numerals import is_number

MAX_UNPACKED_BYTES = 500_000_000

_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d+)["']""")
_FORMULA_CELL = re.compile(
    rb"<(?:\w+:)?c (?P<attributes>[^<>]*)>\s*<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(?:<(?:\w+:)?v>(?P<result>[^<]*))?"
)


def read_workbook(data: bytes, sheet: str | None) -> Grid:
    try:
        markup = _Markup(data) if data.startswith(b"PK") else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None:
            names = [n for n in book.sheet_names if n == sheet] or [
                n for n in book.sheet_names if vocabulary.fold(n) == vocabulary.fold(str(sheet))
            ]
            if not names:
                listed = ", ".join(map(quoted, book.sheet_names))
                raise ValueError(f"sheet={sheet!r} is not among the sheets: {listed}.")
            return _grid(book, names[0], markup)
        with_numbers = []
        for about in book.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
                grid = _grid(book, about.name, markup)
                if any(is_number(c) or c == UNCALCULATED for row in grid.rows for c in row):
                    with_numbers.append(grid)
            if len(with_numbers) > 1:
                listed = ", ".join(map(quoted, book.sheet_names))
                raise ValueError(
                    f"Several sheets hold numbers. The sheets are {listed}. "
                    f"Choose one, as in sheet={with_numbers[0].sheet!r}."
                )
        return with_numbers[0] if with_numbers else Grid([], [])
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
        KeyError,
        EOFError,
        RuntimeError,
    ) as error:
        raise ValueError(
            "The workbook is damaged or has a password. Open it in a spreadsheet program and save "
            "it again, as .xlsx or CSV, with no password."
        ) from error


def _grid(book: CalamineWorkbook, name: str, markup: "_Markup | None") -> Grid:
    xml = markup.sheet(name) if markup else b""
    values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    cells = [[v if type(v) is float else _cell(v) for v in row] for row in values]
    if markup:
        for row, column, sign in markup.signs(xml):
            if row < len(cells) and column < len(cells[row]):
                value = cells[row][column]
                cells[row][column] = value if isinstance(value, str) else Formatted(value, sign)
        for row, column in markup.uncalculated(xml):
            cells.extend([] for _ in range(row + 1 - len(cells)))
            cells[row].extend([""] * (column + 1 - len(cells[row])))
            cells[row][column] = UNCALCULATED
    lines = [line for line, row in enumerate(cells, start=1) if row.count("") < len(row)]
    rows: list[Row] = [cells[line - 1] for line in lines]
    return Grid(rows, lines, name, bool(markup and markup.counts_from_1904))


def _cell(value: object) -> Cell:
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    return float(value) if type(value) is int else str(value).strip()


class _Markup:
    def __init__(self, data: bytes) -> None:
        self.archive = zipfile.ZipFile(io.BytesIO(data))
        size = sum(member.file_size for member in self.archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise ValueError(
                f"The workbook unpacks to {size / 1e6:,.0f} MB, over the limit of "
                f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB. Save the columns that you need as CSV."
            )
        if "xl/workbook.xml" not in self.archive.namelist():
            raise ValueError(
                "This is a zip archive or a kind of workbook that cannot be read (.ods, .xlsb, "
                ".numbers). Unpack it, or save it as .xlsx or CSV."
            )
        if self.archive.testzip():  # this also holds each part to the size that it declares
            raise zipfile.BadZipFile
        book = self._part("xl/workbook.xml")
        self.counts_from_1904 = _is_set(book, "workbookPr", "date1904")
        # Programs that cannot calculate save 0 as every result, and ask Excel to start afresh.
        self.zero_is_a_placeholder = _is_set(book, "calcPr", "fullCalcOnLoad")
        targets = {
            r.get("Id"): r.attrib["Target"] for r in self._part("xl/_rels/workbook.xml.rels")
        }
        self.paths = {
            sheet.get("name"): targets[value]
            for sheet in book.findall(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }

    def _part(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.archive.read(path))

    def sheet(self, name: str) -> bytes:
        """A sheet's XML. One far-off cell would make calamine fill the rectangle up to it."""
        path = self.paths[name]
        xml = self.archive.read(path[1:] if path.startswith("/") else f"xl/{path}")
        letters = set(re.findall(rb' r="([A-Z]{1,3})\d+"[^<>/]*>', xml))
        last = max(xml.rfind(b"v>"), xml.rfind(b"is>"), 0)
        addresses = _ADDRESS.findall(xml, max(last - 100_000, 0), last)
        if letters and addresses:
            height, width = int(addresses[-1][1]), max(map(_column_index, letters)) + 1
            if height * width > MAX_CELLS:
                raise ValueError(
                    f"Sheet {quoted(name)} spans {height:,} rows and {width:,} columns, over the "
                    f"limit of {MAX_CELLS:,} cells. Delete stray cells, or save it as CSV."
                )
        return xml

    def signs(self, xml: bytes) -> Iterator[tuple[int, int, str]]:
        """The cells that are shown in percent, or in one of several currencies."""
        if "xl/styles.xml" not in self.archive.namelist():
            return
        styles = self._part("xl/styles.xml")
        codes = {"9": "0%", "10": "0.00%"} | {
            f.get("numFmtId", ""): f.get("formatCode", "")
            for f in styles.findall("{*}numFmts/{*}numFmt")
        }
        signs = {
            str(index).encode(): sign
            for index, style in enumerate(styles.findall("{*}cellXfs/{*}xf"))
            if (sign := _sign(codes.get(style.get("numFmtId", ""), "")))
        }
        if len(set(signs.values()) - {"%"}) == 1:
            signs = {style: sign for style, sign in signs.items() if sign == "%"}
        if signs:
            styled = rb"""<(?:\w+:)?c [^<>]*?\bs=["'](%s)["'][^<>]*>""" % b"|".join(signs)
            for cell in re.finditer(styled, xml):
                yield *_position(cell[0]), signs[cell[1]]

    def uncalculated(self, xml: bytes) -> Iterator[tuple[int, int]]:
        if b"f>" in xml:
            for cell in _FORMULA_CELL.finditer(xml):
                empty = not cell["result"] and b't="str"' not in cell["attributes"]
                if empty or (cell["result"] == b"0" and self.zero_is_a_placeholder):
                    yield _position(cell["attributes"])


def _is_set(book: ElementTree.Element, tag: str, flag: str) -> bool:
    return any(element.get(flag) in ("1", "true") for element in book.findall("{*}" + tag))


def _sign(code: str) -> str:
    """In the format 0.00"%" the sign is only a label: the number is not multiplied by 100."""
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):
        return "%"
    shown = re.sub(r"\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]", r" \1 ", code).replace("\\", "")
    tokens = re.findall(r"[a-z]*\$|[a-z]{2,}|[^\x00-\x7f]", vocabulary.fold(shown))
    return next((vocabulary.CURRENCIES[t] for t in tokens if t in vocabulary.CURRENCIES), "")


def _position(tag: bytes) -> tuple[int, int]:
    address = _ADDRESS.search(tag)
    if not address:
        raise ValueError("The workbook's cells have no addresses. Save it again from Excel.")
    return int(address[2]) - 1, _column_index(address[1])


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
