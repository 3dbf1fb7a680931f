"""The gamma law shifted and scaled to mean 0 and variance 1, accurate at any skewness.

With skewness g the shape is alpha = 4 / g**2, and z stands for the gamma value alpha (1 + u),
where u = g z / 2. A large portfolio has a huge shape. There the textbook density is a ratio of
huge numbers, and SciPy's incomplete gamma function loses the left tail.
"""

import math

import numpy as np
import scipy
from numpy.polynomial.polynomial import polyval

from ..distributions.validation import FloatArray, Numbers

_LARGE_SHAPE = 1e5


def log_density(z: FloatArray, g: float) -> Numbers:
    """The log of the density; -inf below the lower end, z = -2 / g."""
    alpha, inside = 4 / g**2, g * z / 2 > -1
    u = np.where(inside, g * z / 2, 0.0)
    if alpha > 1000:  # log Gamma(alpha), less Stirling's formula for it
        rest = (1 - 1 / (30 * alpha * alpha)) / (12 * alpha)
    else:
        rest = math.lgamma(alpha) - (alpha - 0.5) * math.log(alpha) + alpha
        rest -= math.log(2 * math.pi) / 2
    value = -alpha * _u_minus_log(u) - np.log1p(u) - rest - math.log(2 * math.pi) / 2
    return np.where(inside, value, -np.inf)


def tail(z: FloatArray, g: float, side: int) -> Numbers:
    """P(Z > z) for side = 1, and P(Z <= z) for side = -1."""
    alpha, u = 4 / g**2, np.maximum(g * z / 2, -1)
    if alpha < _LARGE_SHAPE:
        incomplete = scipy.special.gammaincc if side == 1 else scipy.special.gammainc
        return incomplete(alpha, alpha * (1 + u))
    # Temme's uniform expansion. Beyond |u| = 0.5 both tails have long since underflowed.
    u = np.clip(u, -0.5, 0.5)
    eta = np.sign(u) * np.sqrt(2 * _u_minus_log(u))
    series = polyval(eta, [-1 / 3, 1 / 12, -2 / 135, 1 / 864, 1 / 2835])
    series -= (1 / 540 + eta / 288) / alpha
    correction = np.exp(-alpha * eta**2 / 2) / math.sqrt(2 * math.pi * alpha) * series
    return np.maximum(scipy.special.ndtr(-side * eta * math.sqrt(alpha)) + side * correction, 0)


def _u_minus_log(u: FloatArray) -> Numbers:
    """u - log(1 + u), by its series where the two terms would cancel."""
    series = u**2 * polyval(-np.clip(u, -0.01, 0.01), 1 / np.arange(2, 10))
    return np.where(np.abs(u) < 0.01, series, u - np.log1p(u))
