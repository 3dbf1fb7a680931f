"""Decide whether numbers agree, and recognise the slips that are common to all exercises."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lossmodels_edu.classroom.reading import Numbers

Quantity = Literal["number", "money", "probability", "rate", "std", "variance", "count"]

ROUND_OFF = 1e-12


@dataclass(frozen=True)
class Tolerance:
    """How near an answer must come."""

    rtol: float
    atol: float
    quantity: Quantity

    def accepts(self, given: Numbers, expected: Numbers) -> NDArray[np.bool_]:
        """Entry by entry, whether `given` is near enough to `expected`."""
        finite = np.isfinite(expected)
        size = np.where(finite, np.abs(expected), 0.0)
        allowed = self.rtol * size
        if self.quantity == "count":
            allowed = np.zeros_like(size)
        elif self.quantity == "probability":
            # 1 is within 0.1% of 0.9995, yet it misses the whole of the risk.
            allowed = np.minimum(allowed, max(0.05, self.rtol) * np.abs(1 - size))
        # An entry that should be zero comes out as round-off from the larger ones.
        allowed = allowed + self.atol + ROUND_OFF * (size.max(initial=0.0) or 1.0)
        with np.errstate(all="ignore"):
            return np.where(finite, np.abs(given - expected) <= allowed, given == expected)


@dataclass(frozen=True)
class Slip:
    """A mistake that turns any right answer into a predictable wrong one."""

    undo: Callable[[Numbers], Numbers]
    message: str


def _wrong_unit(power: int) -> list[Slip]:
    message = "Your answer is out by a power of 1,000. Check the unit that the question asks for."
    factors = [1000.0 ** (power * k) for k in (-3, -2, -1, 1, 2, 3)]
    return [Slip(partial(np.multiply, factor), message) for factor in factors]


_SIGN = Slip(np.negative, "Check the sign.")
_PERCENT = Slip(lambda x: x / 100, "That looks like a percentage. Give it as a decimal.")
_COMPLEMENT = Slip(
    lambda x: 1 - x, "That is the probability of the opposite event. Which side is asked for?"
)
_VARIANCE = Slip(np.sqrt, "That is the variance. The question asks for the standard deviation.")
_STD = Slip(np.square, "That is the standard deviation. The question asks for the variance.")

SLIPS: dict[Quantity, list[Slip]] = {
    "number": [_SIGN],
    "money": [_SIGN, *_wrong_unit(1)],
    "probability": [_SIGN, _PERCENT, _COMPLEMENT],
    "rate": [_SIGN, _PERCENT],
    "std": [_SIGN, _VARIANCE, *_wrong_unit(1)],
    "variance": [_SIGN, _STD, *_wrong_unit(2)],
    "count": [],
}


def recognise_slip(pairs: list[tuple[Numbers, Numbers]], tolerance: Tolerance) -> str | None:
    """The message for a slip that explains every (given, expected) pair, if there is one."""
    with np.errstate(all="ignore"):
        for slip in SLIPS[tolerance.quantity]:
            if all(tolerance.accepts(slip.undo(given), right).all() for given, right in pairs):
                return slip.message
    return None


def is_close(given: Numbers, expected: Numbers, tolerance: Tolerance) -> bool:
    """Whether rounding could explain the gap: it is within 1%, or right to two figures."""
    if tolerance.quantity == "count":
        return False
    two_figures = [complex(float(f"{z.real:.2g}"), float(f"{z.imag:.2g}")) for z in expected.flat]
    near = Tolerance(0.01, tolerance.atol, "number").accepts(given, expected)
    return bool((near | (given == np.reshape(two_figures, expected.shape))).all())


def impossibility(given: Numbers, expected: Numbers, quantity: Quantity) -> str | None:
    """Why no quantity of this kind could have the given value, if that is so."""
    noise = 1e-9 * np.abs(given[np.isfinite(given)]).max(initial=0.0)
    if not expected.imag.any() and (np.abs(given.imag) > noise).any():
        return "Your answer has an imaginary part, but should be real."
    if quantity == "probability" and ((given.real < -noise) | (given.real > 1 + noise)).any():
        return "A probability lies between 0 and 1."
    if quantity in ("std", "variance") and (given.real < 0).any():
        return "A variance or standard deviation cannot be negative."
    if quantity == "count" and (given.real != np.round(given.real)).any():
        return "The answer is a whole number."
    return None
