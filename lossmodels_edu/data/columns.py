"""Decide which column holds the amounts, the rates or the dates, or ask."""

import re
from collections.abc import Callable
from itertools import pairwise

from . import vocabulary
from .cells import UNCALCULATED, Cell, Column, as_text, quoted
from .dates import is_date
from .layout import Table, is_missing
from .numerals import is_number
from .vocabulary import fold, words


def named_column(table: Table, choice: str | int, argument: str) -> int:
    """The column with this header, in any letter case, or at this position, counted from 0."""
    positions = range(len(table.names))
    found = [j for j in positions if table.name(j) == choice] or [
        j for j in positions if fold(table.name(j)) == fold(str(choice))
    ]
    if not found and not isinstance(choice, str | bool) and choice in positions:
        return choice
    if len(found) > 1:
        raise ValueError(
            f"Several columns are called {choice!r}. "
            f"Pass a position: {' or '.join(f'{argument}={j}' for j in found)}."
        )
    if not found:
        raise ValueError(f"{argument}={choice!r} is not among the columns: {_listed(table)}.")
    return found[0]


def date_columns(table: Table) -> list[int]:
    return [j for j in range(len(table.names)) if _holds_dates(table, j)]


def choose_date(table: Table, candidates: list[int]) -> int | None:
    full = [j for j in candidates if not _header(table, j) & vocabulary.YEAR]
    candidates = full or candidates
    if len(candidates) <= 1:
        return candidates[0] if candidates else None
    occurred = [j for j in candidates if _header(table, j) & vocabulary.OCCURRED]
    occurred = [j for j in occurred if not _header(table, j) & vocabulary.END]
    if len(occurred) == 1 and not any(fold(table.names[j]) in vocabulary.DATE for j in candidates):
        return occurred[0]
    not_ends = [j for j in candidates if not _header(table, j) & vocabulary.END]
    if len(not_ends) == 1:
        return not_ends[0]
    raise _which(table, candidates, "dates", "date")


def dates_in(table: Table, position: int) -> Column:
    """The column of dates, joined with those of month and day if it holds only the year."""
    column = table.column(position)
    header = _header(table, position)
    if not header & vocabulary.YEAR or _share(table, position, _is_year) < 0.5:
        return column
    prefix = header - vocabulary.YEAR  # "Start year" goes with "Start month"
    for names in (vocabulary.MONTH, vocabulary.DAY):
        others = (j for j in range(len(table.names)) if _header(table, j) & names)
        match = next((j for j in others if _header(table, j) - names == prefix), None)
        if match is None:
            break
        part = table.column(match)
        cells = [
            "" if is_missing(a) or is_missing(b) else f"{as_text(a)} {as_text(b)}"
            for a, b in zip(column.cells, part.cells, strict=True)
        ]
        column = Column(f"{column.name} + {part.name}", cells, table.lines)
    return column


def choose_amount(table: Table, dates: list[int]) -> int:
    numeric = _numeric(table, dates)
    plausible = [j for j in numeric if not _is_something_else(table, j, len(numeric) > 1)]
    sure = [j for j in plausible if _header(table, j) & vocabulary.LOSS]
    maybe = [j for j in plausible if _header(table, j) & (vocabulary.LOSS | vocabulary.MAYBE_LOSS)]
    candidates = maybe if sure else plausible
    # A column that is called "Loss" must not be passed over just because it is hard to read.
    passed_over = [
        j
        for j in range(len(table.names))
        if j not in dates + plausible
        and _header(table, j) & vocabulary.LOSS
        and not (maybe and _header(table, j) & (vocabulary.NEVER_LOSS | vocabulary.YEAR))
        and (not table.samples[j] or _share(table, j, _has_digit) >= 0.5)
    ]
    if not sure:
        candidates = sorted(candidates + passed_over)
    if len(candidates) == 1:
        return candidates[0]
    raise _which(table, candidates, "amounts", "amount")


def choose_rate(table: Table, dates: list[int]) -> int:
    numeric = _numeric(table, dates)
    bookkeeping = vocabulary.NEVER_LOSS - vocabulary.RATE | vocabulary.YEAR | vocabulary.PERIOD
    candidates = [
        j
        for j in numeric
        if len(numeric) == 1
        or _header(table, j) & vocabulary.RATE
        or not (fold(table.names[j]).rstrip(".") in bookkeeping or _counts_rows(table, j))
    ]
    if len(candidates) == 1:
        return candidates[0]
    raise _which(table, candidates, "rates", "column")


def other_amounts(table: Table, position: int) -> list[Cell]:
    return [
        cell
        for j, sample in enumerate(table.samples)
        if j != position and _header(table, j) & vocabulary.LOSS and not _holds_dates(table, j)
        for cell in sample
    ]


