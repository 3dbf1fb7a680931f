"""Chapter 3: the DFT and the FFT."""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number

Array = NDArray[np.float64]

LOSS = np.array([0.4, 0.3, 0.2, 0.1])
TRANSFORM = np.array([1, 0.4 - 0.2j, -0.2, 0.4 + 0.2j])
POLICY = np.array([0.5, 0.3, 0.2])
EVEN, ODD = 0.3 - 0.1j, 0.2 - 0.2j
WRONG_WAY = "You have turned the wrong way: ω = exp(-2πi/n) goes clockwise."


def from_the_whole_list() -> NDArray[np.complex128]:
    """Build eight entries whose halves have the given transforms, and transform them."""
    f = np.zeros(8, dtype=complex)
    f[0::2], f[1::2] = np.fft.ifft([0, EVEN, 0, 0]), np.fft.ifft([0, ODD, 0, 0])
    return np.fft.fft(f)[[1, 5]]


def butterfly(root: complex) -> list[complex]:
    return [EVEN + root * ODD, EVEN - root * ODD]


def convolved(f: Array, m: int) -> Array:
    return functools.reduce(np.convolve, [f] * m)


def length_and_work(needed: int, transforms: int = 3, middle: int = 1) -> list[int]:
    levels = math.ceil(math.log2(needed))
    n = 2**levels
    return [n, transforms * levels * n // 2 + middle * n]


EXERCISES: list[Exercise] = [
    Number(
        "3.1",
        expected=lambda: np.fft.fft(LOSS),
        mistakes=[
            Mistake(lambda: np.fft.fft(LOSS).conj(), WRONG_WAY),
            Mistake(lambda: np.fft.fft(LOSS) / 4, "Only the inverse is divided by n."),
        ],
        hints=[
            "For n = 4, ω = -i. Its powers are 1, -i, -1, i, and then they repeat.",
            "Entry j is the polynomial 0.4 + 0.3z + 0.2z² + 0.1z³ at z = ω^j.",
        ],
    ),
    Number(
        "3.2",
        expected=lambda: np.fft.ifft(TRANSFORM).real,
        mistakes=[
            Mistake(lambda: 4 * np.fft.ifft(TRANSFORM).real, "The inverse must be divided by n."),
            Mistake(
                lambda: np.fft.fft(TRANSFORM).real / 4,
                "The inverse turns the other way: use ω^(-jk), not ω^(jk).",
            ),
        ],
        hints=[
            "f_k is the average over j of the transform's entry j times ω^(-jk).",
            "For n = 4, ω^(-1) = i. So for k = 1 the weights are 1, i, -1, -i.",
        ],
    ),
    Number(
        "3.3",
        expected=from_the_whole_list,
        labels=["entry 1", "entry 5"],
        mistakes=[
            Mistake(lambda: butterfly(1), "The odd half must first be multiplied by ω^j."),
            Mistake(lambda: butterfly(-1j), "Use the root for the whole list, with n = 8."),
            Mistake(lambda: butterfly(np.exp(2j * np.pi / 8)), WRONG_WAY),
            Mistake(
                lambda: from_the_whole_list()[::-1],
                "Those are in the wrong order. The plus sign belongs to the first half.",
            ),
        ],
        hints=[
            "Entries j and j + n/2 are E_j + ω^j O_j and E_j - ω^j O_j.",
            "For n = 8, ω is an eighth of a turn clockwise: (1 - i)/√2.",
        ],
    ),
    Number(
        "3.4",
        expected=lambda: np.fft.ifft(np.fft.fft(POLICY, 4) ** 3)[0].real,
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: convolved(POLICY, 3)[0],
                "That is the true probability. Which other totals land on point 0?",
            ),
            Mistake(
                lambda: convolved(POLICY, 3)[4],
                "That is what wraps around. It lands on top of what was there already.",
            ),
            Mistake(
                lambda: convolved(POLICY, 3)[[0, 4, 5, 6]].sum(),
                "Not everything beyond the grid lands on 0. A total of 5 lands on point 1.",
            ),
            *(
                Mistake(part, "There are two sets of costs that total 4, each in three orders.")
                for part in (lambda: 0.5**3 + 3 * 0.5 * 0.2**2, lambda: 0.5**3 + 3 * 0.3**2 * 0.2)
            ),
            Mistake(
                lambda: convolved(POLICY, 3)[::3].sum(),
                "The grid has four points, 0 to 3, so a total of 3 still fits on it.",
            ),
        ],
        hints=[
            "On four points, the DFT cannot tell apart totals that differ by 4.",
            "List the ways in which three policies can total 4, and count their orders.",
        ],
    ),
    Number(
        "3.5",
        expected=lambda: length_and_work(3000 + 1500 - 1),
        quantity="count",
        labels=["the length", "the number of multiplications"],
        mistakes=[
            Mistake(lambda: length_and_work(3000), "That grid holds each loss, but not their sum."),
            Mistake(
                lambda: length_and_work(4499, transforms=2),
                "Each loss needs a transform, and their product needs an inverse.",
            ),
            Mistake(
                lambda: length_and_work(4499, middle=0),
                "The two transforms must also be multiplied, entry by entry.",
            ),
        ],
        hints=[
            "The total needs n1 + n2 - 1 points. Go up to the next power of 2.",
            "There are two transforms, one product at each point, and one inverse.",
        ],
    ),
    Function(
        "3.6",
        reference=convolved,
        inputs=[(np.array([0.6, 0.4]), 2), (POLICY, 3), (LOSS, 1), (LOSS, 40)],
        mistakes=[
            Mistake(
                lambda f, m: np.fft.ifft(np.fft.fft(f) ** m).real,
                "The total has wrapped around. Pad f with zeros before you transform it.",
            ),
            Mistake(
                lambda f, m: m * np.pad(f, (0, (m - 1) * (len(f) - 1))),
                "Adding losses multiplies their transforms: raise to the power m.",
            ),
            Mistake(
                lambda f, m: np.pad(convolved(f, m), (0, m - 1)),
                "Nothing has wrapped, but the list goes on past the largest total. Cut it there.",
            ),
        ],
        hints=[
            "The totals from 0 to m (len(f) - 1) need one more point than that.",
            "np.fft.fft(f, n) pads f to n points. Raise it to a power, invert, and take .real.",
        ],
    ),
    Function(
        "3.7",
        reference=np.fft.fft,
        inputs=[(POLICY,), (np.array([0.7]),), (np.arange(9.0) ** 2,), (1 / np.arange(1, 82),)],
        mistakes=[Mistake(lambda f: np.fft.fft(f).conj(), WRONG_WAY)],
        hints=[
            "Transform f[0::3], f[1::3] and f[2::3]. A single number is its own DFT.",
            "Call the results A, B and C. Entry j of the whole is A_j + ω^j B_j + ω^(2j) C_j.",
            "A, B and C repeat with period n/3, so np.tile(A, 3) extends A to all j.",
        ],
    ),
    Choice(
        "3.8",
        correct="c",
        explanations={
            "a": "Wrap-around moves probability, and loses none of it.",
            "b": "What wraps around is added to other points, so none of them turns negative.",
            "c": "Wrap-around moves probability to smaller amounts, so the mean falls short.",
            "d": "The circular convolution of two real lists is real, wrapped or not.",
        },
        hints=[
            "The result is the distribution of the total modulo the grid's length.",
            "Which of the four properties is not shared by every distribution?",
        ],
    ),
]
