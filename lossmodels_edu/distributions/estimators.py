"""What is known, family by family, about where the likelihood is highest.

Whatever has a closed form is worked out, and only the rest is searched for. Coordinates are free
of the money unit, and run along the ridges on which one family turns into another.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .counts import Geometric, NegativeBinomial, Poisson
from .extreme import GEV
from .families import (
    Burr,
    Exponential,
    Gamma,
    InverseGaussian,
    Lognormal,
    Pareto,
    SingleParameterPareto,
    Weibull,
)
from .maximize import Axis
from .validation import FloatArray

UNBOUNDED = "it grows without bound as an end of the support closes in on the data"
_TO_POWER_LAW = "it turns into SingleParameterPareto"


class Sample(NamedTuple):
    """Increasing values x, the share of the data at each, and the threshold x0 (0 if none)."""

    x: FloatArray
    shares: FloatArray
    x0: float

    def mean(self, values: FloatArray) -> float:
        return float(self.shares @ values)

    def std(self, values: FloatArray) -> float:
        return math.sqrt(self.mean((values - self.mean(values)) ** 2))


class Search(NamedTuple):
    """`build` makes a distribution from one coordinate for each estimated parameter.

    The first coordinates are searched for along `axes`. Any others move a parameter away from its
    closed form: they are 0 at the maximum, and serve only to measure the curvature.
    """

    build: Callable[..., Any]
    axes: Sequence[Axis] = ()
    starts: Sequence[Sequence[float]] = ()


def _poisson(s: Sample) -> Search:
    return Search(lambda v: Poisson(s.mean(s.x) * math.exp(v)))


def _geometric(s: Sample) -> Search:
    return Search(lambda v: Geometric(s.mean(s.x) * math.exp(v)))


def _negative_binomial(s: Sample) -> Search:
    """The fitted mean r beta is the sample mean."""
    mean = s.mean(s.x)
    to_poisson = "the counts vary no more than Poisson counts do, so it turns into Poisson"
    least = math.log(1e-5)
    has_maximum = s.std(s.x) ** 2 > mean * (1 + 1e-5)
    return Search(
        lambda u, v: NegativeBinomial(mean * math.exp(v - u), math.exp(u)),
        [Axis(least, math.log(1e3 * s.x[-1]) if has_maximum else least, at_low=to_poisson)],
    )


def _exponential(s: Sample) -> Search:
    """theta is the mean excess over the threshold."""
    return Search(lambda v: Exponential(s.mean(s.x - s.x0) * math.exp(v)))


def _single_parameter_pareto(s: Sample) -> Search:
    """1 / alpha is the mean of log(x / theta)."""
    theta = s.x0 or s.x[0]
    alpha = 1 / s.mean(np.log(s.x / theta))
    return Search(lambda v: SingleParameterPareto(alpha * math.exp(v), theta))


def _pareto(s: Sample) -> Search:
    """Given theta, 1 / alpha is the mean of log((x + theta) / (x0 + theta))."""

    def build(u: float, v: float) -> Pareto:
        theta = s.x[0] * math.exp(u)
        return Pareto(math.exp(v) / s.mean(np.log1p((s.x - s.x0) / (s.x0 + theta))), theta)

    to_exponential = "the tail of the data is too light, so it turns into Exponential"
    return Search(
        build, [Axis(-14, math.log(s.x[-1] / s.x[0]) + 14, _TO_POWER_LAW, to_exponential)]
    )


def _weibull(s: Sample) -> Search:
    """Given tau, theta**tau is the mean of x**tau - x0**tau."""
    top, spread = s.x[-1], s.std(np.log(s.x))

    def build(u: float, v: float) -> Weibull:
        tau = math.exp(u)
        power = s.mean((s.x / top) ** tau - (s.x0 / top) ** tau)
        return Weibull(tau, top * (power * math.exp(v)) ** (1 / tau))

    # Below this tau, theta or P(X > x0) would underflow.
    least = max(0.02, 1 / (300 * s.mean(np.log(s.x / s.x0)))) if s.x0 else 0.01 / spread
    return Search(build, [Axis(math.log(least), math.log(1e3 / spread), at_low=_TO_POWER_LAW)])


def _lognormal(s: Sample) -> Search:
    """The mean and deviation of log x; if truncated, sigma given z = (log x0 - mu) / sigma."""
    logs = np.log(s.x)
    centre, spread = s.mean(logs), s.std(logs)
    if not s.x0:
        return Search(lambda u, v: Lognormal(centre + u * spread, spread * math.exp(v)))
    gap = centre - math.log(s.x0)
    square = gap**2 + spread**2

    def build(u: float, v: float) -> Lognormal:
        z = math.sinh(u)
        sigma = 2 * square / (math.sqrt((z * gap) ** 2 + 4 * square) - z * gap)
        return Lognormal(math.log(s.x0) - z * sigma, sigma * math.exp(v))

    highest = min(20, math.sqrt(400 / gap))  # beyond it, exp(mu) or P(X > x0) would underflow
    axis = Axis(-math.asinh(gap / spread) - 1, math.asinh(highest), at_high=_TO_POWER_LAW)
    return Search(build, [axis])


def _gamma(s: Sample) -> Search:
    """Without truncation, the fitted mean alpha theta is the sample mean."""
    mean = s.mean(s.x)
    guess = -2 * math.log(s.std(s.x / mean))

    def build(u: float, v: float) -> Gamma:
        alpha = math.exp(u)
        theta = mean / (alpha + 1 if s.x0 else alpha)
        return Gamma(alpha, theta * math.exp(v / math.sqrt(alpha + 1)))

    if not s.x0:
        return Search(build, [Axis(-8, max(guess, 0) + 4)])
    to_zero = "the tail of the data is too heavy, so alpha runs to 0"
    return Search(build, [Axis(-18, max(guess, 0) + 4, to_zero), Axis(-30, 30)], [(guess, 0)])


def _inverse_gaussian(s: Sample) -> Search:
    """Without truncation, mu is the mean of x and 1 / theta the mean of 1 / x - 1 / mu."""
    mu = s.mean(s.x)
    theta = 1 / s.mean((s.x / mu - 1) ** 2 / s.x)
    if not s.x0:
        cv = min(math.sqrt(mu / theta), 1)
        return Search(lambda u, v: InverseGaussian(mu * math.exp(u * cv), theta * math.exp(v)))
    # u scales theta, and v scales theta / mu**2, the rate at which the tail falls.
    return Search(
        lambda u, v: InverseGaussian(mu * math.exp((u - v) / 2), theta * math.exp(u)),
        [Axis(-16, 5, "theta and mu run to 0"), Axis(-20, 10, "mu runs to infinity")],
        [(0, 0)],
    )


def _burr(s: Sample) -> Search:
    """Given gamma and theta, alpha is 1 over the mean hazard of Burr(1, gamma, theta) above x0."""
    logs = np.log(s.x / s.x[0])
    spread, log_x0 = s.std(logs), math.log(s.x0 / s.x[0]) if s.x0 else -math.inf

    def build(u: float, w: float, v: float) -> Burr:
        gamma = math.exp(u) / spread
        shift = min(math.sinh(w), gamma * logs[-1] + 18)  # gamma log(theta / smallest x)
        hazard = np.logaddexp(0, gamma * logs - shift) - np.logaddexp(0, gamma * log_x0 - shift)
        return Burr(math.exp(v) / s.mean(hazard), gamma, s.x[0] * math.exp(shift / gamma))

    to_weibull = "the tail of the data is too light, so it turns into Weibull"
    axes = [Axis(-4, 13, _TO_POWER_LAW, _TO_POWER_LAW), Axis(-3.7, 10, _TO_POWER_LAW, to_weibull)]
    log_logistic = (0.6, math.asinh(1.8 * s.mean(logs) / spread))
    return Search(build, axes, [log_logistic, (8, -2), (-1, 3)])  # and near each limit


def _gev(s: Sample) -> Search:
    """Searched by xi and the Gumbel amounts of the two extremes, so no value leaves the support."""

    def build(xi: float, first: float, log_range: float) -> GEV:
        y = np.array([first, first + math.exp(log_range)])
        low, high = y * special.exprel(xi * y)
        sigma = (s.x[-1] - s.x[0]) / (high - low)
        return GEV(s.x[0] - sigma * low, sigma, xi)

    to_pareto = "it turns into a generalised Pareto law above the threshold"
    axes = [Axis(-1, 5, UNBOUNDED, UNBOUNDED), Axis(-5, 15, at_high=to_pareto), Axis(-3, 3.4)]
    return Search(build, axes, [(0.3, -1.3, 1.7)])


COUNT_SEARCHES: dict[type, Callable[[Sample], Search]] = {
    Poisson: _poisson,
    NegativeBinomial: _negative_binomial,
    Geometric: _geometric,
}
SIZE_SEARCHES: dict[type, Callable[[Sample], Search]] = {
    Exponential: _exponential,
    Gamma: _gamma,
    Lognormal: _lognormal,
    Weibull: _weibull,
    InverseGaussian: _inverse_gaussian,
    Pareto: _pareto,
    SingleParameterPareto: _single_parameter_pareto,
    Burr: _burr,
    GEV: _gev,
}
