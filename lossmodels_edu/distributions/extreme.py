"""The generalised extreme value law, the one family here that can reach below zero."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from .size import ClaimSize
from .validation import FloatArray, Numbers, number, plain


@dataclass(frozen=True, repr=False)
class GEV(ClaimSize):
    """P(X <= x) = exp(-(1 + xi (x - mu) / sigma)**(-1 / xi)); a positive xi gives a power tail.

    SciPy's `genextreme` has c = -xi. A GEV that can be negative is no claim size until
    `.cover()` has turned those amounts into 0, or `.above(0)` has left them out.

    >>> round(GEV(mu=0, sigma=1, xi=0).mean(), 6)
    0.577216
    """

    mu: float
    sigma: float
    xi: float

    def __post_init__(self) -> None:
        self._store(
            mu=number("mu", self.mu),
            sigma=number("sigma", self.sigma, above=0),
            xi=number("xi", self.xi),
        )

    @property
    def tail_index(self) -> float:
        return 1 / self.xi if self.xi > 0 else math.inf

    @property
    def mgf_limit(self) -> float:
        return 0.0 if self.xi > 0 else 1 / self.sigma if self.xi == 0 else math.inf

    def support(self) -> tuple[float, float]:
        low = self.mu - self.sigma / self.xi if self.xi > 0 else -math.inf
        high = self.mu - self.sigma / self.xi if self.xi < 0 else math.inf
        return low, high

    def limited_mean(self, d: ArrayLike) -> Numbers:
        """E[min(X, d)], negative amounts included."""
        at_zero = float(self._in_support(self._gumbel, np.array(0.0)))
        negative_part = self._expect(lambda x: x, up_to=at_zero) if self.cdf(0) > 0 else 0.0
        return plain(super().limited_mean(d) + np.where(np.isinf(d), 0.0, negative_part))

    def _gumbel(self, x: FloatArray) -> FloatArray:
        """The standard Gumbel amount y with the same cdf, exp(-exp(-y))."""
        z = (x - self.mu) / self.sigma
        if self.xi == 0:
            return z
        low, high = self.support()
        y = np.log1p(np.maximum(self.xi * z, -1)) / self.xi
        return np.where(x <= low, -np.inf, np.where(x >= high, np.inf, y))

    def _from_gumbel(self, y: Numbers) -> Numbers:
        return self.mu + self.sigma * y * special.exprel(self.xi * y)

    def _cdf(self, x: FloatArray) -> FloatArray:
        return np.exp(-np.exp(-self._gumbel(x)))

    def _sf(self, x: FloatArray) -> FloatArray:
        return -np.expm1(-np.exp(-self._gumbel(x)))

    def _logpdf(self, x: FloatArray) -> FloatArray:
        y = self._gumbel(x)
        return -(1 + self.xi) * y - np.exp(-y) - math.log(self.sigma)

    def _quantile(self, p: FloatArray, q: FloatArray) -> Numbers:
        return self._from_gumbel(-np.log(np.where(p < 0.5, -np.log(p), -np.log1p(-q))))

    def _expect(self, function: Callable[[float], float], up_to: float = 700.0) -> float:
        def integrand(y: float) -> float:
            return function(self._from_gumbel(y)) * math.exp(-y - math.exp(-y))

        # The Gumbel density underflows outside [-6.6, 700].
        breaks = [y for y in (0, 5, 40) if y < up_to]
        top = min(up_to, 700)
        return scipy.integrate.quad(integrand, -6.6, top, points=breaks, epsabs=0, epsrel=1e-10)[0]

    def _moment(self, k: float) -> float:
        if not k.is_integer():
            if self.cdf(0) > 0:
                raise ValueError(f"k must be a whole number, as {self} can be negative; got {k}")
            return super()._moment(k)
        if abs(self.xi) < 0.05:  # the closed form below cancels badly here
            return self._expect(lambda x: x ** int(k))
        # X = edge + scale * E**-xi, with E a standard exponential.
        scale, j = self.sigma / self.xi, np.arange(k + 1)
        terms = special.comb(k, j) * (self.mu - scale) ** (k - j) * scale**j
        return float(terms @ special.gamma(1 - j * self.xi))

    def _cumulant(self, k: int) -> float:
        # Working at mu = 0 keeps a large mu from swamping the spread.
        if self.mu == 0:
            return super()._cumulant(k)
        return GEV(0, self.sigma, self.xi)._cumulant(k) + (self.mu if k == 1 else 0.0)

    def _mgf(self, r: FloatArray) -> Numbers:
        if self.xi == 0:
            return np.exp(r * self.mu + special.gammaln(1 - r / self.mgf_limit))
        return np.array([self._mgf_at(rate) for rate in r])

    def _mgf_at(self, r: float) -> float:
        if r < 0 and (self.xi < -1 or (self.xi == -1 and r * self.sigma <= -1)):
            return math.inf  # the left tail is too heavy
        return self._expect(lambda x: math.exp(min(r * x, 700)))
