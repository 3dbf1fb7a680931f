"""Brownian motion with drift: the limit of a surplus with very many, very small claims."""

import math
import sys
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..distributions.discrete import Discrete
from ..distributions.families import InverseGaussian
from ..distributions.from_scipy import as_claim_size
from ..distributions.model import Model
from ..distributions.size import ClaimSize
from ..distributions.validation import (
    MAX_DRAWS,
    FloatArray,
    Numbers,
    Seed,
    array,
    generator,
    number,
    plain,
    rising_times,
    whole,
)

_LARGEST = sys.float_info.max


@dataclass(frozen=True, repr=False)
class BrownianMotion(Model):
    """Z(t) = mu t + sigma W(t), where W is standard Brownian motion.

    `drift` is mu and `variance` is sigma**2, both per year. An insurer with capital u has the
    surplus u + Z(t), and is ruined when that first falls below zero.

    >>> Z = BrownianMotion(drift=0.5, variance=2)
    >>> round(Z.ruin_probability(4), 6), round(Z.ruin_probability(4, horizon=10), 6)
    (0.135335, 0.101726)
    """

    drift: float
    variance: float

    def __post_init__(self) -> None:
        self._store(
            drift=number("drift", self.drift), variance=number("variance", self.variance, above=0)
        )

    def mean(self, t: ArrayLike) -> Numbers:
        """E[Z(t)] = mu t."""
        return plain(self.drift * array("t", t, 0, _LARGEST))

    def var(self, t: ArrayLike) -> Numbers:
        """Var Z(t) = sigma**2 t."""
        return plain(self.variance * array("t", t, 0, _LARGEST))

    def paths(self, times: ArrayLike, n: int, rng: Seed = None) -> FloatArray:
        """Z at the given times on n paths, one a row. Z(0) = 0, whether or not 0 is listed.

        A step of length dt is normal with mean mu dt and variance sigma**2 dt, so the values are
        exact. A path may dip below zero between two times: use `ruin_probability` for ruin.

        >>> BrownianMotion(0.5, 2).paths([0, 0.5, 1], 4, rng=1).shape
        (4, 3)
        """
        times = rising_times(times)
        n = whole("n", n, 0, MAX_DRAWS // times.size)
        dt = np.diff(times, prepend=0)
        steps = generator(rng).normal(self.mean(dt), np.sqrt(self.var(dt)), (n, times.size))
        return np.cumsum(steps, axis=1, out=steps)

    def ruin_probability(self, u: ArrayLike, horizon: ArrayLike = math.inf) -> Numbers:
        """The probability that u + Z(t) falls below zero by the horizon T.

        For ever, it is exp(-2 mu u / sigma**2), or 1 if mu <= 0. For a finite T it is

            Phi(-(u + mu T) / s) + exp(-2 mu u / sigma**2) Phi(-(u - mu T) / s),

        with s = sigma sqrt(T): the paths that end below zero, and those that have come back.

        >>> BrownianMotion(0, 1).ruin_probability(1.96, horizon=[1, math.inf]).round(4).tolist()
        [0.05, 1.0]
        """
        u, horizon = array("u", u, 0, _LARGEST), array("horizon", horizon, 0)
        try:
            u, horizon = np.broadcast_arrays(u, horizon)
        except ValueError:
            raise ValueError(
                f"u and horizon must have shapes that broadcast; got {u.shape} and "
                f"{horizon.shape}. For a table of every pair, pass u as a column."
            ) from None
        sigma = math.sqrt(self.variance)
        with np.errstate(all="ignore"):  # np.where discards the branches that overflow
            ever = np.exp(-2 * (max(self.drift, 0) * u / self.variance))
            capital, trend = u / np.sqrt(horizon), self.drift * np.sqrt(horizon)
            a, b = (capital + trend) / sigma, (capital - trend) / sigma
            # If mu < 0, a huge exponential meets a tiny Phi(-b). With erfcx(x) = exp(x**2) erfc(x)
            # they cancel by hand, because a**2 - b**2 = 4 mu u / sigma**2.
            cancelled = np.exp(-(a**2) / 2) * scipy.special.erfcx(b / math.sqrt(2)) / 2
            come_back = np.where(b > 0, cancelled, ever * scipy.special.ndtr(-b))
            in_time = np.minimum(scipy.special.ndtr(-a) + come_back, ever)
        return plain(np.select([horizon == 0, u == 0, np.isinf(horizon)], [0, 1, ever], in_time))

    def ruin_time(self, u: float) -> ClaimSize:
        """The law of the time to ruin, given that ruin occurs, with `cdf`, `ppf`, `mean` and so on.

        It is inverse Gaussian with mean u / |mu| and theta = u**2 / sigma**2. With no drift it is
        the Levy law of theta / W(1)**2, whose mean is infinite. With no capital it is 0.

        >>> BrownianMotion(0.5, 2).ruin_time(4)
        InverseGaussian(mu=8, theta=8)
        """
        u = number("u", u, at_least=0)
        if u == 0:
            return Discrete([0], [1])
        theta = u / self.variance * u
        if not 0 < theta < math.inf:
            raise ValueError(f"u**2 / variance is beyond floating point for u = {u:g} in {self}")
        mean = u / abs(self.drift) if self.drift else math.inf
        if math.isinf(mean):
            return as_claim_size(scipy.stats.levy(scale=theta))
        return InverseGaussian(mean, theta)
