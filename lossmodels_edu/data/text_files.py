"""Turn the bytes of a CSV or TSV file into a grid, finding its encoding and delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from . import vocabulary
from .cells import MAX_CELLS, Grid, Row, quoted
from .layout import is_value
from .numerals import is_number

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp932", "gbk", "cp850", "mac-roman")
_INVISIBLE = re.compile("[\0\ufeff\u200b\u200e\u200f\u2060\x1a]")
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE = 65536


def read_text(
    data: bytes, encoding: str | None, delimiter: str | None, decimal: str | None
) -> Grid:
    text = _decode(data, encoding).rstrip("\0")
    if text.startswith("%PDF") or len(re.findall("[\x01-\x08]", text[:2000])) > 5:
        raise ValueError("This is not a CSV, TSV or Excel file. Save it as one of those.")
    text = _INVISIBLE.sub("", text)
    if re.match(r"\s*(<[!?a-zA-Z]|\[?\s*\{)", text[:200]):
        raise ValueError("This is a web page, XML or JSON, not a table. Save it as CSV or .xlsx.")
    if declared := _SEP_LINE.match(text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    delimiter = delimiter or _find_delimiter(text[:_SAMPLE], decimal)
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise ValueError(f"The file has more than the limit of {MAX_CELLS:,} cells.")

    rows: list[Row] = []
    lines: list[int] = []
    source = io.StringIO(text, newline=None).readlines()
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for fields in reader:
            if reader.line_num > done + 1:
                _check_quotes(source[done : reader.line_num], delimiter, len(fields))
            row = tuple(map(str.strip, fields))
            if any(row):
                rows.append(row)
                lines.append(done + 1)
            done = reader.line_num
    except csv.Error:
        raise ValueError(
            f"A quotation mark on line {done + 1} is not closed, or a cell there is too long. "
            "Correct that line in the file."
        ) from None
    return Grid(rows, lines)


def _check_quotes(lines: list[str], delimiter: str, width: int) -> None:
    """A cell may hold line breaks, but a stray quotation mark would swallow whole rows."""
    if width > 2 and all(line.count(delimiter) == width - 1 for line in lines):
        raise csv.Error
    trimmed = (re.sub(r'" +', '"', line) for line in lines)
    list(csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True))


def _decode(data: bytes, encoding: str | None) -> str:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = encoding or next(marked, None)
    head = data[:1000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(
                f"The file is not {encoding} text (byte {error.start}). "
                "Pass the right encoding=, or save it again as CSV UTF-8."
            ) from None
    # Digits are the same in every code page, so the choice matters only for words and signs.
    data = data.removeprefix(codecs.BOM_UTF8)
    ends = data[:4000] + b"\n" + data[-4000:]
    best = max(_CODE_PAGES, key=lambda page: _known_words(ends.decode(page, errors="replace")))
    return data.decode(best, errors="replace")


def _known_words(text: str) -> int:
    found = re.findall(r"[^\W\d_]{2,}|[€£¥](?= ?\d)|(?<=\d )€|(?<=\d)\xa0(?=\d)", text)
    known = vocabulary.HEADER | vocabulary.TOTAL | vocabulary.MONTHS.keys() | {*"€£¥", ""}
    return sum(vocabulary.fold(word) in known for word in set(found) if not word.isascii())


def _split(sample: str, delimiter: str) -> list[list[str]]:
    source = io.StringIO(sample, newline=None)
    reader: Iterator[list[str]] = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    return [[field.strip() for field in row] for row in islice(filter(None, reader), 200)]


def _find_delimiter(sample: str, decimal: str | None) -> str:
    """The delimiter that leaves the most text in cells that are whole numbers or dates."""
    if len(sample) == _SAMPLE:
        sample = sample[: max(sample.rfind("\n"), sample.rfind("\r"))]
    splits = {delimiter: _split(sample, delimiter) for delimiter in "\t;|,"}
    scores = {
        delimiter: sum(len(cell) for row in rows for cell in row if is_value(cell))
        for delimiter, rows in splits.items()
    }
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if scores[best] == 0:
        present = max(splits, key=lambda delimiter: sum(map(len, splits[delimiter])))
        return present if present in sample else " "
    rows = splits[best]
    if best == "," or any(len(row) > 1 and any(map(is_value, row)) for row in rows):
        return best

    # One column so far. But "1,500" may be one number or two cells, and the header must tell.
    first = next(index for index, row in enumerate(rows) if is_value(row[0]))
    numbers = [row[0] for row in rows if is_number(row[0])]
    by_comma = splits[","]
    if first >= len(by_comma) or len(by_comma[first]) == 1:
        return best
    header = rows[first - 1][0] if first else ""
    has_commas = first > 0 and len(by_comma[first - 1]) > 1
    if (has_commas and ", " not in header) or not numbers:
        return ","
    if decimal or (header and not has_commas) or {n.count(",") for n in numbers} != {1}:
        return best
    if not header and all("." in number for number in numbers):
        return best
    raise ValueError(
        f"A line such as {quoted(numbers[0])} may be two cells or one number. Pass delimiter=',' "
        "for two cells. For one number, pass its decimal mark: decimal=',' or decimal='.'."
    )
