"""Compare what a kernel handed back with the key. This runs in the grader's own process."""

import json
import math
from typing import Any, NamedTuple

from .keys import Answer, Target


class Judgement(NamedTuple):
    """The points for one answer, in a word why, and what was given."""

    points: int
    verdict: str
    given: str = ""


def is_blank(report: str) -> bool:
    return report == json.dumps({"blank": True})


def judge(answer: Answer, report: str | None) -> Judgement:
    """Mark one answer. `report` comes from the student's kernel, and may be anything at all."""
    if report is None:
        return Judgement(0, "not reached")
    if is_blank(report):
        return Judgement(0, "blank")
    try:
        content = json.loads(report)
        if "error" in content:
            return Judgement(0, "error", str(content["error"])[:200])
        pairs = list(zip(content["values"], answer["targets"], strict=True))
        for trial, (value, target) in enumerate(pairs):
            if not _agrees(value, target):
                where = f" for the input {answer['inputs'][trial]}" if "inputs" in answer else ""
                return Judgement(0, "wrong", f"{show(value)}{where}; expected {show(target)}")
        return Judgement(answer["points"], "right", "" if "inputs" in answer else show(pairs[0][0]))
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return Judgement(0, "error", "The kernel handed back something that is not an answer.")


def show(value: Any) -> str:
    numbers = _numbers(value)
    shown = [f"{z:.7g}" if z.imag else f"{z.real:.7g}" for z in numbers[:10]]
    text = ", ".join(shown + ["…"] * (len(numbers) > 10))
    return f"[{text}]" if value["shape"] else text


def _numbers(value: Any) -> list[complex]:
    return [complex(re, im) for re, im in zip(value["real"], value["imag"], strict=True)]


def _agrees(value: Any, target: Target) -> bool:
    given, expected = _numbers(value), _numbers(target)
    # A lone number is the same answer whether or not it comes wrapped in a list.
    if len(given) != len(expected) or (len(given) > 1 and value["shape"] != target["shape"]):
        return False
    gaps = (a - b for a, b in zip(given, expected, strict=True))
    return all(
        math.hypot(gap.real, gap.imag) <= allowed  # false for NaN
        for gap, allowed in zip(gaps, target["allowed"], strict=True)
    )
