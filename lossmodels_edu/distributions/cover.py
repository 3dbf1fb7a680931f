"""Claim sizes made from another: by a deductible and a limit, a threshold, or a factor."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .from_scipy import as_claim_size
from .size import Atoms, ClaimSize
from .validation import FloatArray, Numbers, number

SMALLEST_SHARE = 1e-200  # of losses above a threshold; less leaves no room for their own tail


@dataclass(frozen=True, repr=False)
class Cover(ClaimSize):
    """The payment per loss, min((loss - deductible)+, limit), with atoms at 0 and at the limit.

    The payment per payment is `.above(0)` of this.

    >>> from lossmodels_edu import Exponential
    >>> round(Exponential(1000).cover(deductible=100, limit=1000).mean(), 2)
    571.97
    """

    loss: ClaimSize
    deductible: float = 0.0
    limit: float = math.inf

    def __post_init__(self) -> None:
        self._store(
            loss=as_claim_size(self.loss, "loss", allow_negative=True),
            deductible=number("deductible", self.deductible, at_least=0),
            limit=number("limit", self.limit, above=0, at_most=math.inf),
        )

    def _payment(self, loss: FloatArray) -> FloatArray:
        return np.clip(loss - self.deductible, 0, self.limit)

    @cached_property
    def _ends(self) -> FloatArray:
        """The continuous losses' probability of paying nothing, and of reaching the limit."""
        nothing = self.loss._continuous_cdf(np.array(self.deductible))
        return np.array([nothing, self.loss._continuous_sf(np.array(self.deductible + self.limit))])

    @cached_property
    def atoms(self) -> Atoms:
        values, probabilities = self.loss.atoms
        return Atoms.merge(
            np.append(self._payment(values), [0, self.limit]), np.append(probabilities, self._ends)
        )

    @property
    def tail_index(self) -> float:
        return self.loss.tail_index if math.isinf(self.limit) else math.inf

    @property
    def mgf_limit(self) -> float:
        return self.loss.mgf_limit if math.isinf(self.limit) else math.inf

    def support(self) -> tuple[float, float]:
        low, high = self._payment(np.array(self.loss.support()))
        return float(low), float(high)

    def _cdf(self, x: FloatArray) -> Numbers:
        return np.maximum(self.loss._continuous_cdf(x + self.deductible) - self._ends[0], 0)

    def _sf(self, x: FloatArray) -> Numbers:
        return np.maximum(self.loss._continuous_sf(x + self.deductible) - self._ends[1], 0)

    def _logpdf(self, x: FloatArray) -> Numbers:
        return self.loss.logpdf(x + self.deductible)

    def _quantile(self, p: FloatArray, q: FloatArray) -> FloatArray:
        return self._payment(self.loss._quantile(p, q))

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        return self._payment(self.loss.rvs(n, rng))

    def _mgf(self, r: FloatArray) -> FloatArray:
        if math.isfinite(self.limit):
            return super()._mgf(r)
        return _mgf_with_tail_of(self.loss, self, r)

    @cached_property
    def _mesh(self) -> FloatArray:
        return np.union1d(self._payment(self.loss._deep_mesh), self.atoms.values)

    @property
    def _peaks(self) -> FloatArray:
        peaks = self.loss._peaks - self.deductible
        return peaks[(peaks > 0) & (peaks < self.limit)]


