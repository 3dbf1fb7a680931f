"""Read a user's own losses or interest rates. docs/reading-files.md has the rules in full."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import columns, vocabulary
from .cells import UNCALCULATED, Column, Grid, as_text, quoted
from .dates import looks_swapped, read_dates
from .files import read_grid
from .layout import Table, find_table, is_missing, is_value
from .numerals import Numbers, is_number, read_numbers
from .report import Report, line_list
from .totals import find_totals, total_labels
from .vocabulary import fold, words


def read_losses(
    path: str | os.PathLike[str],
    amount: str | int | None = None,
    date: str | int | Literal[False] | None = None,
    dayfirst: bool | None = None,
    *,
    yearfirst: bool = False,
    decimal: str | None = None,
    missing: str | Iterable[str | float] = (),
    sheet: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read losses from a CSV, TSV or Excel file, with one loss in each row.

    The result has a column `amount` of positive numbers and, if the file has dates, a column
    `date`, by which it is sorted. Totals, notes and rows with no usable amount or date are left
    out, with a `DroppedRowsWarning`. `.attrs["report"]` tells how the file was read.

    Give the path alone at first. If the file can be read in two ways, a `ValueError` says which
    of these arguments settles it:

    amount, date: a column's header, or its position from 0. `date=False` ignores the dates.
    dayfirst, yearfirst: the order in a date such as 03/04/05.
    decimal: the decimal mark, "." or ",".
    missing: further texts that stand for a missing value, such as "-999".
    sheet: the name of a workbook's sheet.
    delimiter, encoding: those of a text file.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "klaim.csv")
    ...     _ = file.write_text("Tanggal;Kerugian\\n17/09/1989;Rp 1.780.000,50\\n")
    ...     read_losses(file)
            date     amount
    0 1989-09-17  1780000.5
    """
    _check_options(decimal, delimiter, dayfirst=dayfirst, yearfirst=yearfirst)
    grid = read_grid(path, sheet, encoding, delimiter, decimal)
    table, report = _open_table(grid, path)
    dated = columns.date_columns(table)
    chosen = None if date is None or date is False else columns.named_column(table, date, "date")
    if amount is None:
        position = columns.choose_amount(table, dated if chosen is None else [*dated, chosen])
    else:
        position = columns.named_column(table, amount, "amount")
    dated = [j for j in dated if j != position]
    if date is None:
        chosen = columns.choose_date(table, dated)

    source = _blank_out(table.column(position), missing)
    numbers = read_numbers(source, decimal, neighbors=columns.other_amounts(table, position))
    amounts = numbers.values
    names = {"amount": source.name}
    dates = None
    if chosen is not None:
        calendar = _blank_out(columns.dates_in(table, chosen), missing)
        dates = _dates(grid, table, calendar, dated, dayfirst, yearfirst, report)
        names["date"] = calendar.name

    totals, doubtful = find_totals(
        table, position, amounts, None if dates is None else ~np.isnat(dates)
    )
    report.drop(totals, "total or summary")
    _drop_non_numbers(table, source, amounts, "amount", report)
    if dates is not None:
        _drop_non_dates(calendar, dates, report)
    report.drop(np.flatnonzero(amounts == 0), "zero amount")
    report.drop(np.flatnonzero(amounts < 0), "negative amount", source)
    _check_any_left(report, source)
    if (percentages := numbers.in_percent & report.kept).any():
        raise ValueError(
            f"{source.where(int(percentages.argmax()))} is a percentage, not an amount. "
            "Name the column of losses with amount=, or use read_rates."
        )
    if amount is None:
        columns.check_one_currency(table, np.flatnonzero(report.kept).tolist())
    if lines := [table.lines[row] for row in doubtful if report.kept[row]]:
        report.doubts.append(
            f"Kept as a loss, but may be a total: {line_list(lines)}. If so, delete it in the file."
        )

    if dates is None:
        _note_headings(report)

    losses = pd.DataFrame({"amount": amounts[report.kept]})
    if dates is not None:
        losses.insert(0, "date", dates[report.kept].astype("datetime64[us]"))
        losses = losses.sort_values(["date", "amount"], ignore_index=True)
    losses.attrs = report.publish(names)
    return losses


