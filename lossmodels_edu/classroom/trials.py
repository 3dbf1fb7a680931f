"""Call a student's function without letting it disturb the check, and describe what it did."""

import copy
import inspect
import io
import traceback
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from typing import Any

import numpy as np

from lossmodels_edu.classroom.reading import is_blank

# NumPy's own advice, to use any() or all(), would lead a student to a wrong answer.
_ENTRY_BY_ENTRY = (
    "Python's max, min and if cannot work entry by entry on an array. Try np.maximum, np.minimum "
    "or np.where, rather than any() or all()."
)


@dataclass(frozen=True)
class Trial:
    """One call: its arguments, and what was returned, printed or raised."""

    arguments: tuple[Any, ...]
    value: Any
    printed: str
    error: BaseException | None

    @property
    def unwritten(self) -> bool:
        """Whether the function is still a skeleton."""
        if self.error is None:
            return is_blank(self.value) and not self.printed
        # Arithmetic on a "..." that has not been filled in raises a TypeError naming its type.
        gap = isinstance(self.error, TypeError) and "'ellipsis'" in str(self.error)
        return gap or isinstance(self.error, NotImplementedError)

    def result(self) -> Any:
        """The value, for a function that is not allowed to fail."""
        if self.error is not None:
            raise self.error
        return self.value

    def describe_value(self) -> str:
        return _brief(self.value)

    def describe_error(self) -> str:
        """The error and the student's line that led to it, to follow "Your function failed"."""
        assert self.error is not None
        text = f":\n{type(self.error).__name__}: {self.error}"
        frames = traceback.extract_tb(self.error.__traceback__)[1:]
        own = [frame for frame in frames if frame.filename == frames[0].filename and frame.line]
        if own:
            text += f"\nin the line: {own[-1].line}"
        if "truth value of an array" in str(self.error):
            text += f"\n{_ENTRY_BY_ENTRY}"
        return text


def run(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Trial:
    """Call the function on copies of the arguments, keeping its output and warnings quiet."""
    copies = [copy.deepcopy(argument) for argument in arguments]
    printed = io.StringIO()
    with redirect_stdout(printed), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            value = function(*copies)
        except (Exception, SystemExit) as error:
            return Trial(arguments, None, printed.getvalue(), error)
    return Trial(arguments, value, printed.getvalue(), None)


def signature_problem(function: Callable[..., Any], count: int) -> str | None:
    """What to say if the function cannot be called with `count` arguments."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # some built-in functions have none; calling them will tell
        return None
    try:
        signature.bind(*range(count))
    except TypeError:
        plural = "" if count == 1 else "s"
        return f"Your function takes {signature}, but should take {count} argument{plural}."
    return None


def describe_call(arguments: tuple[Any, ...]) -> str:
    """The arguments as a student would type them to repeat the call."""
    typed = (
        f"np.array({_brief(argument)})" if isinstance(argument, np.ndarray) else _brief(argument)
        for argument in arguments
    )
    return f"({', '.join(typed)})"


def _brief(value: object) -> str:
    """A value on one line, with long sequences cut short."""
    if hasattr(value, "tolist"):  # NumPy and pandas
        value = value.tolist()
    if isinstance(value, list | tuple):
        shown = ", ".join(map(_brief, value[:8]))
        rest = f", ... {len(value)} in all" if len(value) > 8 else ""
        return f"({shown}{rest})" if isinstance(value, tuple) else f"[{shown}{rest}]"
    if isinstance(value, float | complex):
        return f"{value:.8g}"
    if isinstance(value, np.random.Generator):
        return "a random generator"
    return str(getattr(value, "__name__", None) or " ".join(repr(value).split()))
