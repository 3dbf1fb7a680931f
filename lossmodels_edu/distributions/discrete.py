"""Claims that take only listed amounts."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .size import Atoms, ClaimSize
from .validation import FloatArray, array, probability_vector


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Discrete(ClaimSize):
    """P(X = values[i]) = probabilities[i]. Without probabilities, all values are equally likely,
    so `Discrete(data)` is the empirical distribution of the data.

    >>> Discrete([100, 500], [0.75, 0.25]).mean()
    200.0
    """

    values: FloatArray
    probabilities: FloatArray

    def __init__(self, values: ArrayLike, probabilities: ArrayLike | None = None) -> None:
        amounts = array("values", values, 0, 1e300)
        if amounts.ndim != 1 or amounts.size == 0:
            raise ValueError(f"values must be a list of one or more amounts; got {values!r:.60}")
        if probabilities is None:
            probabilities = np.full(amounts.size, 1 / amounts.size)
        weights = probability_vector("probabilities", probabilities, amounts.size)
        self._store(**Atoms.merge(amounts, weights)._asdict())

    @property
    def atoms(self) -> Atoms:
        return Atoms(self.values, self.probabilities)

    @property
    def mgf_limit(self) -> float:
        return math.inf

    def support(self) -> tuple[float, float]:
        return float(self.values[0]), float(self.values[-1])

    def _sf(self, x: FloatArray) -> FloatArray:
        return np.zeros_like(x)

    _cdf = _sf  # there is no continuous part

    def _logpdf(self, x: FloatArray) -> FloatArray:
        return np.full_like(x, -np.inf)

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        return rng.choice(self.values, n, p=self.probabilities)

    def _moment(self, k: float) -> float:
        return float(self.probabilities @ self.values**k)

    def _moment_about(self, c: float, k: int) -> float:
        return float(self.probabilities @ (self.values - c) ** k)

    def _mgf(self, r: FloatArray) -> FloatArray:
        return np.exp(np.outer(r, self.values)) @ self.probabilities

    @cached_property
    def _mesh(self) -> FloatArray:
        return np.union1d([0.0], self.values)

    @property
    def _peaks(self) -> FloatArray:
        return np.empty(0)
