"""The right answers, from NumPy and SciPy alone: nothing here uses lossmodels_edu."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special, stats

from benchmarks.cases import LEVEL, TOLERANCE, Case


class Reference(NamedTuple):
    value: float
    doubt: float  # the relative change when the terms, or the points, are halved


def reference(case: Case) -> Reference:
    if case.size[0] == "Gamma":
        coarse, fine = (_gamma_series(case, terms) for terms in (1000, 2000))
    else:
        points = 2**22 if case.count[1][0] > 1000 else 2**18
        coarse, fine = (_fine_fft(case, n) for n in (points // 2, points))
    doubt = abs(coarse / fine - 1)
    if not doubt < TOLERANCE / 5:
        raise RuntimeError(f"the reference for {case.name} has not settled: {coarse}, {fine}")
    return Reference(fine, doubt)


def _gamma_series(case: Case, terms: int) -> float:
    """n gamma claims add up to a gamma, so P(S > x) is a sum over the negative binomial's n."""
    (r, beta), (alpha, theta) = case.count[1], case.size[1]
    n = np.arange(1, terms)
    weights = stats.nbinom.pmf(n, r, 1 / (1 + beta))
    return optimize.brentq(
        lambda x: weights @ special.gammaincc(n * alpha, x / theta) - (1 - LEVEL),
        case.roughly / 2,
        case.roughly * 2,
    )


def _fine_fft(case: Case, points: int, tilt: float = 20.0) -> float:
    """A compound Poisson by the textbook's tilted FFT, on a mean-preserving grid."""
    step = 2 * case.roughly / points
    k = np.arange(points)
    tails = np.diff(_limited_mean(case, step * (k + 1)), prepend=0) / step  # P(X > k steps)
    damping = np.exp(-tilt * k / points)
    z_minus_one = np.expm1(-(tilt + 2j * np.pi * k[: points // 2 + 1]) / points)
    transform = np.exp(case.count[1][0] * z_minus_one * np.fft.rfft(tails * damping))
    cdf = np.cumsum(np.fft.irfft(transform) / damping)
    first = int(np.argmax(cdf >= LEVEL))
    return step * float(first + 0.5 - (cdf[first] - LEVEL) / (cdf[first] - cdf[first - 1]))


def _limited_mean(case: Case, x: np.ndarray) -> np.ndarray:
    if case.size[0] == "Pareto":
        alpha, theta = case.size[1]
        return theta * np.expm1((1 - alpha) * np.log1p(x / theta)) / (1 - alpha)
    mu, sigma = case.size[1]
    z = (np.log(x) - mu) / sigma
    return np.exp(mu + sigma**2 / 2) * special.ndtr(z - sigma) + x * special.ndtr(-z)
