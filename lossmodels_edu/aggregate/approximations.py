"""Approximations to a distribution from its first two, three or four moments.

Every formula is written for the standardised loss z = (x - mean) / std, with g the skewness.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, ClassVar, Literal, overload

import numpy as np
import scipy
from numpy.polynomial.hermite_e import hermeroots, hermeval
from numpy.typing import ArrayLike

from ..distributions import as_claim_size
from ..distributions.model import Model
from ..distributions.validation import FloatArray, Numbers, array, number, plain, warn_inaccurate
from . import standard_gamma

_MOMENTS = ("mean", "std", "skewness", "excess_kurtosis")
_FAR = 1e100  # stands for an infinite z, so that inf * 0 never arises
_UNDERFLOW = 1e-300  # the sign of anything smaller means nothing
_LEFT, _RIGHT = -1, 1


def _phi(z: Numbers) -> Numbers:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def _normal_tail(z: Numbers, side: int) -> Numbers:
    return scipy.special.ndtr(-side * z)


@dataclass(frozen=True, repr=False)
class Approximation(Model, ABC):
    """What `approximate` returns. Values are the formula's own: nothing is clipped to [0, 1]."""

    method: ClassVar[str]
    _uses: ClassVar[int]  # how many moments
    _mean: float
    _std: float
    _g: float = 0.0
    _kurtosis: float = 0.0

    @property
    def parameters(self) -> dict[str, float]:
        """The moments that were used, then the parameters that match them."""
        moments = (self._mean, self._std, self._g, self._kurtosis)
        return dict(zip(_MOMENTS[: self._uses], moments, strict=False)) | self._matched()

    def cdf(self, x: ArrayLike) -> Numbers:
        """The approximation to P(S <= x)."""
        return plain(self._tail(self._query("cdf", x), _LEFT))

    def sf(self, x: ArrayLike) -> Numbers:
        """The approximation to P(S > x)."""
        return plain(self._tail(self._query("sf", x), _RIGHT))

    def pdf(self, x: ArrayLike) -> Numbers:
        """The derivative of the cdf."""
        return plain(self._density(self._query("pdf", x)) / self._std)

    def stop_loss(self, d: ArrayLike) -> Numbers:
        """The approximation to E[(S - d)+]: the integral of `sf` from d upwards."""
        d = array("d", d, 0)
        z = self._standardise(d)
        premium = self._std * self._premium(z)
        self._warn("stop_loss", d, self._is_improper(z) | (premium / self._std < -_UNDERFLOW))
        return plain(premium)

    def ppf(self, p: ArrayLike) -> Numbers:
        """The smallest x with cdf(x) >= p. Levels 0 and 1 give the ends of the support."""
        p = array("p", p, 0, 1)

        def reached(z: Numbers) -> Numbers:
            return np.where(p < 0.5, self._tail(z, _LEFT) >= p, self._tail(z, _RIGHT) <= 1 - p)

        # A cdf that falls may reach p at a peak, and again later. Bisect up to the first such peak.
        low, high = np.full(p.shape, -_FAR), np.full(p.shape, _FAR)
        repeated = np.zeros(p.shape, dtype=bool)
        for peak, trough in np.clip(self._negative, -_FAR, _FAR)[::-1]:
            high = np.where(reached(peak), peak, high)
            repeated |= reached(peak) & ~reached(trough)
        for _ in range(64):
            middle = np.sinh((np.arcsinh(low) + np.arcsinh(high)) / 2)  # halves the exponent too
            above = reached(middle)
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        self._warn("ppf", p, repeated & (p > 0) & (p < 1), "the cdf passes this level repeatedly")
        z = np.select([p == 0, p == 1], [self._lowest(), np.inf], high)
        return plain(self._mean + self._std * z)

    def negative_density(self) -> list[tuple[float, float]]:
        """The intervals of x on which the density is negative, so that the cdf falls."""
        mean, std = self._mean, self._std
        return [(mean + std * float(a), mean + std * float(b)) for a, b in self._negative]

    def is_proper(self) -> bool:
        """Whether this is a probability distribution. It may still allow negative losses."""
        return not self._negative

    @abstractmethod
    def _tail(self, z: FloatArray, side: int) -> Numbers:
        """P(Z <= z) on the left and P(Z > z) on the right, each accurate where it is small."""

    @abstractmethod
    def _density(self, z: FloatArray) -> Numbers: ...

    @abstractmethod
    def _premium(self, z: FloatArray) -> Numbers:
        """E[(Z - z)+]."""

    def _matched(self) -> dict[str, float]:
        return {}

    def _lowest(self) -> float:
        return -math.inf

    @cached_property
    def _negative(self) -> list[tuple[float, float]]:
        return []

    def _parameters(self) -> dict[str, Any]:
        return self.parameters

    def _standardise(self, x: FloatArray) -> Numbers:
        return np.clip(x - self._mean, -_FAR * self._std, _FAR * self._std) / self._std

    def _query(self, name: str, x: ArrayLike) -> Numbers:
        x = array("x", x)
        z = self._standardise(x)
        self._warn(name, x, self._is_improper(z))
        return z

    def _is_improper(self, z: FloatArray) -> Numbers:
        if self.is_proper():
            return np.zeros(np.shape(z), dtype=bool)
        outside = np.minimum(self._tail(z, _LEFT), self._tail(z, _RIGHT)) < -_UNDERFLOW
        return outside | np.any([(a < z) & (z < b) for a, b in self._negative], axis=0)

    def _warn(self, name: str, argument: FloatArray, bad: Numbers, why: str = "") -> None:
        if np.any(bad := bad & np.isfinite(argument)):
            why = why or "it gives a negative density or premium, or a probability outside [0, 1]"
            warn_inaccurate(
                f"The {self.method} approximation is not a distribution at "
                f"{name}({argument[bad][0]:.6g}): {why}. See negative_density(), and use the "
                "exact distribution or another method."
            )


