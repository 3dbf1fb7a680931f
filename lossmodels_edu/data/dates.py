"""Read a column of dates, under one order of day, month and year. Times of day are left out."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from . import vocabulary
from .cells import Cell, Column, as_text, quoted
from .vocabulary import fold

# What a text means under each order that can read it. Most spellings mean the same under all.
Readings = dict[str, dt.date]

_ORDERS = {"dmy": "dayfirst=True", "mdy": "dayfirst=False", "ymd": "yearfirst=True"}
_TIME = re.compile(
    r"(?:,?\s+(?:at\s+)?|(?<=\d)T)\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?|(?:\.\d\d){1,2})"
    r"\s*(?:[ap]\.?m\.?)?\s*(?:[a-z]{1,4})?\s*(?:[-+]\d\d(?::?\d\d)?)?(?=$|\s\d{4}$)",
    re.IGNORECASE,
)
_HAS_TIME = re.compile(r":|\d{4},? \d\d?\.\d\d")
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_SEPARATORS = re.compile(r"[\w\s/.,'’\-–‑]+")
_QUARTER = re.compile(r"(\d{4})[-: ]?(?:q|tw) ?([1-4])|(?:q|tw) ?([1-4])[-/ ]?(\d{4})")
_SERIAL = re.compile(r"([1-7][0-9]{4})(?:[.,][0-9]+)?")


def is_date(cell: Cell) -> bool:
    return bool(_readings(_without_time(cell), False))


def read_dates(
    column: Column,
    dayfirst: bool | None,
    yearfirst: bool,
    *,
    counts_from_1904: bool = False,
    neighbors: Iterable[Cell] = (),
) -> tuple[NDArray[np.datetime64], list[str]]:
    """The dates, with NaT where a cell holds none, and notes on what had to be inferred.

    `neighbors` are dates from the file's other columns, which may show the order.
    """
    texts = {cell: _without_time(cell) for cell in dict.fromkeys(column.cells)}
    readings = {text: _readings(text, counts_from_1904) for text in dict.fromkeys(texts.values())}
    readings = {text: reading for text, reading in readings.items() if reading}

    def where(text: str) -> str:
        return column.where(next(i for i, cell in enumerate(column.cells) if texts[cell] == text))

    against = {
        order: next((text for text, reading in readings.items() if order not in reading), None)
        for order in _ORDERS
    }
    possible = [order for order, text in against.items() if text is None]
    notes = []
    if yearfirst or dayfirst is not None:
        order = "ymd" if yearfirst else "dmy" if dayfirst else "mdy"
        if (text := against[order]) is not None:
            raise ValueError(f"{where(text)} is not a date with {_ORDERS[order]}.")
    elif not possible:
        raise ValueError(
            f"Column {quoted(column.name)} mixes orders: {where(str(against['dmy']))} cannot have "
            f"the day first, and {where(str(against['mdy']))} cannot have the month first. "
            "Write the dates one way in the file."
        )
    else:
        possible = _narrow(possible, readings, neighbors)
        for text, reading in readings.items():
            if len({reading[order] for order in possible}) > 1:
                choices = " or ".join(f"{_ORDERS[o]} for {reading[o]:%d %B %Y}" for o in possible)
                raise ValueError(
                    f"The date {where(text)} is ambiguous, and no other date settles the order of "
                    f"day and month. Pass {choices}."
                )
        order = possible[0]
        if any(len(set(reading.values())) > 1 for reading in readings.values()):
            notes.append(f"The dates show their order, and were read with {_ORDERS[order]}.")
    if any(_SERIAL.fullmatch(text) for text in readings):
        start = 1904 if counts_from_1904 else 1900
        notes.append(f"Five-digit dates were read as Excel's count of days from {start}.")
    if readings and all(len(text) == 4 for text in readings):
        notes.append("The dates are years, so each was set to 1 January.")

    days = np.array([*(reading[order] for reading in readings.values()), None], "datetime64[D]")
    position = {text: index for index, text in enumerate(readings)}
    return days[[position.get(texts[cell], -1) for cell in column.cells]], notes


def looks_swapped(column: Column, dates: NDArray[np.datetime64]) -> bool:
    """Excel, expecting the other order, turns 03/04 into a wrong date and leaves 17/04 as text."""
    known = np.flatnonzero(~np.isnat(dates))[:1000]
    is_late = (dates[known] - dates[known].astype("datetime64[M]")).astype(int) >= 12
    is_text = [bool(re.match(r"\d\d?[-/.]\d", as_text(column.cells[i]))) for i in known]
    return bool(is_late.any() and (~is_late).sum() >= 2 and (is_late == is_text).all())


def _narrow(orders: list[str], readings: dict[str, Readings], others: Iterable[Cell]) -> list[str]:
    """The orders that are left once custom, the other columns and regularity have had their say."""
    if not any(re.fullmatch(r"\d\d-\d\d-\d\d", text) for text in readings):
        orders = [order for order in orders if order != "ymd"] or orders
    for cell in others:
        reading = _readings(_without_time(cell), False)
        orders = [order for order in orders if order in reading] or orders
    regular = [o for o in orders if _is_monthly({reading[o] for reading in readings.values()})]
    return regular or orders


def _is_monthly(dates: set[dt.date]) -> bool:
    """Monthly or quarterly into a second year. Within a year, they could be days of January."""
    if len(dates) < 4 or len({d.day for d in dates}) > 1 or len({d.year for d in dates}) < 2:
        return False
    months = sorted(12 * date.year + date.month for date in dates)
    step, count = Counter(b - a for a, b in pairwise(months)).most_common(1)[0]
    return step <= 3 and count >= 0.75 * (len(months) - 1)


def _without_time(cell: Cell) -> str:
    text = as_text(cell)
    return _TIME.sub("", text) if 10 < len(text) < 60 and _HAS_TIME.search(text) else text


def _readings(text: str, counts_from_1904: bool) -> Readings:
    if len(text) >= 60:
        return {}
    text = fold(text).strip("'=\"")
    if re.fullmatch(r"\d\d([,. ])\d{3}\1\d{3}", text):  # 19890917, formatted as a number
        text = re.sub(r"\D", "", text)
    if serial := _SERIAL.fullmatch(text):
        start = dt.date(1904, 1, 1) if counts_from_1904 else dt.date(1899, 12, 30)
        return dict.fromkeys(_ORDERS, start + dt.timedelta(days=int(serial[1])))
    if quarter := _QUARTER.fullmatch(text):
        month = 3 * int(quarter[2] or quarter[3]) - 2
        return _fixed(quarter[1] or quarter[4], month, 1)
    if not _SEPARATORS.fullmatch(text) or text.startswith("-"):
        return {}
    text = re.sub(r"^(\d{4})m(?=\d)", r"\1-", re.sub(r"^(\d{4,8})\.0$", r"\1", text))
    tokens = [token for token in _TOKEN.findall(text) if token not in vocabulary.DATE_FILLER]
    digits = [token for token in tokens if token.isdecimal()]
    names = [token for token in tokens if not token.isdecimal()]
    if len(names) == 1 and names[0] in vocabulary.MONTHS:
        return _with_month_name(vocabulary.MONTHS[names[0]], digits, text)
    if names:
        return {}
    match digits:
        case [year] if len(year) == 4:
            return _fixed(year, 1, 1)
        case [packed] if len(packed) == 6 and packed[:2] in ("19", "20"):
            return _fixed(packed[:4], packed[4:], 1)
        case [packed] if len(packed) == 8:
            return _fixed(packed[:4], packed[4:6], packed[6:]) or _by_order(
                packed[:2], packed[2:4], packed[4:]
            )
        case [year, number] if len(year) == 4 and "," not in text and text[-2] != ".":
            return _fixed(year, number, 1)
        case [number, year] if len(year) == 4 and "," not in text:
            return _fixed(year, number, 1)
        case [first, second, third]:
            if len(first) == 4:
                return _fixed(first, second, third)
            return _by_order(first, second, third)
    return {}


def _with_month_name(month: int, digits: list[str], text: str) -> Readings:
    match digits:
        # "Sep-17" is how Excel shows September 2017, but "Sep 17" has no year.
        case [year] if int(year[:4]) > 31 or re.search(r"[-/']\d\d$", text):
            return _fixed(year, month, 1)
        case [year, day] if len(year) == 4:
            return _fixed(year, month, day)
        case [day, year]:
            return _fixed(year, month, day)
    return {}


def _by_order(first: str, second: str, third: str) -> Readings:
    dates = {
        "dmy": _date(third, second, first),
        "mdy": _date(third, first, second),
        "ymd": _date(first, second, third),
    }
    return {order: date for order, date in dates.items() if date}


def _fixed(year: str, month: str | int, day: str | int) -> Readings:
    date = _date(year, month, day)
    return dict.fromkeys(_ORDERS, date) if date else {}


def _date(year: str, month: str | int, day: str | int) -> dt.date | None:
    if len(year) not in (2, 4) or len(str(month)) > 2 or len(str(day)) > 2:
        return None
    full_year = int(year)
    if len(year) == 2:  # data are history: take the latest such year that is not after next year
        latest = dt.date.today().year + 1
        full_year = latest - (latest - full_year) % 100
    try:
        return dt.date(full_year, int(month), int(day)) if 1500 <= full_year <= 2200 else None
    except ValueError:
        return None
