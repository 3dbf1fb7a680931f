"""Integrals of a survival function, by Gauss-Legendre rules on a mesh that follows its shape.

Limited means, stop-loss premiums, the moments of a cover and the grids of `Compound` are all
integrals of P(X > x), so one method serves every claim size, SciPy's included.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from .validation import FloatArray

Function = Callable[[FloatArray], FloatArray]

_roots, _weights = legendre.leggauss(6)
NODES: FloatArray = (_roots + 1) / 2
WEIGHTS: FloatArray = _weights / 2

# Takes a function's values at the nodes to its interpolating polynomial's values at both ends.
_TO_ENDS = legendre.legvander([-1, 1], 5) @ np.linalg.inv(legendre.legvander(_roots, 5))
_MAX_KNOTS = 20_000  # a noisy survival function would otherwise be split for ever


def nodes(left: FloatArray, right: FloatArray) -> FloatArray:
    """The six nodes of each interval, along a new last axis."""
    return left[..., None] + (right - left)[..., None] * NODES


def integrate(function: Function, left: FloatArray, right: FloatArray) -> FloatArray:
    """The integral over each interval, on which the function must be smooth."""
    return function(nodes(left, right)) @ WEIGHTS * (right - left)


def fit_mesh(sf: Function, low: float, high: float) -> FloatArray:
    """Knots from 0 to where sf vanishes, with sf close to a polynomial between neighbours.

    The support is [low, high]. Knots start a factor sqrt(2) apart, so money units do not matter.
    """
    powers = np.arange(-990, 991, 10.0)
    heights = sf(low + 2.0**powers)
    first = max(int(np.argmax(heights < sf(np.array(low)) * (1 - 1e-15))) - 1, 0)
    last = np.argmax(heights < 1e-300) if heights.min() < 1e-300 else -1
    ladder = low + 2.0 ** np.arange(powers[first], powers[last] + 0.1, 0.5)
    knots = np.unique(np.minimum(np.concatenate([[0, low], ladder]), high))

    left, right = knots[:-1], knots[1:]
    while 0 < left.size < _MAX_KNOTS and knots.size < _MAX_KNOTS:
        ends = sf(np.stack([left, right], axis=-1))
        misfit = np.abs(sf(nodes(left, right)) @ _TO_ENDS.T - ends).max(axis=-1)
        # Judged against the fall in sf, so that a small but sudden fall is not overlooked.
        allowed = 1e-6 * (ends[:, 0] - ends[:, 1]) + 1e-10 * ends[:, 0] + 1e-15
        rough = (misfit > allowed) & (right - left > 1e-13 * right) & (left > 0)
        cuts = np.linspace(left[rough], right[rough], 5, axis=-1)
        knots = np.concatenate([knots, cuts[:, 1:-1].ravel()])
        left, right = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
    return np.sort(knots)