@dataclass(frozen=True, repr=False)
class Edgeworth(Approximation):
    """f(z) = phi(z) [1 + g He_3(z) / 6 + kurtosis He_4(z) / 24 + g**2 He_6(z) / 72].

    He_n is a Hermite polynomial. Each integration from z upwards turns phi He_n into phi He_(n-1).
    """

    method, _uses = "edgeworth", 4

    @property
    def _series(self) -> list[float]:
        return [1, 0, 0, self._g / 6, self._kurtosis / 24, 0, self._g**2 / 72]

    def _terms(self, z: FloatArray, integrations: int) -> Numbers:
        return _phi(z) * hermeval(np.clip(z, -40, 40), self._series[integrations:])

    def _density(self, z: FloatArray) -> Numbers:
        return self._terms(z, 0)

    def _tail(self, z: FloatArray, side: int) -> Numbers:
        return _normal_tail(z, side) + side * self._terms(z, 1)

    def _premium(self, z: FloatArray) -> Numbers:
        return _phi(z) - z * _normal_tail(z, _RIGHT) + self._terms(z, 2)

    @cached_property
    def _negative(self) -> list[tuple[float, float]]:
        roots = hermeroots(self._series)
        ends = [-math.inf, *np.sort(roots[roots.imag == 0].real), math.inf]
        inner = np.clip(ends, -1e30, 1e30)
        signs = hermeval((inner[:-1] + inner[1:]) / 2, self._series / np.abs(self._series).max())
        return [pair for pair, sign in zip(pairwise(ends), signs, strict=True) if sign < 0]


@dataclass(frozen=True, repr=False)
class Normal(Edgeworth):
    """F(z) = Phi(z): the Edgeworth series with no corrections."""

    method, _uses = "normal", 2


@dataclass(frozen=True, repr=False)
class NormalPower(Approximation):
    """Z = Y + g (Y**2 - 1) / 6 with Y standard normal, so that F(z) = Phi(y).

    The parabola turns at y = -3 / g. The probability below that is an atom at the lowest z.
    """

    method, _uses = "normal-power", 3

    def _lowest(self) -> float:
        return -1.5 / self._g - self._g / 6 if self._g else -math.inf

    def _y_and_slope(self, z: FloatArray) -> tuple[Numbers, Numbers]:
        """y and dz/dy. This form of the quadratic's root does not cancel at small g."""
        g, z = self._g, np.maximum(z, self._lowest())
        slope = np.sqrt(np.maximum(1 + 2 * g * z / 3 + g**2 / 9, 0))
        return (2 * z + g / 3) / (1 + slope), slope

    def _density(self, z: FloatArray) -> Numbers:
        y, slope = self._y_and_slope(z)
        return _phi(y) / np.where((z > self._lowest()) & (slope > 0), slope, np.inf)

    def _tail(self, z: FloatArray, side: int) -> Numbers:
        return _normal_tail(np.where(z < self._lowest(), -np.inf, self._y_and_slope(z)[0]), side)

    def _premium(self, z: FloatArray) -> Numbers:
        y, inside = self._y_and_slope(z)[0], np.maximum(z, self._lowest())
        return _phi(y) * (1 + self._g * y / 6) - inside * _normal_tail(y, _RIGHT) + (inside - z)


