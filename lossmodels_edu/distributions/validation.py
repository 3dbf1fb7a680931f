"""Checks on arguments, and the warning given when an answer misses its tolerance."""

import math
import numbers
import sys
import warnings
from types import FrameType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
Numbers: TypeAlias = Any  # a float for a number, an array of the same shape for an array
Seed: TypeAlias = int | np.random.Generator | None

MAX_DRAWS = 2**28  # 2 GB of floats


class AccuracyWarning(UserWarning):
    """An answer may miss its tolerance. The message gives the error and what to change."""


def warn_inaccurate(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the caller's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("lossmodels_edu."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)


def number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return `value` as a float. Infinity passes only with `at_most=math.inf`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"{name} must be a single number; got {value!r:.60}")
    x = float(value)
    low = above if above is not None else at_least if at_least is not None else -math.inf
    high = below if below is not None else at_most if at_most is not None else math.inf
    if not (low < x < high or x in (at_least, at_most)):
        left, right = "(" if at_least is None else "[", ")" if at_most is None else "]"
        raise ValueError(f"{name} must be in {left}{low:g}, {high:g}{right}; got {value}")
    return x


def whole(name: str, value: object, at_least: int = 0, at_most: float = math.inf) -> int:
    """Return `value` as an int; 1e6 is welcome, 2.5 is not."""
    x = number(name, value)
    if not (x.is_integer() and at_least <= x <= at_most):
        allowed = f"{at_least} up" if math.isinf(at_most) else f"{at_least} to {at_most:,.0f}"
        raise ValueError(f"{name} must be a whole number from {allowed}; got {value}")
    return int(x)


def array(
    name: str, values: ArrayLike, low: float = -math.inf, high: float = math.inf
) -> FloatArray:
    """Return `values` as an array of floats in [low, high], with no NaN."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError
        x = given.astype(float, copy=False)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold real numbers; got {values!r:.60}") from None
    inside = (x >= low) & (x <= high)
    if not inside.all():
        raise ValueError(f"{name} must be in [{low:g}, {high:g}]; got {x[~inside].flat[0]:g}")
    return x


def probability_vector(name: str, values: ArrayLike, length: int) -> FloatArray:
    """Return `length` probabilities that sum to 1."""
    p = array(name, values, 0, 1)
    if p.shape != (length,):
        raise ValueError(f"{name} must be a list of {length} numbers; got shape {p.shape}")
    if abs(p.sum() - 1) > 1e-9:
        raise ValueError(f"{name} must sum to 1; got a sum of {p.sum():.10g}")
    return np.asarray(p / p.sum())


def rising_times(times: ArrayLike) -> FloatArray:
    """Return the times at which paths are observed."""
    t = array("times", times, 0, sys.float_info.max)
    if t.ndim != 1 or not t.size or (np.diff(t) < 0).any():
        raise ValueError(f"times must be a list in increasing order; got {times!s:.60}")
    return t


def generator(rng: Seed) -> np.random.Generator:
    """Turn a seed into a Generator; a Generator is passed through."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a whole number from 0 up or a numpy Generator; got {rng!r:.60}"
        ) from None


def plain(values: ArrayLike) -> Numbers:
    """Unwrap a 0-d result, so that a number going in gives a Python number back."""
    result = np.asarray(values)
    return result.item() if result.ndim == 0 else result
