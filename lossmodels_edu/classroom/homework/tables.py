"""Write the marks as a CSV file and as a workbook, with ids and names kept as text."""

import csv
from collections.abc import Sequence
from pathlib import Path

import openpyxl
from openpyxl.utils import get_column_letter

from .keys import Key
from .marking import Row
from .roster import one_line

Table = list[list[str | int | None]]


def make_table(rows: Sequence[Row], keys: Sequence[Key]) -> Table:
    """The headings, then the rows. A mark that was not given is None, and never 0."""
    problems = (problem for key in keys for problem in key["problems"])
    columns = sorted({(problem["number"], not problem["answers"]) for problem in problems})
    headings = [f"problem_{number}" + "_by_hand" * by_hand for number, by_hand in columns]
    table: Table = [["id", "name", "status", "mark", "out_of", *headings, "file", "notes"]]
    for row in rows:
        automatic = [p for p in row.key["problems"] if p["answers"]] if row.key else []
        points = {(problem["number"], False): row.points(problem) for problem in automatic}
        table.append(
            [
                row.key["id"] if row.key else "",
                row.key["name"] if row.key else "",
                row.status,
                sum(filter(None, points.values())) if row.was_read and automatic else None,
                sum(problem["points"] for problem in automatic) or None,
                *(points.get(column) for column in columns),
                one_line(row.submission.path.as_posix()) if row.submission else "",
                one_line(" ".join(row.notes)),
            ]
        )
    return table


def write_csv(table: Table, path: Path) -> None:
    """Text is quoted, and gets an apostrophe in front if a spreadsheet would run it."""
    with open(path, "x", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows([_defuse(value) for value in row] for row in table)


def write_workbook(table: Table, path: Path) -> None:
    """Excel reads even a quoted 007 in a CSV file as 7. In a workbook, text has its own type."""
    workbook = openpyxl.Workbook()
    sheet = workbook.worksheets[0]
    for row_number, row in enumerate(table, 1):
        for column_number, value in enumerate(row, 1):
            cell = sheet.cell(row_number, column_number, None if value == "" else value)
            if value and isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    for number, column in enumerate(zip(*table, strict=True), 1):
        width = max(len(str(value or "")) for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(width, 60) + 2
    sheet.freeze_panes = "C2"
    with open(path, "xb") as file:
        workbook.save(file)


def _defuse(value: str | int | None) -> str | int | None:
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@")) else value