@dataclass(frozen=True, repr=False)
class Truncated(ClaimSize):
    """A loss given that it exceeds a threshold: P(X > x) / P(X > threshold) for x above it.

    >>> from lossmodels_edu import Exponential
    >>> round(Exponential(1000).above(500).mean(), 6)
    1500.0
    """

    loss: ClaimSize
    threshold: float

    def __post_init__(self) -> None:
        self._store(
            loss=as_claim_size(self.loss, "loss", allow_negative=True),
            threshold=number("threshold", self.threshold, at_least=0),
        )
        if self._share < SMALLEST_SHARE:
            raise ValueError(
                f"threshold must be an amount that {self.loss} can exceed; got {self.threshold:g}"
            )

    @cached_property
    def _share(self) -> float:
        return float(self.loss.sf(self.threshold))

    @cached_property
    def atoms(self) -> Atoms:
        values, probabilities = self.loss.atoms
        kept = values > self.threshold
        return Atoms(values[kept], probabilities[kept] / self._share)

    @property
    def tail_index(self) -> float:
        return self.loss.tail_index

    @property
    def mgf_limit(self) -> float:
        return self.loss.mgf_limit

    def support(self) -> tuple[float, float]:
        low, high = self.loss.support()
        if self.atoms.values.size and self.loss._continuous_sf(np.array(self.threshold)) == 0:
            low = float(self.atoms.values[0])
        return max(low, self.threshold), high

    def _cdf(self, x: FloatArray) -> FloatArray:
        threshold = np.array(self.threshold)
        if self._share < 0.5:  # subtract the smaller numbers
            between = self.loss._continuous_sf(threshold) - self.loss._continuous_sf(x)
        else:
            between = self.loss._continuous_cdf(x) - self.loss._continuous_cdf(threshold)
        return np.clip(between / self._share, 0, 1)

    def _sf(self, x: FloatArray) -> FloatArray:
        return self.loss._continuous_sf(x) / self._share

    def _logpdf(self, x: FloatArray) -> Numbers:
        return self.loss.logpdf(x) - math.log(self._share)

    def _quantile(self, p: FloatArray, q: FloatArray) -> FloatArray:
        below = self.loss.cdf(self.threshold) + p * self._share
        return np.maximum(self.loss._quantile(below, q * self._share), self.support()[0])

    def _mgf(self, r: FloatArray) -> FloatArray:
        return _mgf_with_tail_of(self.loss, self, r)

    @cached_property
    def _mesh(self) -> FloatArray:
        return np.union1d([0.0, self.threshold], np.maximum(self.loss._deep_mesh, self.threshold))

    @property
    def _peaks(self) -> FloatArray:
        return np.append(self.loss._peaks, [] if self.atoms.values.size else super()._peaks)


def _mgf_with_tail_of(loss: ClaimSize, derived: ClaimSize, r: FloatArray) -> FloatArray:
    """The mgf by quadrature, except at the very limit, where it diverges if the loss's does."""
    values = np.full(r.shape, np.inf)
    finite = (r < loss.mgf_limit) | np.isfinite(loss.mgf(np.where(r < loss.mgf_limit, 0, r)))
    values[finite] = ClaimSize._mgf(derived, r[finite])
    return values


@dataclass(frozen=True, repr=False)
class Scaled(ClaimSize):
    """The claim size factor * loss.

    >>> from lossmodels_edu import Exponential
    >>> round(Exponential(1000).scale(1.05).mean(), 6)
    1050.0
    """

    loss: ClaimSize
    factor: float

    def __post_init__(self) -> None:
        self._store(
            loss=as_claim_size(self.loss, "loss"), factor=number("factor", self.factor, above=0)
        )

    @property
    def atoms(self) -> Atoms:
        return Atoms(self.factor * self.loss.atoms.values, self.loss.atoms.probabilities)

    @property
    def tail_index(self) -> float:
        return self.loss.tail_index

    @property
    def mgf_limit(self) -> float:
        return self.loss.mgf_limit / self.factor

    def support(self) -> tuple[float, float]:
        low, high = self.loss.support()
        return self.factor * low, self.factor * high

    def _cdf(self, x: FloatArray) -> FloatArray:
        return self.loss._continuous_cdf(x / self.factor)

    def _sf(self, x: FloatArray) -> FloatArray:
        return self.loss._continuous_sf(x / self.factor)

    def _logpdf(self, x: FloatArray) -> Numbers:
        return self.loss.logpdf(x / self.factor) - math.log(self.factor)

    def _quantile(self, p: FloatArray, q: FloatArray) -> FloatArray:
        return self.factor * self.loss._quantile(p, q)

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        return self.factor * self.loss.rvs(n, rng)

    def _moment(self, k: float) -> float:
        return float(np.power(self.factor, k) * self.loss.moment(k))

    def _mgf(self, r: FloatArray) -> Numbers:
        return self.loss.mgf(self.factor * r)

    @cached_property
    def _mesh(self) -> FloatArray:
        return self.factor * self.loss._mesh

    @property
    def _peaks(self) -> FloatArray:
        return self.factor * self.loss._peaks
