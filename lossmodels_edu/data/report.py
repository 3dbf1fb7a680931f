"""The account of a file: what was read, what was inferred, and which rows were left out."""

import inspect
import warnings
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .cells import Column, quoted


class DroppedRowsWarning(UserWarning):
    """Rows of a file were left out, or a row that looks like a total was kept."""


class Report:
    """Keeps track of the rows still in use, so that none can leave without a reason."""

    def __init__(self, file: str, lines: Sequence[int]) -> None:
        self.file = file
        self.lines = lines
        self.kept = np.ones(len(lines), dtype=bool)
        self.dropped: dict[str, list[int]] = {}
        self.examples: dict[str, str] = {}
        self.notes: list[str] = []
        self.doubts: list[str] = []

    def drop(self, rows: Iterable[Any], reason: str, column: Column | None = None) -> None:
        fresh = [row for row in rows if self.kept[row]]
        if not fresh:
            return
        self.kept[fresh] = False
        self.dropped.setdefault(reason, []).extend(self.lines[row] for row in fresh)
        if column and column.cells[fresh[0]] != "":
            self.examples.setdefault(reason, f", such as {quoted(column.cells[fresh[0]])}")

    def reasons(self) -> list[str]:
        return [
            f"  {len(lines):,} {reason}{self.examples.get(reason, '')}: {line_list(lines)}"
            for reason, lines in self.dropped.items()
        ]

    def publish(self, columns: dict[str, str]) -> dict[Hashable, Any]:
        """Warn if there is cause, and return the report for `.attrs`.

        pandas copies, compares and saves `.attrs` at every turn, so it holds only short
        dictionaries of text and counts.
        """
        count = sum(map(len, self.dropped.values()))
        head = (
            f"{self.file!r}: rows read {self.kept.sum():,}, "
            f"left out {count:,}{':' if count else '.'}"
        )
        account = [head, *self.reasons(), *self.doubts]
        if count or self.doubts:
            # With no registry of past warnings, running a cell again shows the report again.
            caller = inspect.stack(context=0)[2]
            warnings.warn_explicit(
                "\n".join(account), DroppedRowsWarning, caller.filename, caller.lineno
            )
        sources = "; ".join(f"{role} from {quoted(name)}" for role, name in columns.items())
        return {
            "report": "\n".join([*account, f"Columns: {sources}.", *self.notes]),
            "columns": columns,
            "dropped": {reason: len(lines) for reason, lines in self.dropped.items()},
            "dropped_lines": {
                reason: " ".join(map(str, sorted(lines))) for reason, lines in self.dropped.items()
            },
        }


def line_list(lines: list[int]) -> str:
    shown = ", ".join(map(str, sorted(lines)[:8]))
    more = f" and {len(lines) - 8:,} more" if len(lines) > 8 else ""
    return f"line{'s' if len(lines) > 1 else ''} {shown}{more}"