@dataclass(frozen=True, repr=False)
class ShiftedGamma(Approximation):
    """shift + Gamma(alpha, theta), whose skewness is 2 / sqrt(alpha)."""

    method, _uses = "gamma", 3

    def _matched(self) -> dict[str, float]:
        g, std = self._g, self._std
        return {"shift": self._mean - 2 * std / g, "alpha": 4 / g**2, "theta": std * g / 2}

    def _lowest(self) -> float:
        return -2 / self._g

    def _density(self, z: FloatArray) -> Numbers:
        return np.exp(standard_gamma.log_density(z, self._g))

    def _tail(self, z: FloatArray, side: int) -> Numbers:
        return standard_gamma.tail(z, self._g, side)

    def _premium(self, z: FloatArray) -> Numbers:
        return (1 + self._g * z / 2) * self._density(z) - z * self._tail(z, _RIGHT)


@dataclass(frozen=True, repr=False)
class ShiftedInverseGaussian(Approximation):
    """shift + InverseGaussian(mu, theta), whose skewness is 3 sqrt(mu / theta).

    With t = 1 + g z / 3, F(z) = Phi(z / sqrt(t)) + exp(18 / g**2) Phi(-(z + 6 / g) / sqrt(t)).
    """

    method, _uses = "inverse-gaussian", 3

    def _matched(self) -> dict[str, float]:
        mu = 3 * self._std / self._g
        return {"shift": self._mean - mu, "mu": mu, "theta": 9 * mu / self._g**2}

    def _lowest(self) -> float:
        return -3 / self._g

    def _root_t(self, z: FloatArray) -> Numbers:
        return np.sqrt(np.maximum(1 + self._g * z / 3, 1e-100))

    def _second_term(self, z: FloatArray) -> Numbers:
        """By erfcx(v) = exp(v**2) erfc(v), since exp(18 / g**2) alone would overflow."""
        root = self._root_t(z)
        v = np.abs(z + 6 / self._g) / root / math.sqrt(2)
        return np.exp(-((z / root) ** 2) / 2) * scipy.special.erfcx(v) / 2

    def _density(self, z: FloatArray) -> Numbers:
        return _phi(z / self._root_t(z)) / self._root_t(z) ** 3

    def _tail(self, z: FloatArray, side: int) -> Numbers:
        return np.maximum(_normal_tail(z / self._root_t(z), side) - side * self._second_term(z), 0)

    def _premium(self, z: FloatArray) -> Numbers:
        first = _normal_tail(z / self._root_t(z), _RIGHT)
        return (z + 6 / self._g) * self._second_term(z) - z * first


@dataclass(frozen=True, repr=False)
class GammaIG(Approximation):
    """w gamma + (1 - w) inverse Gaussian. Both match three moments; w matches the fourth."""

    method, _uses = "gamma-ig", 4

    @property
    def weight(self) -> float:
        """The w that solves kurtosis = w (3/2) g**2 + (1 - w) (5/3) g**2. It can leave [0, 1]."""
        return 10 - 6 * self._kurtosis / self._g**2

    def _matched(self) -> dict[str, float]:
        return {"weight": self.weight}

    def _lowest(self) -> float:
        return (-2 if self.weight == 1 else -3) / self._g

    def _mix(self, formula: str, *arguments: object) -> Numbers:
        gamma, ig = (
            getattr(part(0, 1, self._g), formula)(*arguments)
            for part in (ShiftedGamma, ShiftedInverseGaussian)
        )
        return gamma if self.weight == 1 else ig + self.weight * (gamma - ig)

    def _density(self, z: FloatArray) -> Numbers:
        return self._mix("_density", z)

    def _tail(self, z: FloatArray, side: int) -> Numbers:
        return self._mix("_tail", z, side)

    def _premium(self, z: FloatArray) -> Numbers:
        return self._mix("_premium", z)

    @cached_property
    def _negative(self) -> list[tuple[float, float]]:
        """The ratio of the two densities turns only where z (3 + g z - z**2) = 0, so between
        those points the sign changes at most once."""
        g, w = self._g, self.weight
        if 0 <= w <= 1:
            return []

        def sign(z: float) -> float:
            """The density over the sum of its parts' densities, which cannot underflow."""
            t = 1 + g * z / 3
            log_ig = -(z**2) / (2 * t) - math.log(2 * math.pi * t**3) / 2
            log_ratio = standard_gamma.log_density(np.array(z), g) - log_ig
            return float(scipy.special.expit([log_ratio, -log_ratio]) @ [w, 1 - w])

        start, top = -2 / g * (1 - 1e-15), (g + math.sqrt(g**2 + 12)) / 2
        knots = [start, *(z for z in (-3 / top, 0, top) if z > start), 1e3 * (top + g**-0.5)]
        ends = [-3 / g] if w > 1 else []  # the inverse Gaussian starts first, and ends last
        if (sign(start) < 0) != (w > 1):
            ends.append(-2 / g)
        elif w < 0 and g > 2:  # the gamma's infinite spike wins, if only within round-off
            ends += [-2 / g, start]
        for a, b in pairwise(knots):
            if (sign(a) < 0) != (sign(b) < 0):
                ends.append(scipy.optimize.brentq(sign, a, b, xtol=1e-15 / top, maxiter=1000))
        return list(zip(ends[::2], [*ends[1::2], math.inf], strict=False))


