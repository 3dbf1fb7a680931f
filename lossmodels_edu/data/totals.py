"""Tell the rows that sum up others from the losses. The label and the arithmetic both count."""

import math
import re
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from . import vocabulary
from .cells import Row, as_text
from .layout import Table
from .vocabulary import fold, words

_BESIDE_TOTAL = (
    vocabulary.TOTAL
    | vocabulary.STATISTIC
    | vocabulary.TOTAL_FILLER
    | vocabulary.LOSS
    | vocabulary.MAYBE_LOSS
    | vocabulary.YEAR
    | vocabulary.MONTH
    | vocabulary.MONTHS.keys()
    | {"q"}
)
_ENDS = vocabulary.TOTAL | vocabulary.STATISTIC | {"grand", "sub", "sous", "all", "overall"}
_PERIL = re.compile(r"total (loss|damage|destruction|collapse)\b|(rusak|perte|perdida) total")
_AROUND = " \t:*=-.()0123456789"


class Label(Enum):
    PLAIN = "says total and little else: 'Subtotal 2019'"
    LOOSE = "probably a total: 'Fire total'"
    PERIL = "probably a loss: 'Total loss of warehouse'"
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
    if not core:
        return None
    core = core.lower() if core.isascii() else fold(core)
    if core[1:2] == core[3:4] == " " and core.replace(" ", "") in _ENDS:  # J U M L A H
        return Label.PLAIN
    parts = core.replace("-", " ").replace(":", " ").replace("_", " ").split()
    if not parts or not (parts[0].rstrip(".,(") in _ENDS or parts[-1] in _ENDS):
        return None
    found = words(core)
    if parts[0] in ("all", "overall") and not found & (vocabulary.TOTAL | vocabulary.STATISTIC):
        return Label.PERIL  # "All regions" is a total only if it adds up: think of "All risks"
    if not found & vocabulary.TOTAL:
        is_summary = found & vocabulary.STATISTIC and found <= _BESIDE_TOTAL
        # "General average" and "Standard" are words of the trade.
        return Label.PLAIN if is_summary and core not in ("general average", "standard") else None
    if _PERIL.search(core):
        return Label.PERIL
    is_plain = found <= _BESIDE_TOTAL or re.match(r"(sub|sous|grand)[- ]?total", core)
    return Label.PLAIN if is_plain else Label.LOOSE


def find_totals(
    table: Table, position: int, amounts: NDArray[np.float64], dated: NDArray[np.bool_] | None
) -> tuple[list[int], list[int]]:
    """The rows that are totals, and those that look like one but are kept as losses."""
    labels = total_labels(table, position)
    present = ~np.isnan(amounts)
    lone = [i for i, row in enumerate(table.rows) if _filled(row) == 1 and present[i]]
    if len(lone) < present.sum() / 2:
        labels = dict.fromkeys(lone, Label.NONE) | labels
    if len(table.names) == 1:  # the label stands in the cell itself, or in the one above
        for index in np.flatnonzero(~present).tolist():
            text = as_text(table.rows[index][0])
            if _label(text) is Label.PLAIN:
                labels[index] = Label.PLAIN
                if not re.search(r"\d", text) and present[index + 1 : index + 2].any():
                    labels[index + 1] = Label.PLAIN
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
            likely = label is Label.PLAIN or (label is Label.LOOSE and not is_dated(index))
            if likely:  # a subtotal may head its rows
                below = slice(index + 1, following)
                spans.append((values[below].sum(), counted[below].sum()))
            least = 1 if likely else 2
            rounding = 1e-2 if likely or label is Label.NONE else 1e-6
            adds_up = any(
                count >= least and math.isclose(amounts[index], total, rel_tol=rounding)
                for total, count in spans
            )
            lacks_its_date = dated is not None and not dated[index] and label is Label.LOOSE
            if not (adds_up or lacks_its_date):
                if likely or (index == last and label is Label.NONE):
                    doubtful.append(index)
                continue
            totals.add(index)
            removed_sum += values[index]
            removed_count += int(counted[index])
        block = index + 1

    # A last row may be a total with no label, or with one in a language that is not known here.
    counted[list(totals)] = False
    rest = np.flatnonzero(counted)
    if len(rest) >= 3:
        index, total = int(rest[-1]), amounts[rest[:-1]].sum()
        by_chance = is_dated(index) or (len(rest) == 3 and dated is None)  # 100, 200, 300
        if math.isclose(amounts[index], total, rel_tol=1e-6) and not by_chance:
            totals.add(index)
        elif math.isclose(amounts[index], total, rel_tol=1e-3):
            doubtful.append(index)
    return sorted(totals), sorted(set(doubtful) - totals)


def _filled(row: Row) -> int:
    return len(row) - row.count("")
