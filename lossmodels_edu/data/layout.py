"""Find the table in a grid: the header, the titles above it and the rows below."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from . import vocabulary
from .cells import UNCALCULATED, Cell, Column, Grid, Row, as_text, quoted
from .dates import is_date
from .numerals import is_number
from .vocabulary import fold, words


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
    header = _header_index(grid.rows[:300])
    start = 0 if header is None else header + 1
    rows, lines = grid.rows[start:], grid.lines[start:]
    names = [] if header is None else [" ".join(as_text(c).split()) for c in grid.rows[header]]
    width = max(map(len, rows))
    if grid.sheet is None:
        _check_widths(rows, lines, len(names) or Counter(map(len, rows)).most_common(1)[0][0])
    above = list(zip(grid.lines[: header or 0], grid.rows[: header or 0], strict=True))
    return Table(names + [""] * (width - len(names)), rows, lines, above)


def _header_index(rows: Sequence[Row]) -> int | None:
    """The row of words that best names the columns in which the values stand."""
    values = [frozenset(j for j, cell in enumerate(row) if is_value(cell)) for row in rows]
    counts = Counter(filter(None, values))
    if not counts:
        raise ValueError(
            "The file has no rows of numbers near its top. If it has, pass delimiter= or encoding=."
        )
    usual = max(reversed(counts), key=lambda columns: (counts[columns], len(columns)))
    data = [index for index, columns in enumerate(values) if columns & usual]
    first = next(index for index in data if values[index] >= usual)

    ranks = {}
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
        if covered and (on_top or (known and rows_above <= min(20, len(data) - rows_above + 2))):
            repeats = any(rows[other] == row for other in ranks)
            spaced = not on_top and ranks and len(filled) == 1 and len(vocabularies[0]) > 1
            if not repeats and not spaced:
                ranks[index] = (covered, len(filled), known and covered > 0, on_top, index)
    if not ranks:
        return None
    best = max(ranks, key=lambda index: ranks[index])
    # A single column's header is the last line of words, whatever the titles above it say.
    if ranks[best][1] == 1 and ranks[best][3]:
        return max(index for index, rank in ranks.items() if rank[3] and rank[0] == ranks[best][0])
    return best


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
