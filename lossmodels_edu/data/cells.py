"""What a file is turned into before anything is interpreted: rows of cells, with line numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

# A workbook's numbers stay numbers, so that nobody has to guess their decimal mark.
Cell = str | float
Row = Sequence[Cell]

MAX_CELLS = 20_000_000
MAX_COLUMNS = 1000
UNCALCULATED = "=(a formula with no saved result)"


class Formatted(float):
    """A workbook's number that is shown with a percent or currency sign."""

    sign: str

    def __new__(cls, value: float, sign: str) -> "Formatted":
        number = super().__new__(cls, value)
        number.sign = sign
        return number


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, and the line of the file on which each starts."""

    rows: Sequence[Row]
    lines: Sequence[int]
    sheet: str | None = None
    counts_from_1904: bool = False


@dataclass(frozen=True)
class Column:
    name: str
    cells: Sequence[Cell]
    lines: Sequence[int]

    def where(self, index: int) -> str:
        return f"{quoted(self.cells[index])} on line {self.lines[index]}"


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    """A cell for a message: short, and with its control characters made harmless."""
    text = as_text(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")
