"""What every claim size can do, given its survival function and its atoms."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import quadrature
from .model import Distribution
from .validation import (
    MAX_DRAWS,
    FloatArray,
    Numbers,
    Seed,
    array,
    generator,
    number,
    plain,
    warn_inaccurate,
    whole,
)


class Atoms(NamedTuple):
    """Amounts that have a probability of their own, in increasing order."""

    values: FloatArray
    probabilities: FloatArray

    @classmethod
    def merge(cls, values: FloatArray, probabilities: FloatArray) -> "Atoms":
        """Sort, pool equal amounts and leave out the impossible ones."""
        possible = probabilities > 0
        distinct, index = np.unique(values[possible], return_inverse=True)
        pooled = np.bincount(index, probabilities[possible]).astype(float)
        distinct.flags.writeable = pooled.flags.writeable = False
        return cls(distinct, pooled)

    def at_most(self, x: FloatArray) -> FloatArray:
        """The probability of the atoms at or below x."""
        totals = np.append(0.0, np.cumsum(self.probabilities))
        return totals[np.searchsorted(self.values, x, side="right")]

    def above(self, x: FloatArray) -> FloatArray:
        """The probability of the atoms above x."""
        totals = np.append(np.cumsum(self.probabilities[::-1])[::-1], 0.0)
        return totals[np.searchsorted(self.values, x, side="right")]


NO_ATOMS = Atoms(np.empty(0), np.empty(0))


class ClaimSize(Distribution):
    """The size X of one claim: a continuous part, some atoms, or both.

    A subclass describes the continuous part by `_cdf`, `_sf` and `_logpdf`, which are asked only
    about the support. Where there are atoms, that part has a total probability below 1.
    """

    @abstractmethod
    def _cdf(self, x: FloatArray) -> FloatArray: ...

    @abstractmethod
    def _sf(self, x: FloatArray) -> FloatArray: ...

    @abstractmethod
    def _logpdf(self, x: FloatArray) -> FloatArray: ...

    @property
    def atoms(self) -> Atoms:
        """The amounts taken with positive probability, as (values, probabilities)."""
        return NO_ATOMS

    @property
    def tail_index(self) -> float:
        """E[X**k] is finite for k below this; inf when every moment exists."""
        return math.inf

    @property
    def mgf_limit(self) -> float:
        """E[exp(r X)] is finite for r below this and infinite above; 0 for a heavy tail."""
        return 0.0

    def support(self) -> tuple[float, float]:
        """The smallest and the largest possible amount."""
        return 0.0, math.inf

    # Probabilities and quantiles

    def cdf(self, x: ArrayLike) -> Numbers:
        """P(X <= x)."""
        return plain(self._total_cdf(array("x", x)))

    def sf(self, x: ArrayLike) -> Numbers:
        """The survival function P(X > x)."""
        return plain(self._total_sf(array("x", x)))

    def pdf(self, x: ArrayLike) -> Numbers:
        """The density of the continuous part. Atoms have none: see `pmf`."""
        return plain(np.exp(self.logpdf(x)))

    def logpdf(self, x: ArrayLike) -> Numbers:
        """The logarithm of `pdf`."""
        x = array("x", x)
        low, high = self.support()
        with np.errstate(all="ignore"):
            values = self._logpdf(np.clip(x, low, high))
        outside = (x < low) | (x > high) | np.isinf(x) | np.isnan(values)
        return plain(np.where(outside, -np.inf, values))

    def pmf(self, x: ArrayLike) -> Numbers:
        """P(X = x), which is 0 except at an atom."""
        x = array("x", x)
        values, probabilities = self.atoms
        index = np.searchsorted(values, x)
        hit = np.append(values, np.nan)[index] == x
        return plain(np.where(hit, np.append(probabilities, 0.0)[index], 0.0))

    def ppf(self, p: ArrayLike) -> Numbers:
        """The quantile: the smallest x with P(X <= x) >= p."""
        p = array("p", p, 0, 1)
        return plain(self._quantile_in_support(p, 1 - p))

    def isf(self, q: ArrayLike) -> Numbers:
        """The smallest x with P(X > x) <= q: `ppf(1 - q)` without losing digits of a tiny q."""
        q = array("q", q, 0, 1)
        return plain(self._quantile_in_support(1 - q, q))

    def rvs(self, n: int, rng: Seed = None) -> FloatArray:
        """Draw n claims."""
        with np.errstate(all="ignore"):
            return self._rvs(whole("n", n, 0, MAX_DRAWS), generator(rng))

    # Expected values

    def moment(self, k: float) -> float:
        """E[X**k] for k >= 0; inf where it does not exist."""
        k = number("k", k, at_least=0)
        if k >= self.tail_index:
            return math.inf
        with np.errstate(over="ignore"):
            return float(self._moment(k)) if k > 0 else 1.0

    def limited_mean(self, d: ArrayLike) -> Numbers:
        """E[min(X, d)], which is the integral of P(X > x) from 0 to d."""
        d = array("d", d, 0)
        knots, pieces = self._areas
        x = np.minimum(d, knots[-1])
        index = np.searchsorted(knots, x, side="right") - 1
        areas = np.append(0.0, np.cumsum(pieces))[index]
        areas = areas + quadrature.integrate(self._total_sf, knots[index], x)
        return plain(np.where(np.isinf(d), self.mean(), areas) if np.isinf(d).any() else areas)

    def stop_loss(self, d: ArrayLike) -> Numbers:
        """E[(X - d)+], which is the integral of P(X > x) from d up."""
        d = array("d", d, 0)
        knots, pieces = self._areas
        x = np.minimum(d, knots[-1])
        index = np.searchsorted(knots, x)
        areas = np.append(np.cumsum(pieces[::-1])[::-1], 0.0)[index] + self._beyond(knots[-1], 1)
        areas = areas + quadrature.integrate(self._total_sf, x, knots[index])
        if 1 < self.tail_index < math.inf and knots[-1]:
            # Past the last knot, follow the power tail.
            areas = areas * (knots[-1] / np.maximum(d, knots[-1])) ** (self.tail_index - 1)
        return plain(np.where(np.isinf(d), 0.0, areas))

    def mgf(self, r: ArrayLike) -> Numbers:
        """The moment generating function E[exp(r X)]; inf where it does not exist."""
        r = array("r", r, -1e300, 1e300)
        values = np.where(r == 0, 1.0, np.inf)
        exists = (r != 0) & (r <= self.mgf_limit)
        with np.errstate(all="ignore"):
            values[exists] = self._mgf(r[exists])
        return plain(values)

    # New claim sizes from this one

    def cover(self, deductible: float = 0.0, limit: float = math.inf) -> "ClaimSize":
        """The payment per loss, min((X - deductible)+, limit)."""
        from .cover import Cover

        return Cover(self, deductible, limit)

    def above(self, threshold: float) -> "ClaimSize":
        """X given that X > threshold: the losses on a list that leaves out the small ones."""
        from .cover import Truncated

        return Truncated(self, threshold)

    def scale(self, factor: float) -> "ClaimSize":
        """The claim size factor * X: inflation, a quota share or another currency."""
        from .cover import Scaled

        return Scaled(self, factor)

    # Defaults that need only the survival function; the families have closed forms for some

    def _continuous_cdf(self, x: FloatArray) -> FloatArray:
        return self._in_support(self._cdf, x)

    def _continuous_sf(self, x: FloatArray) -> FloatArray:
        values, high = self._in_support(self._sf, x), self.support()[1]
        # Round-off left at the top of the support would pass for an endless tail in a mixture.
        return values if math.isinf(high) else np.where(x < high, values, 0.0)

    def _in_support(self, function: quadrature.Function, x: FloatArray) -> FloatArray:
        low, high = self.support()
        with np.errstate(all="ignore"):
            return function(np.minimum(np.maximum(x, low), high))

    def _total_cdf(self, x: FloatArray) -> FloatArray:
        if not self.atoms.values.size:
            return self._continuous_cdf(x)
        total = np.minimum(self._continuous_cdf(x) + self.atoms.at_most(x), 1)
        return np.where(x >= self.support()[1], 1.0, total)

    def _total_sf(self, x: FloatArray) -> FloatArray:
        if not self.atoms.values.size:
            return self._continuous_sf(x)
        total = np.minimum(self._continuous_sf(x) + self.atoms.above(x), 1)
        return np.where(x < self.support()[0], 1.0, total)

    def _quantile_in_support(self, p: FloatArray, q: FloatArray) -> FloatArray:
        low, high = self.support()
        with np.errstate(all="ignore"):
            return np.where(p == 0, low, np.where(q == 0, high, self._quantile(p, q)))

    def _quantile(self, p: FloatArray, q: FloatArray) -> FloatArray:
        """The quantile at level p = 1 - q, worked from whichever of the two is smaller."""
        # Floats from 0 up sort as their bit patterns do, so 63 halvings find the very float.
        low = np.full(p.shape, -1, dtype=np.int64)
        high = np.full(p.shape, np.array(np.inf).view(np.int64))
        # Without some slack, 0.1 + 0.7 < 0.8 would carry a quantile past its atom.
        atoms = self.atoms.values.size
        slack = 1e-14 + 1e-16 * atoms if atoms else 0.0
        for _ in range(63):
            middle = np.asarray(low + (high - low + 1) // 2)
            x = middle.view(np.float64)
            reached = np.where(
                p < 0.5, self._total_cdf(x) >= p * (1 - slack), self._total_sf(x) <= q * (1 + slack)
            )
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return high.view(np.float64)

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        uniform = rng.random(n)
        return self._quantile_in_support(uniform, 1 - uniform)

    @cached_property
    def _mesh(self) -> FloatArray:
        """Knots between which the survival function is smooth."""
        low, high = self.support()
        return quadrature.fit_mesh(self._total_sf, max(low, 0.0), max(high, 0.0))

    @cached_property
    def _deep_mesh(self) -> FloatArray:
        """The mesh with a knot for every fall of sf by e**2, to keep tiny tails accurate."""
        hazard = -np.log(np.maximum(self._total_sf(self._mesh), 1e-300))
        knots = np.union1d(self._mesh, np.interp(np.arange(2, 690, 2), hazard, self._mesh))
        return knots[: np.count_nonzero(self._total_sf(knots) > 1e-290) + 1]

    @cached_property
    def _areas(self) -> tuple[FloatArray, FloatArray]:
        knots = self._deep_mesh
        return knots, quadrature.integrate(self._total_sf, knots[:-1], knots[1:])

    @property
    def _peaks(self) -> FloatArray:
        """Amounts around which the continuous part is bunched so tightly that sums show it."""
        lower, median, upper = self.ppf([0.25, 0.5, 0.75])
        return np.array([median] if upper - lower < 0.2 * median else [])

    def _beyond(self, x: float, k: float) -> float:
        """The integral of k t**(k - 1) P(X > t) from x up, with x far out in a power tail."""
        if k >= self.tail_index:
            return math.inf
        with np.errstate(divide="ignore"):
            log_height = k * np.log(x) + np.log(self.sf(x))
        return float(np.exp(log_height)) * k / (self.tail_index - k) if self.sf(x) else 0.0

    def _integral(self, log_weight: quadrature.Function, knots: FloatArray) -> FloatArray:
        """The integral of exp(log_weight(x)) P(X > x) between each pair of knots."""
        with np.errstate(divide="ignore"):
            return quadrature.integrate(
                lambda x: np.exp(log_weight(x) + np.log(self._total_sf(x))), knots[:-1], knots[1:]
            )

    def _moment(self, k: float) -> float:
        """E[X**k] as the integral of k x**(k - 1) P(X > x)."""
        mesh = self._deep_mesh
        if mesh[-1] == 0:
            return 0.0
        start = max(mesh[1] * 1e-15, 1e-300)
        knots = np.union1d(mesh[1:], np.exp(np.arange(np.log(start), np.log(mesh[-1]), 0.3)))
        pieces = k * self._integral(lambda x: (k - 1) * np.log(x), knots)
        return float(start**k * self.sf(0) + pieces.sum() + self._beyond(knots[-1], k))

    def _moment_about(self, c: float, k: int) -> float:
        """E[(X - c)**k]: k (x - c)**(k - 1) times P(X > x) above c, and -P(X <= x) below it."""

        def integrand(x: FloatArray) -> Numbers:
            tail = np.where(x < c, -self._total_cdf(x), self._total_sf(x))
            return k * tail * (x / c - 1) ** (k - 1)

        knots = np.union1d(self._deep_mesh, [c])
        pieces = quadrature.integrate(integrand, knots[:-1], knots[1:])
        return float(c ** (k - 1) * pieces.sum() + self._beyond(knots[-1], k))

    def _mgf(self, r: FloatArray) -> FloatArray:
        return np.array([self._mgf_by_quadrature(rate) for rate in r])

    def _mgf_by_quadrature(self, r: float) -> float:
        """E[exp(r X)] = 1 + r * integral of exp(r x) P(X > x)."""
        mesh = self._deep_mesh
        knots = np.union1d(mesh, np.minimum(np.arange(750) / abs(r), mesh[-1]))
        pieces = self._integral(lambda x: r * x, knots)
        value = float(1 + r * pieces.sum())
        if value < 0.01:
            # Nearly all of the 1 has cancelled, so integrate exp(r x) P(X <= x) instead.
            pieces = quadrature.integrate(
                lambda x: np.exp(r * x) * self._total_cdf(x), knots[:-1], knots[1:]
            )
            return float(-r * pieces.sum() + np.exp(r * knots[-1]))
        if r > 0 and mesh[-1] < self.support()[1] and r * pieces[-3:].sum() > 1e-9 * value:
            warn_inaccurate(
                f"mgf({r:g}) of {self} is at least {value:.6g}, but the rest lies in a tail too "
                "thin for floating point. Use a smaller r, or give the claims a lower limit."
            )
        return value

    def _cumulant(self, k: int) -> float:
        m = [self.moment(j) for j in range(k + 1)]
        if k == 1 or math.isinf(m[k]):
            return m[k]
        if m[1] > 0 and m[2] < 1.01 * m[1] ** 2:  # so little spread that the sum below cancels
            m = [1.0, *(self._moment_about(m[1], j) for j in range(1, k + 1))]
        central = sum(math.comb(k, j) * m[j] * (-m[1]) ** (k - j) for j in range(k + 1))
        return central - 3 * self.var() ** 2 if k == 4 else central
