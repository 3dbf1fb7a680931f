"""Read a column of numbers as people write them: `Rp 1.780.000,50`, `($1,780.50)`, `1.2bn`."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import vocabulary
from .cells import Cell, Column, Formatted, quoted
from .vocabulary import fold, words

_SHAPE = str.maketrans("123456789．，", "999999999.,")
_PARTS = re.compile(
    r"(?P<before>\D*?)(?P<digits>(?:\d|(?<![^\W\d])[.,]\d)(?:[\d.,'’_\s]*\d)?)"
    r"(?:[eE](?P<exponent>[-+]?\d{1,3}))?(?P<after>\D*)",
)
_AFFIX = re.compile(r"[^\W\d]+\$?|\S")


def _grammar(point: str, group: str) -> re.Pattern[str]:
    thousands = rf"9\d{{0,2}}([{group}'’_\s])\d{{3}}(?:\1\d{{3}})*"
    lakhs = rf"9\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:{thousands}|{lakhs}|\d*)(?:[{point}]\d+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PLAIN = {
    mark[0]: str.maketrans(mark, "..", other + "'’_ \t\u00a0\u2009\u202f")
    for mark, other in ((".．", ",，"), (",，", ".．"))
}


class Spelling(NamedTuple):
    """How a number is written. Cells that differ only in their digits share one."""

    digits: slice
    exponent: slice | None
    marks: str  # the decimal marks under which it makes sense
    has_mark: bool
    negative: bool
    power: int
    magnitude: str
    unit: str  # "%", a currency's code, or nothing


@lru_cache(maxsize=65536)
def _spelling(shape: str) -> Spelling | None:
    parts = _PARTS.fullmatch(shape)
    if not parts:
        return None
    digits = parts["digits"]
    marks = "".join(mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(digits))
    # Accountants close a whole sum with ",-", put a minus last, or use brackets for one.
    after = re.sub(r"^[.,][-–—]+|\*+$|\[[a-z]\]$", "", parts["after"])
    leading, trailing = _AFFIX.findall(fold(parts["before"])), _AFFIX.findall(fold(after))
    brackets = "(" in leading and ")" in trailing
    minuses, magnitude, unit = 0, "", ""
    for token in leading + trailing:
        if token in "-−–":
            minuses += 1
        elif token in vocabulary.POWERS_OF_TEN and token not in leading and not magnitude:
            magnitude = token
        elif token in vocabulary.CURRENCIES:
            unit = vocabulary.CURRENCIES[token] if not unit or token != "$" else unit
        elif token in vocabulary.PERCENT or token in vocabulary.BASIS_POINTS:
            unit = "%" if token in vocabulary.PERCENT else "bp"
        elif not (token in "+.'=\"" or (brackets and token in "()")):
            return None
    if not marks or minuses > 1:
        return None
    power = {"%": -2, "bp": -4}.get(unit, vocabulary.POWERS_OF_TEN.get(magnitude, 0))
    return Spelling(
        digits=slice(*parts.span("digits")),
        exponent=slice(*parts.span("exponent")) if parts["exponent"] else None,
        marks=marks,
        has_mark="." in digits or "," in digits,
        negative=brackets or minuses == 1,
        power=power,
        magnitude=magnitude,
        unit="%" if unit == "bp" else unit,
    )


def spelling_of(text: str) -> Spelling | None:
    if len(text) > 60:
        return None
    if not text.isascii():  # full-width and Arabic digits
        text = re.sub(r"[^\D0-9]", lambda digit: str(unicodedata.decimal(digit[0])), text)
    return _spelling(text.translate(_SHAPE))


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or spelling_of(cell) is not None


@dataclass(frozen=True)
class Numbers:
    """`values` is NaN where a cell holds no number. `5%` is already 0.05, and has `in_percent`."""

    values: NDArray[np.float64]
    in_percent: NDArray[np.bool_]


def read_numbers(
    column: Column, decimal: str | None, *, neighbors: Iterable[Cell] = (), small: bool = False
) -> Numbers:
    """Read every cell under one decimal mark, which is `decimal` or else what the file shows.

    `neighbors` are other amounts from the same file. `small` says that no value can be in the
    thousands, as with interest rates.
    """
    spellings = [spelling_of(cell) if isinstance(cell, str) else None for cell in column.cells]
    first_use: dict[tuple[str, bool, str, str], int] = {}
    for index, (cell, spelling) in enumerate(zip(column.cells, spellings, strict=True)):
        if spelling:
            style = (spelling.marks, spelling.has_mark, spelling.magnitude, spelling.unit)
            first_use.setdefault(style, index)
        elif isinstance(cell, Formatted):
            first_use.setdefault((".,", False, "", cell.sign), index)
    units = {unit: index for (*_, unit), index in first_use.items() if unit}
    if len(units) > 1:
        one, other = list(units)[:2]
        raise ValueError(
            f"Column {quoted(column.name)} mixes {one} ({column.where(units[one])}) with {other} "
            f"({column.where(units[other])}). Convert the file to one currency or unit."
        )
    mark = decimal or _decimal_mark(column, first_use, neighbors, small)
    for (marks, *_), index in first_use.items():
        if mark not in marks:
            raise ValueError(f"{column.where(index)} is not a number with decimal={mark!r}.")

    values = np.array(
        [
            _value(cell, spelling, mark) if isinstance(cell, str) else cell
            for cell, spelling in zip(column.cells, spellings, strict=True)
        ],
        dtype=float,
    )
    if np.isinf(values).any():
        raise ValueError(f"{column.where(int(np.isinf(values).argmax()))} is too large a number.")
    _check_magnitudes(column, spellings, values, set(units))
    in_percent = np.zeros(len(values), dtype=bool)
    if "%" in units:
        in_percent[:] = [
            spelling.unit == "%" if spelling else isinstance(cell, Formatted)
            for cell, spelling in zip(column.cells, spellings, strict=True)
        ]
    return Numbers(values, in_percent)


def _value(text: str, spelling: Spelling | None, mark: str) -> float:
    if spelling is None:
        return math.nan
    digits = text[spelling.digits].translate(_TO_PLAIN[mark])
    power = spelling.power + (int(text[spelling.exponent]) if spelling.exponent else 0)
    try:
        value = float(f"{digits}e{power}" if power else digits)
    except ValueError:  # an exotic kind of space between the digits
        return math.nan
    return -value if spelling.negative else value


def _decimal_mark(
    column: Column,
    first_use: dict[tuple[str, bool, str, str], int],
    neighbors: Iterable[Cell],
    small: bool,
) -> str:
    proofs = {marks: index for (marks, *_), index in first_use.items() if len(marks) == 1}
    if len(proofs) == 2:
        raise ValueError(
            f"Column {quoted(column.name)} has a decimal point in {column.where(proofs['.'])} but "
            f"a decimal comma in {column.where(proofs[','])}. Write them one way in the file."
        )
    if proofs:
        return next(iter(proofs))
    doubtful = {style: index for style, index in first_use.items() if style[1]}
    if not doubtful:
        return "."
    index = min(doubtful.values())
    written = "," if re.search(r"\d[,，]\d", str(column.cells[index])) else "."
    other = "." if written == "," else ","
    if small:
        return written
    elsewhere = (spelling_of(cell) for cell in neighbors if isinstance(cell, str))
    shown = {spelling.marks for spelling in elsewhere if spelling and len(spelling.marks) == 1}
    if len(shown) == 1:
        return shown.pop()
    # Nobody writes three decimals of a dollar after a comma, or of a rupiah after a point.
    usual = {",": ("USD", "GBP", "JPY", "INR"), ".": ("IDR",)}[written]
    if all(unit in usual and not magnitude for _, _, magnitude, unit in doubtful):
        return other
    raise ValueError(
        f"In {column.where(index)}, {written!r} may be a decimal mark or a thousands mark, and no "
        f"other value settles it. Pass decimal={written!r} if it is a decimal mark, or "
        f"decimal={other!r} if it separates thousands."
    )


def _check_magnitudes(
    column: Column, spellings: list[Spelling | None], values: NDArray[np.float64], units: set[str]
) -> None:
    first_use = {s.magnitude: i for i, s in enumerate(spellings) if s and s.magnitude}
    if not first_use:
        return
    header = words(column.name)
    indonesian = {"IDR", "rp", "idr", "rupiah", "kerugian", "nilai", "jumlah", "juta", "jt"}
    if "m" in first_use and indonesian & {*units, *header, *first_use}:
        raise ValueError(
            f"In {column.where(first_use['m'])}, M may be million or miliar. "
            "Write 'juta' or 'miliar' in the file."
        )
    smallest = min(vocabulary.POWERS_OF_TEN[word] for word in first_use)
    bare = np.array([not (spelling and spelling.magnitude) for spelling in spellings])
    limit = math.inf if header & vocabulary.POWERS_OF_TEN.keys() else 10.0 ** (smallest - 3)
    doubtful = bare & (values != 0) & (np.abs(values) < limit)
    if doubtful.any():
        raise ValueError(
            f"{column.where(int(doubtful.argmax()))} has no word for its magnitude, though "
            f"{column.where(min(first_use.values()))} has one. Write them one way in the file."
        )
