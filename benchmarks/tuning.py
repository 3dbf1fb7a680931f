"""Search for each peer's cheapest grid and method, knowing the right answer."""

import itertools
import json
import math
from collections.abc import Iterator
from pathlib import Path

from benchmarks.cases import TOLERANCE, Case
from benchmarks.contestants import Contestant, Result

TUNED = Path(__file__).with_name("tuned.json")
PATIENCE = 2.0  # seconds for one answer, after which no finer grid is tried
SETTLED = TOLERANCE / 100  # a wrong answer that moves by less is not wrong for want of points
POWERS_OF_TWO = [2**k for k in range(4, 23)]
POINTS = {
    "gemact": [n for n in POWERS_OF_TWO if n >= 1024],  # it is slower, not faster, on fewer
    "aggregate": POWERS_OF_TWO,
    "actuar": [round(2 ** (k / 4)) for k in range(16, 69)],
}


def options(peer: str, case: Case) -> Iterator[dict]:
    """Every choice but the number of points. `end` is a multiple of the right answer."""
    if peer == "gemact":
        choices = dict(end=[1.05, 1.5], method=["localmoments", "massdispersal"], tilt=[12, 18])
    elif peer == "aggregate":
        choices = dict(end=[1.5, 1.05, 3], method=["discrete"], padding=[1, 2, 0])
        if case.count[1][0] > 1000:
            choices |= dict(end=[1.01, 1.05], start=[0.8, 0.7])
    else:
        choices = dict(end=[1.01, 1.05], method=["unbiased", "rounding"])
    for values in itertools.product(*choices.values()):
        yield dict(zip(choices, values, strict=True))


def placed(settings: dict, truth: float) -> dict:
    return settings | {"end": settings["end"] * truth}


def work(settings: dict) -> int:
    """The length of the transform or the recursion, which unlike a time is free of noise."""
    return settings["points"] * 2 ** settings.get("padding", 0)


def search(peer: Contestant, case: Case, truth: float) -> dict | None:
    """The settings that meet the tolerance with the least work, if any do.

    A grid counts only if one twice as fine is right too: a coarse grid can hit by luck.
    """

    def solve(settings: dict) -> Result:
        return peer.solve(case, placed(settings, truth))

    best = None
    for choice in options(peer.name, case):
        previous = math.nan
        for points in POINTS[peer.name]:
            settings = choice | {"points": points}
            if best and work(settings) >= work(best):
                break
            result = solve(settings)
            if result.error(truth) <= TOLERANCE:
                if solve(settings | {"points": 2 * points}).error(truth) <= TOLERANCE:
                    best = settings
            elif result.seconds > PATIENCE or abs(result.value - previous) < SETTLED * truth:
                break
            previous = result.value
    return best


def load() -> dict[str, dict[str, dict | None]]:
    return json.loads(TUNED.read_text(encoding="utf-8")) if TUNED.exists() else {}


def save(peer: str, case: Case, settings: dict | None) -> None:
    tuned = load()
    tuned.setdefault(peer, {})[case.name] = settings
    TUNED.write_text(json.dumps(tuned, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
