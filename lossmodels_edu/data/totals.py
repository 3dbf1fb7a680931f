"""Tell the rows that sum up others from the losses. The label and the arithmetic both count."""

import math
import re
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from . import vocabulary
from .cells import Row
from .layout import Table
from .vocabulary import fold, words

_BESIDE_TOTAL = (
    vocabulary.TOTAL
    | vocabulary.TOTAL_FILLER
    | vocabulary.LOSS
    | vocabulary.MAYBE_LOSS
    | vocabulary.YEAR
    | vocabulary.MONTH
    | vocabulary.MONTHS.keys()
    | {"q"}
)
_ENDS = (*vocabulary.TOTAL, "grand", "sub", "sous")
_AROUND = " \t:*=-.()0123456789"


class Label(Enum):
    PLAIN = "says total and little else: 'Subtotal 2019'"
    LOOSE = "may describe a loss: 'Total loss of warehouse', 'Fire total'"
    NONE = "the row holds an amount and nothing else"


def total_labels(table: Table, skip: int) -> dict[int, Label]:
    """The rows with a word for a total at either end of a cell outside column `skip`."""
    labels: dict[int, Label] = {}
    for position in set(range(len(table.names))) - {skip}:
        cells = table.column(position).cells
        texts = {cell for cell in set(cells) if isinstance(cell, str)}
        found = {text: label for text in texts if (label := _label(text))}
        # In a column of "Partial" and "Total", the word is the extent of the damage.
        if found and not any(words(str(c)) & vocabulary.PARTIAL for c in table.samples[position]):
            for index, cell in enumerate(cells):
                if cell in found and labels.get(index) is not Label.PLAIN:
                    labels[index] = found[str(cell)]
    return labels


def _label(text: str) -> Label | None:
    core = text.strip(_AROUND)
    core = core.lower() if core.isascii() else fold(core)
    if not (core.startswith(_ENDS) or core.endswith(_ENDS)):
        return None
    found = words(core)
    if not found & vocabulary.TOTAL:
        return None
    is_a_peril = core in ("total loss", "total damage", "max", "min")
    is_subtotal = re.match(r"(sub|sous|grand)[- ]?total", core)
    return (
        Label.PLAIN if is_subtotal or (found <= _BESIDE_TOTAL and not is_a_peril) else Label.LOOSE
    )


def find_totals(
    table: Table, position: int, amounts: NDArray[np.float64], dated: NDArray[np.bool_] | None
) -> tuple[list[int], list[int]]:
    """The rows that are totals, and those that look like one but are kept as losses."""
    labels = total_labels(table, position)
    present = ~np.isnan(amounts)
    lone = [i for i, row in enumerate(table.rows) if _filled(row) == 1 and present[i]]
    if len(lone) < present.sum() / 2:
        labels = dict.fromkeys(lone, Label.NONE) | labels
    last = int(np.flatnonzero(present)[-1]) if present.any() else -1

    def is_dated(index: int) -> bool:
        return dated is not None and bool(dated[index])

    totals = {i for i, label in labels.items() if label is Label.PLAIN and not is_dated(i)}
    counted = present.copy()
    counted[list(totals)] = False
    values = np.where(counted, amounts, 0.0)
    sums = np.concatenate([[0.0], np.cumsum(values)])
    counts = np.concatenate([[0], np.cumsum(counted)])

    doubtful = []
    block, removed_sum, removed_count = 0, 0.0, 0
    marked = sorted(labels)
    for index, following in zip(marked, [*marked[1:], len(amounts)][: len(marked)], strict=True):
        label = labels[index]
        if index not in totals:
            spans = [
                (sums[index] - sums[block], counts[index] - counts[block]),
                (sums[index] - removed_sum, counts[index] - removed_count),
                (sums[-1] - removed_sum - values[index], counts[-1] - removed_count - 1),
            ]
            if label is Label.PLAIN or not is_dated(index):  # a subtotal may head its rows
                below = slice(index + 1, following)
                spans.append((values[below].sum(), counted[below].sum()))
            least, rounding = (1, 5e-3) if label is Label.PLAIN else (2, 1e-4)
            adds_up = any(
                count >= least and math.isclose(amounts[index], total, rel_tol=rounding)
                for total, count in spans
            )
            lacks_its_date = dated is not None and not dated[index] and label is Label.LOOSE
            if not (adds_up or lacks_its_date):
                if label is Label.PLAIN or (index == last and not is_dated(index)):
                    doubtful.append(index)
                continue
            totals.add(index)
            removed_sum += values[index]
            removed_count += int(counted[index])
        block = index + 1

    # A last row may be a total with no label, or with one in a language that is not known here.
    counted[list(totals)] = False
    rest = np.flatnonzero(counted)
    if len(rest) >= 3 and math.isclose(amounts[rest[-1]], amounts[rest[:-1]].sum(), rel_tol=1e-6):
        index = int(rest[-1])
        if is_dated(index) or (len(rest) == 3 and dated is None):
            doubtful.append(index)
        else:
            totals.add(index)
    return sorted(totals), sorted(set(doubtful) - totals)


def _filled(row: Row) -> int:
    return len(row) - row.count("")
