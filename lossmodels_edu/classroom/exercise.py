"""The kinds of exercise that an author can declare: a number, a function and a choice."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from lossmodels_edu.classroom.comparing import (
    SLIPS,
    Quantity,
    Tolerance,
    impossibility,
    is_close,
    recognise_slip,
)
from lossmodels_edu.classroom.reading import Numbers, Unreadable, holds_nan, is_blank, read_numbers
from lossmodels_edu.classroom.trials import Trial, describe_call, run, signature_problem

__all__ = ["SQUARED_MEAN", "Choice", "Exercise", "Function", "Mistake", "Number"]

ID_PATTERN = re.compile(r"(0|[1-9][0-9]?)\.[0-9]+[a-z]?")

#: The message for the commonest mistake of all, for use in a `Mistake`.
SQUARED_MEAN = (
    "You have used E[X]² where E[X²] is needed. The mean of the square exceeds the square of "
    "the mean, by the variance."
)


class Status(Enum):
    """The three outcomes of a check, with the mark that each is shown by."""

    RIGHT = "✓"
    WRONG = "✗"
    UNANSWERED = "…"


class Verdict(NamedTuple):
    """An outcome, and what to tell the student about it."""

    status: Status
    message: str = ""


class Mistake(NamedTuple):
    """A usual mistake: a callable that makes it, and what to tell a student who did the same."""

    wrong: Callable[..., Any]
    message: str


@dataclass(frozen=True)
class Exercise(ABC):
    """What all exercises have: an id such as "4.2" or "4.2b", and hints from gentle to plain."""

    id: str
    _: KW_ONLY
    hints: Sequence[str]

    def __post_init__(self) -> None:
        if not (isinstance(self.id, str) and ID_PATTERN.fullmatch(self.id)):
            raise ValueError(f'an exercise id looks like "4.2" or "4.2b", not {self.id!r}')
        if isinstance(self.hints, str) or not self.hints:
            raise ValueError(f"exercise {self.id}: hints must be a list of one or more steps")

    def judge(self, answer: object) -> Verdict:
        """Decide on an answer, without printing or recording anything."""
        return Verdict(Status.UNANSWERED) if is_blank(answer) else self._judge(answer)

    @abstractmethod
    def _judge(self, answer: object) -> Verdict: ...


@dataclass(frozen=True, kw_only=True)
class _Numeric(Exercise):
    """An exercise that is settled by comparing numbers."""

    rtol: float
    atol: float = 0.0
    quantity: Quantity = "number"
    mistakes: Sequence[Mistake] = ()
    explanation: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.quantity not in SLIPS:
            raise ValueError(
                f"exercise {self.id}: quantity must be one of {', '.join(SLIPS)}, "
                f"not {self.quantity!r}"
            )
        if not (0 <= self.rtol < 1 and 0 <= self.atol < np.inf):
            raise ValueError(f"exercise {self.id}: rtol must be in [0, 1) and atol in [0, inf)")
        if not all(callable(wrong) for wrong, _ in self.mistakes):
            raise TypeError(f"exercise {self.id}: each mistake needs a callable, not a value")

    @property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.rtol, self.atol, self.quantity)

    def _agree(self, given: Numbers, expected: Numbers) -> bool:
        return bool(self.tolerance.accepts(given, expected).all())

    def _matches(self, answer: object, value: object) -> bool:
        """Whether the answer is `value`, which may be a tuple of differently shaped parts."""
        try:
            return all(self._agree(given, right) for given, right in _pair_up(answer, value))
        except Unreadable:
            return False


@dataclass(frozen=True, kw_only=True)
class Number(_Numeric):
    """An exercise whose answer is a number, or an array of numbers, real or complex.

    >>> die = Number("0.1", expected=lambda: sum(range(1, 7)) / 6, hints=["List the faces."])
    >>> die.judge(3.5).status
    <Status.RIGHT: '✓'>
    """

    expected: Callable[[], Any]
    rtol: float = 1e-3
    labels: Sequence[str] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.expected):
            raise TypeError(f"exercise {self.id}: expected must be a callable that works it out")

    def _judge(self, answer: object) -> Verdict:
        expected = np.asarray(self.expected(), dtype=complex)
        if self._matches(answer, expected):
            return Verdict(Status.RIGHT, self.explanation)
        for wrong, message in self.mistakes:
            if self._matches(answer, np.asarray(wrong())):
                return Verdict(Status.WRONG, message)
        try:
            given = read_numbers(answer, expected.shape)
        except Unreadable as problem:
            return Verdict(Status.WRONG, f"Your answer {problem}")
        return Verdict(Status.WRONG, self._diagnose(given, expected))

    def _diagnose(self, given: Numbers, expected: Numbers) -> str:
        if slip := recognise_slip([(given, expected)], self.tolerance):
            return slip
        notes = [self._locate(given, expected), impossibility(given, expected, self.quantity)]
        if not notes[-1] and is_close(given, expected, self.tolerance):
            notes.append(
                "You are close. Keep more digits, in the working as well as in the answer; "
                "if you have not rounded, look for a small slip."
            )
        return " ".join(filter(None, notes))

    def _locate(self, given: Numbers, expected: Numbers) -> str:
        """Say which entries of an array are wrong."""
        wrong = ~self.tolerance.accepts(given, expected)
        if self.labels:
            names = [label for label, bad in zip(self.labels, wrong.flat, strict=True) if bad]
            return f"Look again at: {', '.join(names)}."
        if wrong.size == 1:
            return ""
        if wrong.all():
            return "No entry is right yet."
        return (
            f"{(~wrong).sum()} of the {wrong.size} entries are right. "
            f"The first wrong one is at index {np.argwhere(wrong)[0].tolist()}, counting from 0."
        )


@dataclass(frozen=True, kw_only=True)
class Function(_Numeric):
    """An exercise whose answer is a function. It must agree with `reference` on all `inputs`.

    >>> excess = Function(
    ...     "0.5",
    ...     reference=lambda x, d: x - min(x, d),
    ...     inputs=[(5, 2), (1, 2)],
    ...     hints=["Can a payment be negative?"],
    ... )
    >>> excess.judge(lambda x, d: x - d).message
    'Your function returned -1 for the input (1, 2), which is not right. It passes 1 of 2 trials.'
    """

    reference: Callable[..., Any]
    inputs: Sequence[tuple[Any, ...]]
    rtol: float = 1e-6

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.inputs) < 2 or not all(isinstance(item, tuple) for item in self.inputs):
            raise ValueError(
                f"exercise {self.id}: inputs must be two or more tuples of arguments, "
                "such as [(1.0,), (2.5,)]"
            )

    def _judge(self, answer: object) -> Verdict:
        if not callable(answer):
            return Verdict(
                Status.WRONG,
                "This exercise asks for a function. Pass its name alone, without parentheses.",
            )
        if problem := signature_problem(answer, len(self.inputs[0])):
            return Verdict(Status.WRONG, problem)
        trials = [run(answer, arguments) for arguments in self.inputs]
        if all(trial.unwritten for trial in trials):
            return Verdict(Status.UNANSWERED, "The function does not return anything yet.")

        expected = [run(self.reference, arguments).result() for arguments in self.inputs]
        failures = [
            (trial, value)
            for trial, value in zip(trials, expected, strict=True)
            if not self._matches(trial.value, value)
        ]
        if not failures:
            return Verdict(Status.RIGHT, self.explanation)
        message = self._describe_failure(*failures[0])
        if len(failures) < len(trials):
            gap = "\n" if "\n" in message else " "  # never run on from a quoted line of code
            message += f"{gap}It passes {len(trials) - len(failures)} of {len(trials)} trials."
        if diagnosis := self._diagnose(trials, expected):
            message += f"\n{diagnosis}"
        return Verdict(Status.WRONG, message)

    def _describe_failure(self, trial: Trial, expected: object) -> str:
        where = f"for the input {describe_call(trial.arguments)}"
        if trial.error is not None:
            return f"Your function failed {where}{trial.describe_error()}"
        if is_blank(trial.value):
            if trial.printed:
                return f"Your function prints {where}, but returns nothing. Use return, not print."
            return f"Your function returned nothing {where}. Does every branch end in a return?"
        try:
            _pair_up(trial.value, expected)
        except Unreadable as problem:
            return f"What your function returned {where} {problem}"
        return f"Your function returned {trial.describe_value()} {where}, which is not right."

    def _diagnose(self, trials: list[Trial], expected: list[Any]) -> str | None:
        """The message of a mistake that accounts for every trial."""
        for wrong, message in self.mistakes:
            if all(self._behave_alike(trial, run(wrong, trial.arguments)) for trial in trials):
                return message
        try:
            pairs = [
                pair
                for trial, value in zip(trials, expected, strict=True)
                for pair in _pair_up(trial.value, value)
            ]
        except Unreadable:
            return None
        return recognise_slip(pairs, self.tolerance)

    def _behave_alike(self, trial: Trial, model: Trial) -> bool:
        if model.error is not None:
            return type(trial.error) is type(model.error)
        if holds_nan(model.value):
            return holds_nan(trial.value)
        return self._matches(trial.value, model.value)


@dataclass(frozen=True, kw_only=True)
class Choice(Exercise):
    """An exercise with lettered options. `explanations` holds the reply to each letter.

    >>> mean = Choice(
    ...     "0.6",
    ...     correct="b",
    ...     explanations={"a": "Try an example.", "b": "Expectation is linear."},
    ...     hints=["Write out the sum."],
    ... )
    >>> mean.judge("B").message
    'Expectation is linear.'
    """

    correct: str
    explanations: Mapping[str, str]

    def __post_init__(self) -> None:
        super().__post_init__()
        letters = list(self.explanations)
        if len(letters) < 2 or not all(re.fullmatch("[a-z]", letter) for letter in letters):
            raise ValueError(f"exercise {self.id}: options must be two or more lower-case letters")
        if self.correct not in letters:
            raise ValueError(f"exercise {self.id}: correct={self.correct!r} is not an option")

    def _judge(self, answer: object) -> Verdict:
        letter = answer.strip(" ().\n").lower() if isinstance(answer, str) else None
        if letter == "":
            return Verdict(Status.UNANSWERED)
        if letter is None or letter not in self.explanations:
            options = ", ".join(f'"{option}"' for option in self.explanations)
            return Verdict(Status.WRONG, f"Answer with one letter, in quotes: {options}.")
        status = Status.RIGHT if letter == self.correct else Status.WRONG
        return Verdict(status, self.explanations[letter])


def _pair_up(answer: Any, value: object) -> list[tuple[Numbers, Numbers]]:
    """(given, expected) arrays: one pair, or one for each part if `value` is a tuple."""
    if not isinstance(value, tuple):
        expected = np.asarray(value, dtype=complex)
        return [(read_numbers(answer, expected.shape), expected)]
    parts = answer.tolist() if hasattr(answer, "tolist") else answer
    if not isinstance(parts, list | tuple) or len(parts) != len(value):
        raise Unreadable(f"should have {len(value)} parts, separated by commas.")
    return [pair for part in zip(parts, value, strict=True) for pair in _pair_up(*part)]
