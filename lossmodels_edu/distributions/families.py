"""Continuous claim sizes, with the parameters of Klugman, Panjer and Willmot's Loss Models."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from .size import ClaimSize
from .validation import FloatArray, Numbers, number

_LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)


class _PositiveParameters(ClaimSize):
    def __post_init__(self) -> None:
        given = self._parameters()
        self._store(**{name: number(name, value, above=0) for name, value in given.items()})


class _FromHazard(_PositiveParameters):
    """A family defined by its cumulative hazard H(x) = -log P(X > x), which inverts by hand."""

    @abstractmethod
    def _hazard(self, x: FloatArray) -> FloatArray: ...

    @abstractmethod
    def _inverse_hazard(self, h: FloatArray) -> FloatArray: ...

    def _sf(self, x: FloatArray) -> FloatArray:
        return np.exp(-self._hazard(x))

    def _cdf(self, x: FloatArray) -> FloatArray:
        return -np.expm1(-self._hazard(x))

    def _quantile(self, p: FloatArray, q: FloatArray) -> FloatArray:
        return self._inverse_hazard(np.where(p < 0.5, -np.log1p(-p), -np.log(q)))


@dataclass(frozen=True, repr=False)
class Exponential(_FromHazard):
    """P(X > x) = exp(-x / theta); the mean is theta.

    >>> round(Exponential(theta=100).limited_mean(100), 4)
    63.2121
    """

    theta: float

    @property
    def mgf_limit(self) -> float:
        return 1 / self.theta

    def _hazard(self, x: FloatArray) -> FloatArray:
        return x / self.theta

    def _inverse_hazard(self, h: FloatArray) -> FloatArray:
        return self.theta * h

    def _logpdf(self, x: FloatArray) -> FloatArray:
        return -x / self.theta - math.log(self.theta)

    def _moment(self, k: float) -> float:
        return float(np.power(self.theta, k) * special.gamma(1 + k))

    def _mgf(self, r: FloatArray) -> FloatArray:
        return 1 / (1 - r / self.mgf_limit)


@dataclass(frozen=True, repr=False)
class Weibull(_FromHazard):
    """P(X > x) = exp(-(x / theta)**tau): heavy-tailed for tau < 1, light-tailed otherwise.

    >>> round(Weibull(tau=0.5, theta=10).mean(), 6)
    20.0
    """

    tau: float
    theta: float

    @property
    def mgf_limit(self) -> float:
        return 0.0 if self.tau < 1 else 1 / self.theta if self.tau == 1 else math.inf

    def _hazard(self, x: FloatArray) -> FloatArray:
        return (x / self.theta) ** self.tau

    def _inverse_hazard(self, h: FloatArray) -> FloatArray:
        return self.theta * h ** (1 / self.tau)

    def _logpdf(self, x: FloatArray) -> Numbers:
        log_power = special.xlogy(self.tau - 1, x / self.theta)
        return math.log(self.tau / self.theta) + log_power - self._hazard(x)

    def _moment(self, k: float) -> float:
        return float(np.power(self.theta, k) * special.gamma(1 + k / self.tau))

    def _mgf(self, r: FloatArray) -> FloatArray:
        return Exponential(self.theta)._mgf(r) if self.tau == 1 else super()._mgf(r)


@dataclass(frozen=True, repr=False)
class Pareto(_FromHazard):
    """P(X > x) = (theta / (x + theta))**alpha for x > 0; E[X**k] is finite only for k < alpha.

    >>> Pareto(alpha=2, theta=100).var()
    inf
    """

    alpha: float
    theta: float

    @property
    def tail_index(self) -> float:
        return self.alpha

    def _hazard(self, x: FloatArray) -> FloatArray:
        return self.alpha * np.log1p(x / self.theta)

    def _inverse_hazard(self, h: FloatArray) -> FloatArray:
        return self.theta * np.expm1(h / self.alpha)

    def _logpdf(self, x: FloatArray) -> FloatArray:
        return np.log(self.alpha / (x + self.theta)) - self._hazard(x)

    def _moment(self, k: float) -> float:
        return float(np.power(self.theta, k) * special.gamma(1 + k) * special.poch(self.alpha, -k))


@dataclass(frozen=True, repr=False)
class SingleParameterPareto(_FromHazard):
    """P(X > x) = (theta / x)**alpha for x > theta, a threshold that is known in advance.

    >>> SingleParameterPareto(alpha=3, theta=10).mean()
    15.0
    """

    alpha: float
    theta: float

    @property
    def tail_index(self) -> float:
        return self.alpha

    def support(self) -> tuple[float, float]:
        return self.theta, math.inf

    def _hazard(self, x: FloatArray) -> FloatArray:
        return self.alpha * np.log(x / self.theta)

    def _inverse_hazard(self, h: FloatArray) -> FloatArray:
        return self.theta * np.exp(h / self.alpha)

    def _logpdf(self, x: FloatArray) -> FloatArray:
        return np.log(self.alpha / x) - self._hazard(x)

    def _moment(self, k: float) -> float:
        return float(self.alpha * np.power(self.theta, k) / (self.alpha - k))


@dataclass(frozen=True, repr=False)
class Burr(_FromHazard):
    """P(X > x) = (1 + (x / theta)**gamma)**-alpha; E[X**k] is finite only for k < alpha gamma.

    >>> round(Burr(alpha=1, gamma=2, theta=50).ppf(0.5), 6)
    50.0
    """

    alpha: float
    gamma: float
    theta: float

    @property
    def tail_index(self) -> float:
        return self.alpha * self.gamma

    def _hazard(self, x: FloatArray) -> Numbers:
        return self.alpha * np.logaddexp(0, self.gamma * np.log(x / self.theta))

    def _inverse_hazard(self, h: FloatArray) -> FloatArray:
        y = h / self.alpha
        return self.theta * np.exp((y + np.log(-np.expm1(-y))) / self.gamma)

    def _logpdf(self, x: FloatArray) -> Numbers:
        log_power = special.xlogy(self.gamma - 1, x / self.theta)
        log_constant = math.log(self.tail_index / self.theta)
        return log_constant + log_power - (1 + 1 / self.alpha) * self._hazard(x)

    def _moment(self, k: float) -> float:
        j = k / self.gamma
        return float(np.power(self.theta, k) * special.gamma(1 + j) * special.poch(self.alpha, -j))


@dataclass(frozen=True, repr=False)
class Gamma(_PositiveParameters):
    """Density x**(alpha - 1) exp(-x / theta) / (Gamma(alpha) theta**alpha); mean alpha theta.

    >>> Gamma(alpha=2, theta=50).var()
    5000.0
    """

    alpha: float
    theta: float

    @property
    def mgf_limit(self) -> float:
        return 1 / self.theta

    def _cdf(self, x: FloatArray) -> Numbers:
        return special.gammainc(self.alpha, x / self.theta)

    def _sf(self, x: FloatArray) -> FloatArray:
        # For small amounts SciPy's upper function is many times slower than its lower one.
        y = x / self.theta
        small = (y < 1.2) & (self.alpha > 0.01)
        values = np.empty(y.shape)
        values[small] = 1 - special.gammainc(self.alpha, y[small])
        values[~small] = special.gammaincc(self.alpha, y[~small])
        return values

    def _logpdf(self, x: FloatArray) -> Numbers:
        y = x / self.theta
        return special.xlogy(self.alpha - 1, y) - y - math.lgamma(self.alpha) - math.log(self.theta)

    def _quantile(self, p: FloatArray, q: FloatArray) -> FloatArray:
        y, lower = np.empty(np.shape(p)), np.asarray(p < 0.5)
        y[lower] = special.gammaincinv(self.alpha, np.asarray(p)[lower])
        y[~lower] = special.gammainccinv(self.alpha, np.asarray(q)[~lower])
        return self.theta * y

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        return rng.gamma(self.alpha, self.theta, n)

    def _moment(self, k: float) -> float:
        return float(np.power(self.theta, k) * special.poch(self.alpha, k))

    def _cumulant(self, k: int) -> float:
        return self.alpha * math.factorial(k - 1) * self.theta**k

    def _mgf(self, r: FloatArray) -> FloatArray:
        return np.exp(-self.alpha * np.log1p(-r / self.mgf_limit))


@dataclass(frozen=True, repr=False)
class Lognormal(ClaimSize):
    """log X is normal with mean mu and standard deviation sigma.

    Every moment exists, E[X**k] = exp(k mu + k**2 sigma**2 / 2), but the mgf does not for r > 0.

    >>> round(Lognormal(mu=14.2962, sigma=1.1383).mean())
    3091180
    """

    mu: float
    sigma: float

    def __post_init__(self) -> None:
        self._store(
            mu=number("mu (the mean of log X)", self.mu, above=-700, below=700),
            sigma=number("sigma", self.sigma, above=0),
        )

    def _score(self, x: FloatArray) -> FloatArray:
        return (np.log(x) - self.mu) / self.sigma

    def _cdf(self, x: FloatArray) -> FloatArray:
        return special.ndtr(self._score(x))

    def _sf(self, x: FloatArray) -> FloatArray:
        return special.ndtr(-self._score(x))

    def _logpdf(self, x: FloatArray) -> FloatArray:
        return -(self._score(x) ** 2) / 2 - np.log(self.sigma * x) - _LOG_ROOT_2PI

    def _quantile(self, p: FloatArray, q: FloatArray) -> FloatArray:
        score = np.where(p < 0.5, special.ndtri(p), -special.ndtri(q))
        return np.exp(self.mu + self.sigma * score)

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        return rng.lognormal(self.mu, self.sigma, n)

    def _moment(self, k: float) -> float:
        return float(np.exp(k * self.mu + (k * self.sigma) ** 2 / 2))


@dataclass(frozen=True, repr=False)
class InverseGaussian(_PositiveParameters):
    """Density sqrt(theta / (2 pi x**3)) exp(-theta (x - mu)**2 / (2 mu**2 x)).

    The mean is mu and the variance mu**3 / theta.

    >>> round(InverseGaussian(mu=1, theta=1000).cdf(1), 9)
    0.506306256
    """

    mu: float
    theta: float

    @property
    def mgf_limit(self) -> float:
        return self.theta / (2 * self.mu**2)

    def _score(self, x: FloatArray, sign: int = -1) -> FloatArray:
        return math.sqrt(self.theta) * (np.sqrt(x) / self.mu + sign / np.sqrt(x))

    def _reflection(self, x: FloatArray) -> FloatArray:
        """exp(2 theta / mu) Phi(-y), with the huge and the tiny factor cancelled by hand."""
        scaled_tail = special.erfcx(self._score(x, sign=1) / math.sqrt(2))
        return np.exp(-(self._score(x) ** 2) / 2) * scaled_tail / 2

    def _cdf(self, x: FloatArray) -> FloatArray:
        return np.minimum(special.ndtr(self._score(x)) + self._reflection(x), 1)

    def _sf(self, x: FloatArray) -> FloatArray:
        difference = np.maximum(special.ndtr(-self._score(x)) - self._reflection(x), 0)
        # Far beyond theta the two terms nearly cancel, and their difference is a derivative.
        gap, y = np.sqrt(2 * self.theta / x), np.sqrt(self.theta * x / 2) / self.mu
        slope = np.fmax(1 / math.sqrt(math.pi) - y * special.erfcx(y), 0)
        return np.where(gap < 1e-5, np.exp(-(self._score(x) ** 2) / 2) * gap * slope, difference)

    def _logpdf(self, x: FloatArray) -> FloatArray:
        log_constant = math.log(self.theta) / 2 - _LOG_ROOT_2PI
        return log_constant - 1.5 * np.log(x) - self._score(x) ** 2 / 2

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        return rng.wald(self.mu, self.theta, n)

    def _moment(self, k: float) -> float:
        shape = self.theta / self.mu
        ratio = special.kve(k - 0.5, shape) / special.kve(0.5, shape)
        return float(np.power(self.mu, k) * ratio) if np.isfinite(ratio) else super()._moment(k)

    def _cumulant(self, k: int) -> float:
        return (1, 1, 3, 15)[k - 1] * self.mu * (self.mu**2 / self.theta) ** (k - 1)

    def _mgf(self, r: FloatArray) -> Numbers:
        return np.exp(2 * self.mu * r / (1 + np.sqrt(1 - r / self.mgf_limit)))

    @property
    def _peaks(self) -> FloatArray:
        return np.array([self.mu] if self.std() < 0.15 * self.mu else [])