def read_rates(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    percent: bool | None = None,
    dayfirst: bool | None = None,
    *,
    date: str | int | None = None,
    yearfirst: bool = False,
    duplicates: Literal["first", "last"] | None = None,
    decimal: str | None = None,
    missing: str | Iterable[str | float] = (),
    sheet: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> "pd.Series[float]":
    """Read interest rates from a CSV, TSV or Excel file, as decimals in order of date.

    Zero and negative rates are kept. Rows with no rate or date are left out, with a
    `DroppedRowsWarning`. `.attrs["report"]` tells how the file was read.

    column: the header of the rates, or their position from 0.
    percent: whether 0.5 means 0.5%. A percent sign, the header or a rate above 1 settles this.
    duplicates: which to keep, in the file's order, where one date has different rates.

    The other arguments are those of `read_losses`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "rates.csv")
    ...     _ = file.write_text("Month,Rate\\n2024-02,5.25\\n2024-01,5.5\\n")
    ...     read_rates(file).tolist()
    [0.055, 0.0525]
    """
    _check_options(decimal, delimiter, dayfirst=dayfirst, yearfirst=yearfirst, percent=percent)
    if duplicates not in (None, "first", "last"):
        raise ValueError(f"duplicates must be 'first' or 'last', not {duplicates!r}.")
    grid = read_grid(path, sheet, encoding, delimiter, decimal)
    table, report = _open_table(grid, path)
    dated = columns.date_columns(table)
    if date is None:
        chosen = columns.choose_date(table, dated)
    else:
        chosen = columns.named_column(table, date, "date")
    if chosen is None:
        raise ValueError("Rates need dates, and no column looks like dates. Name one with date=.")
    if column is None:
        position = columns.choose_rate(table, [*dated, chosen])
    else:
        position = columns.named_column(table, column, "column")

    source = _blank_out(table.column(position), missing)
    numbers = read_numbers(source, decimal, small=True)
    calendar = _blank_out(columns.dates_in(table, chosen), missing)
    dates = _dates(grid, table, calendar, dated, dayfirst, yearfirst, report)
    if np.isnat(dates).any():
        summaries = (row for row in total_labels(table, position) if np.isnat(dates[row]))
        report.drop(sorted(summaries), "total or summary")
    _drop_non_numbers(table, source, numbers.values, "rate", report)
    _drop_non_dates(calendar, dates, report)
    _check_any_left(report, source)
    values = _as_decimals(table, source, numbers, percent, report)
    _drop_repeated_dates(source, dates, values, duplicates, report)

    index = pd.DatetimeIndex(dates[report.kept].astype("datetime64[us]"), name="date")
    rates: pd.Series[float] = pd.Series(values[report.kept], index, name="rate").sort_index()
    rates.attrs = report.publish({"rate": source.name, "date": calendar.name})
    return rates


def _check_options(decimal: str | None, delimiter: str | None, **switches: bool | None) -> None:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(f"delimiter must be one character, such as ';', not {delimiter!r}.")
    for name, value in switches.items():
        if value not in (None, True, False):
            raise ValueError(f"{name} must be True or False, not {value!r}.")
    if switches["dayfirst"] and switches["yearfirst"]:
        raise ValueError("dayfirst and yearfirst cannot both be True.")


def _open_table(grid: Grid, path: str | os.PathLike[str]) -> tuple[Table, Report]:
    table = find_table(grid)
    report = Report(Path(path).name, table.lines)
    if grid.sheet is not None:
        report.notes.append(f"Sheet: {quoted(grid.sheet)}.")
    if lines := [line for line, row in table.above if any(map(is_value, row))]:
        report.dropped["above the table"] = lines
    if len(table.names) == 1 and table.lines[-1] - table.lines[0] >= len(table.lines):
        # With one column, an empty cell and a blank line are the same thing.
        gaps = set(range(table.lines[0], table.lines[-1])) - set(table.lines)
        report.dropped["blank"] = sorted(gaps)
    if table.footnote_lines:
        report.dropped["note or heading"] = list(table.footnote_lines)
    for line, row in table.above[:5]:  # a title often gives the unit
        title = " ".join(as_text(cell) for cell in row if cell != "")
        report.notes.append(f"Title on line {line}: {title[:200]!r}.")
    return table, report


def _blank_out(column: Column, missing: str | Iterable[str | float]) -> Column:
    given = [missing] if isinstance(missing, str | int | float) else missing
    markers = {fold(as_text(marker)) for marker in given}
    if not markers:
        return column
    return replace(column, cells=["" if fold(as_text(c)) in markers else c for c in column.cells])


def _dates(
    grid: Grid,
    table: Table,
    calendar: Column,
    dated: list[int],
    dayfirst: bool | None,
    yearfirst: bool,
    report: Report,
) -> NDArray[np.datetime64]:
    others = [cell for j in dated for cell in table.samples[j] if not is_number(cell)]
    dates, notes = read_dates(
        calendar, dayfirst, yearfirst, counts_from_1904=grid.counts_from_1904, neighbors=others
    )
    report.notes += notes
    if looks_swapped(calendar, dates):
        report.doubts.append(
            "Every date with a day above 12 is spelled differently from the others. A spreadsheet "
            "may have swapped day and month in the others: check them against their source."
        )
    return dates


def _drop_non_numbers(
    table: Table, source: Column, values: NDArray[np.float64], what: str, report: Report
) -> None:
    """Words are reported and left out. Digits that cannot be read may be a loss, so they stop."""
    header = [fold(name) for name in table.names if name]
    numbered = np.flatnonzero(~np.isnan(values))
    last = numbered[-1] if len(numbered) else len(values)
    reasons: dict[str, list[int]] = {}
    for index in np.flatnonzero(np.isnan(values) & report.kept).tolist():
        cell = as_text(source.cells[index])
        filled = [as_text(other) for other in table.rows[index] if other != ""]
        is_prose = len(filled) == 1 and (len(table.names) > 1 or _is_remark(cell))
        if cell == UNCALCULATED:
            raise ValueError(
                f"Line {table.lines[index]} has a formula with no saved result. Open the workbook "
                "in a spreadsheet program and save it, so that it is calculated."
            )
        if is_prose and not is_value(filled[0]) and (not cell or _is_remark(cell)):
            reason = "note or heading"
        elif is_missing(cell):
            reason = f"missing {what}"
        elif [fold(text) for text in filled] == header:
            reason = "repeated header"
        elif re.search(r"\d", cell) and not (index > last and _is_remark(cell)):
            raise ValueError(
                f"{source.where(index)} cannot be read as a number. Correct it in the file, or "
                f"leave such rows out with missing=[{cell[:60]!r}]."
            )
        elif _starts_a_table(table, index, filled) and index < last:
            raise ValueError(
                f"A second table seems to start on line {table.lines[index]}. "
                "Move it to a file or sheet of its own."
            )
        else:
            reason = f"words for the {what}"
        reasons.setdefault(reason, []).append(index)
    for reason, rows in reasons.items():
        report.drop(rows, reason, None if reason == "repeated header" else source)


def _note_headings(report: Report) -> None:
    """With no dates to go by, a list of assumptions under the table looks like more losses."""
    used = np.asarray(report.lines)[report.kept]
    headings = [n for n in report.dropped.get("note or heading", []) if used[0] < n < used[-1]]
    if headings:
        report.doubts.append(
            f"The rows below the heading on {line_list(headings)} were read as losses too."
        )


def _is_remark(text: str) -> bool:
    return len(words(text)) >= 3 or text.startswith(("*", "# ")) or bool(re.match(r"\D+:", text))


def _starts_a_table(table: Table, index: int, filled: list[str]) -> bool:
    after_a_gap = index > 0 and table.lines[index] > table.lines[index - 1] + 1
    is_header = any(words(text) & vocabulary.HEADER for text in filled)
    return (
        len(filled) > 1
        and not any(map(is_value, filled))
        and index > 0
        and (after_a_gap or (is_header and sum(c != "" for c in table.rows[index - 1]) == 1))
    )


def _drop_non_dates(calendar: Column, dates: NDArray[np.datetime64], report: Report) -> None:
    undated = np.flatnonzero(np.isnat(dates) & report.kept).tolist()
    for index in undated:
        text = as_text(calendar.cells[index])
        if re.search(r"\d", text) and not is_missing(text):
            raise ValueError(
                f"{calendar.where(index)} cannot be read as a date. Write it as 1989-09-17, name "
                f"another column with date=, or leave such rows out with missing=[{text[:60]!r}]."
            )
    report.drop(undated, "missing date", calendar)


def _check_any_left(report: Report, source: Column) -> None:
    if not report.kept.any():
        reasons = "\n".join(report.reasons())
        raise ValueError(f"Column {quoted(source.name)} has no row that can be used:\n{reasons}")


def _as_decimals(
    table: Table, source: Column, numbers: Numbers, percent: bool | None, report: Report
) -> NDArray[np.float64]:
    values = numbers.values.copy()
    bare = report.kept & ~numbers.in_percent
    if bare.any():
        header = words(source.name)
        sizes = np.where(bare, np.abs(values), 0)
        titles = " ".join(as_text(cell) for _, row in table.above for cell in row)
        if percent is not None:
            divisor, cause = (100 if percent else 1), f"percent={percent} was given"
        elif header & vocabulary.BASIS_POINTS or "basis point" in fold(source.name):
            divisor, cause = 10_000, "the header says so"
        elif header & vocabulary.DECIMAL:
            divisor, cause = 1, "the header says so"
        elif header & vocabulary.PERCENT:
            divisor, cause = 100, "the header says so"
        elif re.search(r"(?i)(\bin |\(|units?:? |dalam )(per ?cent|persen|%)", titles):
            divisor, cause = 100, "a title says so"
        elif sizes.max() > 1 or not sizes.any():
            _check_one_unit(source, sizes)
            divisor, cause = 100, f"of {source.where(int(sizes.argmax()))}"
        else:
            index = int(sizes.argmax())
            raise ValueError(
                f"No rate is above 1, so they may be in percent or decimals. For "
                f"{source.where(index)}, pass percent=True if it means {values[index]:g}%, or "
                f"percent=False if it means {100 * values[index]:g}%."
            )
        unit = {1: "decimals", 100: "percent", 10_000: "basis points"}[divisor]
        report.notes.append(f"The rates were read as {unit}, because {cause}.")
        values[bare] /= divisor
    values = values.round(14)  # so that 2.82 / 100 is the same number as 0.0282

    absurd = report.kept & ((values < -0.5) | (values > 9.9))
    if percent is None and np.median(values[report.kept]) > 1:
        absurd = report.kept & (values > 1)
    if (absurd & ((values < 0) | (percent is None))).any():
        index = int(absurd.argmax())
        raise ValueError(
            f"{source.where(index)} would be a rate of {100 * values[index]:,.0f}%. If it marks a "
            f"missing value, pass missing=[{as_text(source.cells[index])!r}]. Otherwise check "
            "column=, and state the unit with percent=."
        )
    return values


def _check_one_unit(source: Column, sizes: NDArray[np.float64]) -> None:
    """One 5.2 typed among values near 0.05 must not turn them all into percentages."""
    small, large = np.where(sizes <= 1, sizes, 0), np.where(sizes > 1, sizes, np.inf)
    if small.any() and large.min() > 25 * small.max():
        raise ValueError(
            f"{source.where(int(large.argmin()))} looks like percent, but "
            f"{source.where(int(small.argmax()))} like a decimal. Correct the file, or pass "
            "percent=True if both are in percent, or missing= if one marks a missing value."
        )


def _drop_repeated_dates(
    source: Column,
    dates: NDArray[np.datetime64],
    values: NDArray[np.float64],
    keep: Literal["first", "last"] | None,
    report: Report,
) -> None:
    rows = pd.DataFrame({"date": dates.astype("int64"), "rate": values})[report.kept]
    distinct = rows.drop_duplicates()
    clashes = distinct[distinct.duplicated("date", keep=False)]
    if keep is None and len(clashes):
        one, other = clashes.index[clashes["date"] == clashes["date"].iloc[0]][:2]
        raise ValueError(
            f"{dates[one]} has two rates: {source.where(one)} and {source.where(other)}. If the "
            "file holds several series, keep one. Otherwise pass duplicates='first' or 'last'."
        )
    report.drop(rows.index[rows.duplicated("date", keep=keep or "first")], "repeated date")
