"""Find the table in a grid: the header, the titles above it and the rows below."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

from . import vocabulary
from .cells import MAX_COLUMNS, UNCALCULATED, Cell, Column, Grid, Row, as_text, quoted
from .dates import is_date
from .numerals import is_number
from .vocabulary import fold, words

_FOOTNOTE = re.compile(
    r"(?i)((data )?sources?|notes?|sumber|catatan|keterangan|quelle|fuente|fonte|nota)\s*:"
    r"|\*+ |# |©|copyright |(generated|exported|printed|downloaded)\b|last updated"
)


def is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell) or cell == UNCALCULATED


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and fold(cell) in vocabulary.MISSING


@dataclass(frozen=True)
class Table:
    names: list[str]  # empty text where a column has no header
    rows: Sequence[Row]
    lines: Sequence[int]
    above: list[tuple[int, Row]]
    footnote_lines: Sequence[int]

    def name(self, position: int) -> str:
        return self.names[position] or f"column {position + 1}"

    def column(self, position: int) -> Column:
        cells = [row[position] if position < len(row) else "" for row in self.rows]
        return Column(self.name(position), cells, self.lines)

    @cached_property
    def samples(self) -> list[list[Cell]]:
        """For each column, the cells that are not missing in some rows from all over the table."""
        rows = [*self.rows[:100], *self.rows[100 :: len(self.rows) // 400 + 1]]
        return [
            [row[j] for row in rows if j < len(row) and not is_missing(row[j])]
            for j in range(len(self.names))
        ]


def find_table(grid: Grid) -> Table:
    if max(map(len, grid.rows), default=0) > MAX_COLUMNS:
        if any(cell != "" for row in grid.rows for cell in row[MAX_COLUMNS:]):
            raise ValueError(
                f"The table has more than the limit of {MAX_COLUMNS:,} columns. "
                "Put each loss or rate in a row of its own."
            )
        grid = replace(grid, rows=[row[:MAX_COLUMNS] for row in grid.rows])
    header = _header_index(grid.rows[:300])
    start = 0 if header is None else header + 1
    names = [] if header is None else [" ".join(as_text(c).split()) for c in grid.rows[header]]
    if _is_second_header(grid.rows[start], names):
        names, start = _joined(names, grid.rows[start]), start + 1
    skipped = list(range(header or 0))
    if names and _numbers_the_columns(grid.rows[start : start + 2]):
        skipped, start = [*skipped, start], start + 1
    end = _end_of_table(grid, start)
    rows, lines = grid.rows[start:end], grid.lines[start:end]
    width = max(map(len, rows))
    if grid.sheet is None:
        _check_widths(rows, lines, len(names) or Counter(map(len, rows)).most_common(1)[0][0])
    above = [(grid.lines[index], grid.rows[index]) for index in skipped]
    return Table(names + [""] * (width - len(names)), rows, lines, above, grid.lines[end:])


def _header_index(rows: Sequence[Row]) -> int | None:
    """The row of words that best names the columns in which the values stand."""
    values = [frozenset(j for j, cell in enumerate(row) if is_value(cell)) for row in rows]
    counts = Counter(filter(None, values))
    if not counts:
        raise ValueError(
            "The file is empty, or has no rows of numbers in its first 300. If you can see some, "
            "pass delimiter= or encoding=."
        )
    usual = max(reversed(counts), key=lambda columns: (counts[columns], len(columns)))
    data = [index for index, columns in enumerate(values) if columns & usual]
    first = next(index for index in data if values[index] >= usual)

    ranks: dict[int, tuple[int, int, bool, bool, int]] = {}
    for index, row in enumerate(rows[: data[-1]]):
        filled = {j: as_text(cell) for j, cell in enumerate(row) if not is_missing(cell)}
        vocabularies = [words(text) for text in filled.values()]
        known = any(len(found) <= 6 and found & vocabulary.HEADER for found in vocabularies)
        if values[index]:  # only a header such as "Event, 2019, 2020" holds values
            years = all(re.fullmatch(r"(19|20)\d\d", filled.get(j, "")) for j in values[index])
            plain = vocabulary.LABEL | vocabulary.DATE
            if not (years and index <= first and plain & set(map(fold, filled.values()))):
                continue
        covered = len(usual & filled.keys())
        rows_above = sum(other < index for other in data)
        on_top = index <= first
        if not covered or any(rows[other] == row for other in ranks):
            continue
        if len(filled) == 1:  # alone on its line, "about 500" or "no loss" is a row of data
            has_amount = re.search(r"(?<!\w)(?!(19|20)\d\d\b)\d", filled[min(filled)])
            if (has_amount and not known) or (ranks and not on_top and len(vocabularies[0]) > 1):
                continue
        if on_top or (known and rows_above <= min(20, len(data) - rows_above + 2)):
            ranks[index] = (covered, len(filled), known, on_top, index)
    return max(ranks, key=lambda index: ranks[index], default=None)


def _is_second_header(row: Row, names: list[str]) -> bool:
    """Units, or "Gross" and "Net" under a merged "Loss"."""
    texts = [as_text(cell) for cell in row if cell != ""]
    if not names or any(is_value(text) or is_missing(text) for text in texts):
        return False
    fills_a_gap = any(cell != "" and names[j : j + 1] in ([], [""]) for j, cell in enumerate(row))
    in_brackets = all(text[0] + text[-1] in ("()", "[]") for text in texts)
    return in_brackets or (fills_a_gap and len(texts) > 1 and row[0] == "")


def _numbers_the_columns(rows: Sequence[Row]) -> bool:
    """Official tables put 1, 2, 3 under the header, even over columns of text."""
    texts = [as_text(cell).strip("()") for cell in rows[0] if cell != ""]
    counts = len(texts) >= 3 and texts == [str(j + 1) for j in range(len(texts))]
    return counts and len(rows) > 1 and not all(is_number(c) for c in rows[1] if c != "")


def _joined(names: list[str], row: Row) -> list[str]:
    joined, merged = [], ""
    for upper, lower in zip_longest(names, map(as_text, row), fillvalue=""):
        merged = upper or merged
        joined.append(f"{merged} {lower}".strip() if lower else upper)
    return joined


def _end_of_table(grid: Grid, start: int) -> int:
    """Footnotes are cut off first, or "Source: NOAA, 2024" would pass for a loss of 2024."""
    end = len(grid.rows)
    for index in reversed(range(max(start + 1, end - 50), end)):
        row = grid.rows[index]
        if _FOOTNOTE.match(as_text(next(cell for cell in row if cell != ""))):
            end = index
        elif any(map(is_value, row)):
            break
    return end


def _check_widths(rows: Sequence[Row], lines: Sequence[int], width: int) -> None:
    """An unquoted 1,780.50 in a file of commas would be read as 1, and shift what follows."""
    ragged = any(len(row) == width for row in rows)
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width and (any(row[width:]) or (ragged and _has_split_number(row))):
            if not any(map(is_value, row)):
                continue
            raise ValueError(
                f"Line {line} has {len(row)} cells where the table has {width}: "
                f"{quoted(' | '.join(map(as_text, row)))}. Put quotation marks round any number or "
                "text that holds the delimiter, or pass the right delimiter=."
            )


def _has_split_number(row: Row) -> bool:
    return bool(re.search(r"(^|\|)\D?\d{1,3}\|\d{3}(\.\d+)?\|", "|".join(map(as_text, row))))
