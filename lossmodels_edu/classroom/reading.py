"""Read whatever a student offers as numbers, or say plainly why it is not."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.complex128]


class Unreadable(Exception):
    """The answer is not numbers of the right shape. The message completes "Your answer ..."."""


def is_blank(answer: object) -> bool:
    """Whether the answer, or any entry of it, is still a placeholder."""
    if isinstance(answer, np.ndarray) and answer.dtype == object:
        answer = answer.tolist()
    if isinstance(answer, list | tuple):
        return any(map(is_blank, answer))
    return answer is None or answer is Ellipsis


def read_numbers(answer: object, shape: tuple[int, ...]) -> Numbers:
    """The answer as an array of the given shape."""
    numbers = _read_all(answer, shape)
    if holds_nan(numbers):
        raise Unreadable(
            f"{'holds' if numbers.shape else 'is'} NaN (not a number). Look for 0/0, inf - inf, "
            "inf * 0, or the logarithm or square root of a negative number."
        )
    # A lone number is the same answer whether or not it comes wrapped in an array.
    if numbers.shape == shape or numbers.size == np.prod(shape) == 1:
        return numbers.reshape(shape)
    message = f"is {_describe(numbers.shape)}, but should be {_describe(shape)}."
    if isinstance(answer, tuple) and not shape:
        message += " In Python a comma separates values: write 1250.5, not 1,250.5 or 1250,5."
    raise Unreadable(message)


def _read_all(answer: object, shape: tuple[int, ...]) -> Numbers:
    if isinstance(answer, np.ndarray) and answer.dtype.kind in "iufc":
        return np.asarray(answer, dtype=complex)
    try:
        entries = np.asarray(answer, dtype=object)
    except (TypeError, ValueError):
        raise Unreadable(f"cannot be read as {_describe(shape)}.") from None
    numbers = [_read_one(entry, shape) for entry in entries.flat]
    return np.array(numbers, dtype=complex).reshape(entries.shape)


def holds_nan(value: Any) -> bool:
    """Whether the value is an array of numbers, or a number, with a NaN in it."""
    try:
        return bool(np.isnan(value).any())
    except (TypeError, ValueError):
        return False


def _read_one(entry: Any, shape: tuple[int, ...]) -> complex:
    wanted = _describe(shape)
    if isinstance(entry, np.ndarray) and entry.ndim == 0:
        entry = entry.item()
    if isinstance(entry, str | bytes):
        raise Unreadable(f"is text, but should be {wanted}, without quotes, units or a % sign.")
    if isinstance(entry, bool | np.bool_):
        raise Unreadable(f"is True or False, but should be {wanted}.")
    if isinstance(entry, list | tuple | np.ndarray):
        raise Unreadable(f"has parts of different lengths, but should be {wanted}.")
    try:
        return complex(entry)
    except OverflowError:
        raise Unreadable("is too large to be held as a floating-point number.") from None
    except (TypeError, ValueError):
        if callable(entry):
            problem = f"is a function, but should be {wanted}. Call it, with parentheses."
        else:
            problem = f"has the type {type(entry).__name__}, but should be {wanted}."
        raise Unreadable(problem) from None


def _describe(shape: tuple[int, ...]) -> str:
    if not shape:
        return "a single number"
    if len(shape) == 1:
        return f"a sequence of {shape[0]} number{'' if shape[0] == 1 else 's'}"
    return f"an array of shape {shape}"
