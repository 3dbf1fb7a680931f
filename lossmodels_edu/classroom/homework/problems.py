"""The kinds of homework problem, and how a student's numbers are drawn for one."""

import hmac
import json
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy import optimize, stats

import lossmodels_edu as lm

#: The first code cell of every paper, and the names that model solutions may use.
IMPORTS = """\
import numpy as np
from scipy import optimize, stats

import lossmodels_edu as lm
from lossmodels_edu.classroom.homework import check_form"""

PLACEHOLDER = re.compile(r"«(\w+)(%?)»")


@dataclass(frozen=True)
class Steps:
    """The numbers from `low` to `high` in steps of `step`, all equally likely to be drawn."""

    low: float
    high: float
    step: float = 1

    def pick(self, ticket: int) -> float:
        # Decimal arithmetic gives 0.3, where binary would give 0.30000000000000004.
        low, high, step = (Decimal(str(value)) for value in (self.low, self.high, self.step))
        count = int((high - low) / step) + 1
        return _plain(float(low + step * (ticket % count)))


#: Each number is drawn, or is computed from those before it.
Numbers = Mapping[str, Steps | Callable[[Any], float]]


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A question. In its text, «p» stands for the number p, and «p%» for p as a percentage."""

    title: str
    question: str
    solution: str
    numbers: Numbers = field(default_factory=dict)

    def draw(self, seed: str, chapter: int, student: str) -> dict[str, float]:
        """The student's numbers. They rest on HMAC-SHA256 alone, so no library can change them."""
        drawn: dict[str, float] = {}
        for name, rule in self.numbers.items():
            if isinstance(rule, Steps):
                label = json.dumps([chapter, student, self.title, name]).encode()
                digest = hmac.digest(seed.encode(), label, "sha256")
                drawn[name] = rule.pick(int.from_bytes(digest, "big"))
            else:
                drawn[name] = _plain(round(rule(SimpleNamespace(**drawn)), 10))
        return drawn

    def text(self, given: Mapping[str, float]) -> str:
        return _fill(self.question, given, _prose)

    def worked(self, given: Mapping[str, float]) -> str:
        """The model solution, with the student's numbers."""
        return _fill(self.solution, given, lambda value: f"({value})" if value < 0 else f"{value}")


@dataclass(frozen=True, kw_only=True)
class Calculate(Problem):
    """A problem whose solution sets each name in `answers` to a number, or a list of them."""

    answers: Sequence[str]
    rtol: float = 1e-3
    points_each: int = 2

    def expected(self, given: Mapping[str, float]) -> dict[str, Any]:
        names = _run(self.worked(given))
        return {name: names[name] for name in self.answers}


@dataclass(frozen=True, kw_only=True)
class Program(Problem):
    """A problem whose solution is the body of a function, to be tried on `inputs`.

    One of the student's numbers is built into the function, so a friend's copy fails.
    """

    name: str
    arguments: str
    inputs: Sequence[tuple[Any, ...]]  # a list among the arguments is passed as an array
    rtol: float = 1e-6
    points: int = 4

    @property
    def heading(self) -> str:
        return f"def {self.name}({self.arguments}):"

    def expected(self, given: Mapping[str, float]) -> list[Any]:
        body = textwrap.indent(self.worked(given), "    ")
        function = _run(f"{self.heading}\n{body}")[self.name]
        return [
            function(*(np.array(item) if isinstance(item, list) else item for item in arguments))
            for arguments in self.inputs
        ]


@dataclass(frozen=True, kw_only=True)
class Written(Problem):
    """A problem marked by hand. Its solution tells the marker what to look for."""

    points: int = 3


def _run(code: str) -> dict[str, Any]:
    """Run a model solution, so that the key holds just what the lecturer's notebook computes."""
    names: dict[str, Any] = {"np": np, "optimize": optimize, "stats": stats, "lm": lm}
    exec(code, names)
    return names


def _plain(value: float) -> float:
    return int(value) if value == int(value) else value


def _prose(value: float) -> str:
    return f"{Decimal(str(value)):,f}"


def _fill(template: str, given: Mapping[str, float], show: Callable[[float], str]) -> str:
    def replace(match: re.Match[str]) -> str:
        value = given[match[1]]
        return f"{show(_plain(round(100 * value, 8)))}%" if match[2] else show(value)

    return PLACEHOLDER.sub(replace, textwrap.dedent(template).strip())
