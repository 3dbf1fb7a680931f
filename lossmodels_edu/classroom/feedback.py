"""Check an answer to an exercise, or ask for a hint."""

import textwrap
from collections import Counter
from numbers import Integral

from lossmodels_edu.classroom.answers import find_exercise, parts_of
from lossmodels_edu.classroom.exercise import Status
from lossmodels_edu.classroom.record import checked

_HEADLINES = {
    Status.RIGHT: "is right.",
    Status.WRONG: "is not right yet.",
    Status.UNANSWERED: "is not answered yet.",
}

_hints_shown: Counter[str] = Counter()


def check(id: str, answer: object) -> None:
    """Say whether `answer` solves the exercise and, if not, what seems to have gone wrong.

    The first line starts with ✓ (right), ✗ (wrong) or … (not answered yet).

    >>> check("0.1", ...)
    … Exercise 0.1 is not answered yet.
    """
    status, message = find_exercise(id).judge(answer)
    checked[id] = status
    print(f"{status.value} Exercise {id} {_HEADLINES[status]}")
    if status is Status.WRONG and not message:
        message = f'For a step towards the answer, run lm.hint("{id}").'
    for line in message.splitlines():
        print(_wrap(f"  {line}"))


def hint(id: str, step: int | None = None) -> None:
    """Show one more hint for the exercise than last time, or only hint number `step`.

    >>> hint("0.1", step=1)  # doctest: +ELLIPSIS
    Hint 1 of 2: ...
    """
    if parts := parts_of(id):
        print(_wrap(f"Exercise {id} has parts, each with hints of its own: {', '.join(parts)}."))
        print(f'Start with lm.hint("{parts[0]}").')
        return
    hints = find_exercise(id).hints
    if step is None:
        _hints_shown[id] = min(_hints_shown[id] + 1, len(hints))
        # Running a cell again wipes its output, so the earlier hints are repeated.
        steps = range(1, _hints_shown[id] + 1)
    elif isinstance(step, Integral) and 1 <= int(step) <= len(hints):
        steps = range(step, step + 1)
    else:
        raise ValueError(f"step must be a whole number from 1 to {len(hints)}, not {step!r}")
    for number in steps:
        print(_wrap(f"Hint {number} of {len(hints)}: {hints[number - 1]}"))
    if step is None and steps[-1] < len(hints):
        print("Run this again for the next hint.")


def _wrap(text: str) -> str:
    return textwrap.fill(
        text, width=88, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
