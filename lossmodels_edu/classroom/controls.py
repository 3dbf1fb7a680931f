"""Turn what is passed to `explore` into controls, each a list of positions to choose from."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from inspect import Parameter
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np

NO_DEFAULT = Parameter.empty
MAX_POSITIONS = 10_001


@dataclass(frozen=True)
class Control:
    """The values that one argument can take, their labels, and the index to start at."""

    kind: Literal["slider", "choice", "switch"]
    values: Sequence[Any]
    labels: Sequence[str]
    start: int

    def positions_to_test(self) -> list[int]:
        """Both ends of a slider, or every option of a choice, leaving out the start."""
        last = len(self.values) - 1
        positions = {0, last} if self.kind == "slider" else set(range(last + 1))
        return sorted(positions - {self.start})


def make_control(name: str, spec: object, default: Any = NO_DEFAULT) -> Control:
    """Read `name=spec`, starting at `default` if there is one and otherwise in the middle."""
    if isinstance(spec, bool):
        start = spec if default is NO_DEFAULT else bool(default)
        return Control("switch", [False, True], ["False", "True"], int(start))
    if isinstance(spec, tuple) and all(map(_is_number, spec)):
        return _slider(name, _steps(name, spec, default), default)
    if isinstance(spec, Mapping):
        kind: Literal["slider", "choice"] = "slider" if all(map(_is_number, spec)) else "choice"
        values, labels = list(spec.values()), _labels(list(spec))
        return Control(kind, values, labels, _start(name, values, labels, default))
    if isinstance(spec, Iterable) and not isinstance(spec, str | set):
        values = [item.item() if isinstance(item, np.generic) else item for item in spec]
        if values and all(map(_is_number, values)):
            return _slider(name, values, default)
        labels = _labels(values)
        return Control("choice", values, labels, _start(name, values, labels, default))
    raise TypeError(
        f"{name}={spec!r} is not a control: give (low, high), (low, high, step), "
        "a list or dict of options, or True or False"
    )


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _steps(name: str, spec: tuple[Any, ...], default: Any) -> list[float]:
    """The values from low to high, both included: integers if every number given is one."""
    if len(spec) not in (2, 3) or not all(map(math.isfinite, spec)) or spec[0] >= spec[1]:
        raise ValueError(
            f"{name}={spec!r} must be (low, high) or (low, high, step), finite and with "
            "low < high; put a list of options in square brackets"
        )
    low, high = spec[:2]
    given = (*spec, default) if _is_number(default) else spec
    whole = all(isinstance(number, Integral) for number in given)
    step = spec[2] if len(spec) == 3 else _round_step(high - low, whole)
    if not (high - low) / (MAX_POSITIONS - 1) <= step <= (high - low) * (1 + 1e-9):
        raise ValueError(
            f"{name}={spec!r}: the step must be positive and divide the range into "
            f"1 to {MAX_POSITIONS - 1:,} parts"
        )
    # Without a step of the author's, stop at round numbers whatever the low end is.
    origin = low if len(spec) == 3 else math.floor(low / step) * step
    stops = (origin + k * step for k in range(1, math.ceil((high - origin) / step)))
    inside = [x for x in stops if min(x - low, high - x) > 1e-6 * step]
    if whole:
        return [int(x) for x in (low, *inside, high)]
    decimals = 9 - math.floor(math.log10(step))  # so that 0.1 + 2 * 0.1 is 0.3
    return [float(low), *(round(float(x), decimals) + 0.0 for x in inside), float(high)]


def _round_step(width: float, whole: bool) -> float:
    """The smallest step of the form 1, 2 or 5 times a power of ten that gives at most 100 parts."""
    power = 10.0 ** math.floor(math.log10(width / 100))
    step = next(m * power for m in (1, 2, 5, 10) if width / (m * power) <= 100 + 1e-9)
    return max(1, round(step)) if whole else step


def _slider(name: str, values: list[float], default: Any) -> Control:
    """A slider over `values`, with one more stop if the default falls between two of them."""
    between = _is_number(default) and min(values) < default < max(values)
    if between and not any(_same(value, default) for value in values):
        values = sorted([*values, default], reverse=values[0] > values[-1])
    labels = _labels(values)
    return Control("slider", values, labels, _start(name, values, labels, default))


def _start(name: str, values: Sequence[Any], labels: Sequence[str], default: Any) -> int:
    if not values:
        raise ValueError(f"{name} has no options")
    if default is NO_DEFAULT:
        return (len(values) - 1) // 2
    for candidates in (values, labels):
        for index, candidate in enumerate(candidates):
            if _same(candidate, default):
                return index
    allowed = ", ".join(labels) if len(labels) <= 8 else f"{labels[0]} to {labels[-1]}"
    raise ValueError(f"the default {name}={default!r} is not among its control's values: {allowed}")


def _same(a: Any, b: Any) -> bool:
    if _is_number(a) and _is_number(b):
        return math.isclose(a, b, rel_tol=1e-12)
    if isinstance(a, str) or isinstance(b, str):  # which older NumPy cannot compare with a number
        return isinstance(a, str) and isinstance(b, str) and a == b
    return a is b or np.array_equal(a, b)


def _labels(values: Sequence[Any]) -> list[str]:
    """Short labels, with as many digits as it takes to tell the values apart."""
    for digits in range(4, 16):
        labels = [_label(value, digits) for value in values]
        if len(set(labels)) == len(labels):
            break
    return labels


def _label(value: Any, digits: int) -> str:
    if not _is_number(value):
        return str(getattr(value, "__name__", value))
    if 10 ** (digits - 1) <= abs(value) < 1e12 and (value == round(value) or digits == 4):
        return f"{value:,.0f}"
    # Numbers typed by a person, such as 0.99995, are shown in full.
    typed = float(f"{value:.6g}") == value
    return f"{value:,.{max(digits, 6) if typed else digits}g}"
