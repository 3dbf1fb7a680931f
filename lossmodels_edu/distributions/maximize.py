"""Find the top of a log-likelihood in a box, and measure its slope and curvature there."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from .validation import FloatArray

Height = Callable[[FloatArray], float]

_LEVEL = 1e-10  # log-likelihoods per observation that differ by less count as equal
_FLOOR = -1e100  # stands for -inf, which the optimisers cannot subtract


class Axis(NamedTuple):
    """The range of one coordinate, and what it means if the top is at either end."""

    low: float
    high: float
    at_low: str = "a parameter runs to the end of its range"
    at_high: str = "a parameter runs to the end of its range"


def maximize(
    height: Height, axes: Sequence[Axis], starts: Sequence[Sequence[float]]
) -> tuple[FloatArray, str | None]:
    """The highest point found, and the reason why it is no true maximum if it is at an end."""
    if not axes:
        return np.empty(0), None
    if len(axes) == 1:
        top = _along_line(height, axes[0])
    else:
        top = max((_climb(height, axes, np.array(start)) for start in starts), key=height)
    best = height(top)
    for i, axis in enumerate(axes):
        for end, reason in ((axis.low, axis.at_low), (axis.high, axis.at_high)):
            edge = _moved(top, i, end)
            if height(edge) >= best - _LEVEL:
                return edge, reason
            if abs(top[i] - end) < 0.01:
                return top, reason
    return top, None


def _moved(point: FloatArray, i: int, value: float) -> FloatArray:
    return np.where(np.arange(point.size) == i, value, point)


def _along_line(height: Height, axis: Axis) -> FloatArray:
    """Scan the whole range, since there may be two peaks, then close in by Brent's method."""
    grid = np.linspace(axis.low, axis.high, max(int(axis.high - axis.low), 8))
    i = int(np.argmax([height(np.array([u])) for u in grid]))
    result = scipy.optimize.minimize_scalar(
        lambda u: -max(height(np.array([u])), _FLOOR),
        bounds=(grid[max(i - 1, 0)], grid[min(i + 1, grid.size - 1)]),
        method="bounded",
    )
    return np.array([result.x])


def _climb(height: Height, axes: Sequence[Axis], point: FloatArray) -> FloatArray:
    """Nelder and Mead's simplex, restarted while a scan along some axis finds higher ground."""
    low, high = np.array([axis[:2] for axis in axes]).T

    def depth(u: FloatArray) -> float:
        inside = np.minimum(np.maximum(u, low), high)
        return -max(height(inside), _FLOOR) + float((u - inside) @ (u - inside))

    for _ in range(5):
        simplex = np.clip(point, low, high) + 0.3 * np.eye(point.size + 1, point.size)
        result = scipy.optimize.minimize(
            depth,
            point,
            method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-4, "fatol": _LEVEL, "maxfev": 800},
        )
        top = np.clip(result.x, low, high)
        scan = [_moved(top, i, u) for i in range(top.size) for u in np.linspace(*axes[i][:2], 16)]
        point = max([top, *scan], key=height)
        if result.success and height(point) < height(top) + _LEVEL:
            return top
    return point


def slope_and_curvature(height: Height, point: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The gradient and the Hessian, by central differences and Richardson's extrapolation."""
    centre = height(point)

    def differences(h: float) -> FloatArray:
        steps = h * np.eye(point.size)
        up, down = (np.array([height(point + s * step) for step in steps]) for s in (1, -1))
        bends = np.diag(up + down - 2 * centre)
        for i, j in itertools.combinations(range(point.size), 2):
            both = height(point + steps[i] + steps[j]) + height(point - steps[i] - steps[j])
            bends[i, j] = bends[j, i] = (both - 2 * centre - bends[i, i] - bends[j, j]) / 2
        return np.vstack([(up - down) / (2 * h), bends / h**2])

    rows = (4 * differences(0.005) - differences(0.01)) / 3
    return rows[0], rows[1:]