_METHODS: dict[str, type[Approximation]] = {
    kind.method: kind
    for kind in (Normal, NormalPower, Edgeworth, ShiftedGamma, ShiftedInverseGaussian, GammaIG)
}


@overload
def approximate(S: Any, method: Literal["gamma-ig"]) -> GammaIG: ...
@overload
def approximate(S: Any, method: str) -> Approximation: ...
def approximate(S: Any, method: str) -> Approximation:
    """Approximate S, a `Compound` or a claim size, from its moments alone.

    "normal" uses the mean and variance. "normal-power", "gamma" and "inverse-gaussian" add the
    skewness g. "edgeworth" and "gamma-ig" add the excess kurtosis k; the latter is
    w F_gamma + (1 - w) F_IG with the `weight` w = 10 - 6 k / g**2. Those two need not be
    distributions: ask `is_proper()` and `negative_density()`.

    The result has `cdf`, `sf`, `pdf`, `ppf`, `stop_loss` and `parameters`.

    >>> from lossmodels_edu import Compound, Exponential, Poisson
    >>> S = Compound(Poisson(8), Exponential(1))
    >>> approximate(S, "gamma")
    ShiftedGamma(mean=8, std=4, skewness=0.75, shift=-2.666667, alpha=7.111111, theta=1.5)
    >>> round(approximate(S, "gamma-ig").sf(20), 4), round(S.sf(20), 4)
    (0.0077, 0.0077)
    """
    if not isinstance(method, str) or method not in _METHODS:
        raise ValueError(f"method must be one of {', '.join(_METHODS)}; got {method!r:.60}")
    kind = _METHODS[method]
    names = ("mean", "var", "skewness", "excess_kurtosis")[: kind._uses]
    if hasattr(S, "dist") or hasattr(S, "icdf"):  # from scipy.stats
        S = as_claim_size(S)
    if isinstance(S, type) or not all(callable(getattr(S, name, None)) for name in names):
        raise ValueError(
            f"S must be a Compound, a claim size, or have the methods {', '.join(names)}; "
            f"got {S!r:.60}. For data, pass Discrete(data)."
        )
    moments = []
    for name in names:
        if math.isinf(value := getattr(S, name)()):
            raise ValueError(
                f"The {method} approximation needs S.{name}(), which is infinite. "
                "Put a limit on the claims, or use the exact distribution."
            )
        moments.append(number(f"S.{name}()", value, above=0 if name == "var" else None))
    mean, variance, *shape = moments
    if kind not in (Normal, Edgeworth) and shape[0] < (0 if kind is NormalPower else 1e-50):
        raise ValueError(
            f"The {method} approximation needs a positive skewness; got {shape[0]:.6g}. "
            'Use "normal" or "edgeworth".'
        )
    result = kind(mean, math.sqrt(variance), *shape)
    if isinstance(result, GammaIG) and abs(result.weight) > 1e9:
        raise ValueError(
            f"The gamma-ig weight is {result.weight:.3g}, which would magnify round-off: the "
            f'skewness {shape[0]:.3g} is too small for this kurtosis. Use "edgeworth".'
        )
    return result
