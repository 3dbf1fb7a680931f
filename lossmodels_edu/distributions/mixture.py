"""Claims that come from one of several distributions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .from_scipy import as_claim_size
from .size import Atoms, ClaimSize
from .validation import FloatArray, Numbers, probability_vector


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Mixture(ClaimSize):
    """A claim drawn from components[i] with probability weights[i]: F = sum of w_i F_i.

    >>> from lossmodels_edu import Exponential
    >>> Mixture([Exponential(10), Exponential(1000)], [0.75, 0.25]).mean()
    257.5
    """

    components: tuple[ClaimSize, ...]
    weights: FloatArray

    def __init__(self, components: Sequence[object], weights: ArrayLike) -> None:
        if not isinstance(components, Sequence) or not components:
            raise ValueError(f"components must be a list of claim sizes; got {components!r:.60}")
        sizes = [as_claim_size(component, "each component") for component in components]
        shares = probability_vector("weights", weights, len(sizes))
        # A component of weight 0 must not lend the mixture its infinite moments.
        used = tuple(size for size, share in zip(sizes, shares, strict=True) if share > 0)
        self._store(components=used, weights=shares[shares > 0])

    def _average(self, values: Sequence[Numbers]) -> Numbers:
        return sum(weight * value for weight, value in zip(self.weights, values, strict=True))

    @cached_property
    def atoms(self) -> Atoms:
        parts = [X.atoms for X in self.components]
        shares = np.repeat(self.weights, [part.values.size for part in parts])
        values, probabilities = np.concatenate(parts, axis=1)
        return Atoms.merge(values, shares * probabilities)

    @property
    def tail_index(self) -> float:
        return min(X.tail_index for X in self.components)

    @property
    def mgf_limit(self) -> float:
        return min(X.mgf_limit for X in self.components)

    def support(self) -> tuple[float, float]:
        lows, highs = zip(*(X.support() for X in self.components), strict=True)
        return min(lows), max(highs)

    def _cdf(self, x: FloatArray) -> Numbers:
        return np.minimum(self._average([X._continuous_cdf(x) for X in self.components]), 1)

    def _sf(self, x: FloatArray) -> Numbers:
        return np.minimum(self._average([X._continuous_sf(x) for X in self.components]), 1)

    def _logpdf(self, x: FloatArray) -> Numbers:
        terms = np.stack([X.logpdf(x) for X in self.components], axis=-1)
        return special.logsumexp(terms + np.log(self.weights), axis=-1)

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        counts = rng.multinomial(n, self.weights)
        draws = [X.rvs(count, rng) for X, count in zip(self.components, counts, strict=True)]
        return rng.permutation(np.concatenate(draws))

    def _moment(self, k: float) -> float:
        return float(self._average([X.moment(k) for X in self.components]))

    def _mgf(self, r: FloatArray) -> Numbers:
        return self._average([X.mgf(r) for X in self.components])

    @cached_property
    def _mesh(self) -> FloatArray:
        return np.unique(np.concatenate([X._mesh for X in self.components]))

    @property
    def _peaks(self) -> FloatArray:
        return np.concatenate([X._peaks for X in self.components])
