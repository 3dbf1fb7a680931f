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
_POWERS = np.arange(-990, 991, 10.0)
_SCALES = np.append(0.0, 2.0**_POWERS)
_QUARTERS = np.array([[0.25], [0.5], [0.75]])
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
    heights = sf(low + _SCALES)
    top, heights = heights[0], heights[1:]
    first = max(int((heights < top * (1 - 1e-15)).argmax()) - 1, 0)
    last = (heights < 1e-300).argmax() if heights.min() < 1e-300 else -1
    ladder = low + np.exp2(np.arange(_POWERS[first], _POWERS[last] + 0.1, 0.5))
    knots = np.unique(np.minimum(np.concatenate([[0, low], ladder]), high))

    edges = knots[:, None]  # each column is a run of neighbouring knots
    while knots.size < _MAX_KNOTS:
        left, right, heights = edges[:-1].ravel(), edges[1:].ravel(), sf(edges)
        ends = np.array([heights[:-1].ravel(), heights[1:].ravel()])
        # Below 1e-16 throughout, sf is as good as a polynomial.
        matter = np.flatnonzero((ends[0] > 1e-16) & (left > 0) & (right - left > 1e-13 * right))
        left, right, ends = left[matter], right[matter], ends[:, matter]
        misfit = np.abs(_TO_ENDS @ sf(nodes(left, right)).T - ends).max(axis=0)
        # Judged against the fall in sf, so that a small but sudden fall is not overlooked.
        rough = misfit > 1e-6 * (ends[0] - ends[1]) + 1e-10 * ends[0] + 1e-15
        if not rough.any():
            break
        left, right = left[rough], right[rough]
        cuts = left + (right - left) * _QUARTERS
        knots, edges = np.append(knots, cuts), np.vstack([left, cuts, right])
    return np.sort(knots)