def check_one_currency(table: Table, kept: list[int]) -> None:
    for j, name in enumerate(table.names):
        signs = _share(table, j, lambda cell: fold(as_text(cell)) in vocabulary.CURRENCIES)
        if signs > 0.9 or (words(name) & vocabulary.CURRENCY_HEADER and signs > 0):
            cells = table.column(j).cells
            found = {fold(as_text(cell)) for cell in {cells[i] for i in kept}} - vocabulary.MISSING
            codes = sorted({vocabulary.CURRENCIES.get(sign, sign) for sign in found})
            if len(codes) > 1 and max(map(len, found)) > 1:
                raise ValueError(
                    f"Column {quoted(table.name(j))} shows several currencies: "
                    f"{', '.join(map(quoted, codes[:5]))}. Convert the amounts to one. If they "
                    "already are in one, name their column with amount=."
                )


def _header(table: Table, position: int) -> set[str]:
    """A header's words, less the remarks that would mislead: "Paid to date (year 2020 USD)"."""
    name = table.names[position]
    trimmed = re.sub(r"(?i)[(\[].*[)\]]|(?<=.)[ _]to[ _]date|per \w+", " ", name)
    return words(trimmed) or words(name)


def _share(table: Table, position: int, test: Callable[[Cell], bool]) -> float:
    sample = table.samples[position]
    return sum(map(test, sample)) / max(len(sample), 1)


def _has_digit(cell: Cell) -> bool:
    return bool(re.search(r"\d", as_text(cell)))


def _is_year(cell: Cell) -> bool:
    return bool(re.fullmatch(r"(1[89]|20)\d\d(\.0)?", as_text(cell)))


def _holds_dates(table: Table, j: int) -> bool:
    header = _header(table, j)
    if header & vocabulary.DATE - {"data"} and not header & vocabulary.NEVER_LOSS:
        # Dates that cannot be read are an error later, not a table with no dates.
        is_day = header & vocabulary.DAY and _share(table, j, lambda c: len(as_text(c)) <= 2) > 0.5
        return _share(table, j, _has_digit) > 0 and not is_day
    spelled = _share(table, j, lambda cell: is_date(cell) and not is_number(cell))
    if spelled > 0.5 * _share(table, j, _has_digit) and spelled > 0.2:
        return not header & vocabulary.NEVER_LOSS
    if len(table.names) == 1 or _share(table, j, is_date) <= 0.5 * _share(table, j, _has_digit):
        return False
    if header & vocabulary.YEAR:
        return _share(table, j, _is_year) >= 0.5
    if header & (vocabulary.LOSS | vocabulary.MAYBE_LOSS | vocabulary.NEVER_LOSS):
        return False
    if header & (vocabulary.PERIOD | vocabulary.DATE | vocabulary.START | vocabulary.END):
        return True
    numbers = [cell for cell in table.samples[j] if is_number(cell)]
    packed = all(re.fullmatch(r"(19|20)\d{6}", as_text(c)) and is_date(c) for c in numbers)
    return not header & vocabulary.SELDOM_LOSS and (
        packed or (not header and all(map(_is_year, numbers)))
    )


def _numeric(table: Table, dates: list[int]) -> list[int]:
    def is_numeric(j: int) -> bool:
        share = _share(table, j, lambda cell: is_number(cell) or cell == UNCALCULATED)
        named = _header(table, j) & (vocabulary.LOSS | vocabulary.RATE)
        return share >= (0.2 if named else 0.4)

    return [j for j in range(len(table.names)) if j not in dates and is_numeric(j)]


def _is_something_else(table: Table, j: int, has_rivals: bool) -> bool:
    header = _header(table, j)
    if header & vocabulary.NEVER_LOSS or (header and header <= vocabulary.PERIOD):
        return True
    if header & vocabulary.YEAR and _share(table, j, _is_year) >= 0.5:
        return True
    if header & vocabulary.LOSS:
        return False
    is_cover = header & vocabulary.SELDOM_LOSS and not header & {"claim", "claims", "klaim"}
    return bool(is_cover or header & vocabulary.YEAR) or (has_rivals and _counts_rows(table, j))


def _counts_rows(table: Table, j: int) -> bool:
    texts = [as_text(cell) for cell in table.samples[j][:50] if is_number(cell)]
    if len(texts) < 3 or not all(text.isdecimal() for text in texts):
        return False
    return all(b - a == 1 for a, b in pairwise(sorted(map(int, texts))))


def _listed(table: Table, positions: list[int] | None = None) -> str:
    shown = positions or range(len(table.names))
    return ", ".join(quoted(table.name(j)) for j in shown[:30])


def _which(table: Table, candidates: list[int], what: str, argument: str) -> ValueError:
    if not candidates:
        return ValueError(
            f"No column looks like {what}. The columns are {_listed(table)}. "
            f"Name the right one with {argument}=."
        )
    return ValueError(
        f"Several columns could hold the {what}: {_listed(table, candidates)}. "
        f"Choose one, as in {argument}={table.name(candidates[0])!r}."
    )
