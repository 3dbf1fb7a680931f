"""The tilted FFT on a stretch of grid, and claims moved onto that grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft

from ..distributions import quadrature
from ..distributions.validation import ComplexArray, FloatArray, Numbers

# The transform is four times as long as the stretch that is read. Then tilting shrinks what wraps
# around by exp(-30) = 1e-13, and magnifies round-off by no more than exp(30 / 4) = 1800.
PADDING = 4
TILT = 30.0

# Takes a cell's moments to what it adds to the tail before it, to its own, and to the next.
_CUBIC_SHARES = np.array([[1 / 3, -1, 1 / 2], [5 / 6, 1, -1], [-1 / 6, 0, 1 / 2]])
# Takes the moments of two cells to those of their union, where u is u / 2 and then (1 + u) / 2.
_FIRST_HALF = np.diag([1 / 2, 1 / 4, 1 / 8])
_SECOND_HALF = _FIRST_HALF @ [[1, 0, 0], [1, 1, 0], [1, 2, 1]]


class _Circle(NamedTuple):
    log_z: ComplexArray
    one_minus_z: ComplexArray
    damping: FloatArray


_SMALL_CIRCLES: dict[int, _Circle] = {}


@dataclass(frozen=True)
class Window:
    """The grid points (start + k) * step for k = 0 to `cells`.

    The FFT wraps around, so a window far from 0 costs no more than one at 0, provided that next
    to no probability lies below it. Transforms are generating functions at the points `z`.
    """

    step: float
    start: int
    cells: int

    @property
    def reach(self) -> int:
        """Claims are capped at this many steps: a larger one overshoots the window either way."""
        return self.cells + self.cells // 8 + 4

    @cached_property
    def _circle(self) -> _Circle:
        if self.cells in _SMALL_CIRCLES:
            return _SMALL_CIRCLES[self.cells]
        n = PADDING * self.cells
        log_z = np.asarray(-(TILT + 2j * np.pi * np.arange(n // 2 + 1)) / n, dtype=complex)
        circle = _Circle(log_z, -np.expm1(log_z), np.exp(-TILT / n * np.arange(n)))
        if self.cells <= 2**13 and self.cells.bit_count() == 1:
            _SMALL_CIRCLES[self.cells] = circle
        return circle

    @property
    def log_z(self) -> ComplexArray:
        return self._circle.log_z

    @property
    def one_minus_z(self) -> ComplexArray:
        return self._circle.one_minus_z

    @property
    def log_shift(self) -> ComplexArray:
        """log z**-start: adding it to a log pgf counts amounts from the start of the window."""
        return -self.start * self.log_z

    def invert(self, transform: ComplexArray) -> FloatArray:
        """The coefficients of z**0, z**1, ... as far as they can be trusted."""
        damping = self._circle.damping[: self.reach + 2]
        return np.asarray(fft.irfft(transform)[: damping.size] / damping)

    def pgf_minus_one(self, tails: FloatArray) -> ComplexArray:
        """P(z) - 1 = -(1 - z) * sum of P(X > k steps) z**k, which keeps its digits near z = 1."""
        damped = tails * self._circle.damping[: tails.size]
        return np.asarray(-self.one_minus_z * fft.rfft(damped, PADDING * self.cells))

    def cell_moments(self, sf: quadrature.Function, mesh: FloatArray, reach: int) -> FloatArray:
        """The averages of sf, u sf and u**2 sf over each cell, across which u runs from 0 to 1.

        The first row is P(X > k steps) for claims put on the grid by the mean-preserving method.
        """
        count = int(min(reach, float(mesh[-1]) / self.step + 1))
        inner = mesh[: mesh.searchsorted(count * self.step)] / self.step
        knots = np.sort(np.concatenate([inner, np.arange(count + 1.0)]))
        left, widths = knots[:-1], knots[1:] - knots[:-1]
        cell = np.minimum(left.astype(np.intp), count - 1)
        position = left + widths * quadrature.NODES[:, None]  # nodes first: NumPy likes long rows
        areas, u = sf(position * self.step) * widths, position - cell
        pieces = quadrature.WEIGHTS @ np.array([areas, areas * u, areas * u * u])
        return np.array([np.bincount(cell, moment, count) for moment in pieces])

    def spread_claims(self, moments: FloatArray) -> ComplexArray:
        """P(z) - 1 for claims with these cell moments, each shared among four grid points.

        The mean-preserving method shares a claim between its two neighbours by linear
        interpolation. Cubic interpolation also preserves the second and third moments, so the
        error falls like step**4, and stays small when the step is larger than most claims.
        """
        before, own, after = _CUBIC_SHARES @ moments
        tails = np.zeros(own.size + 2)  # from k = -1
        tails[:-2] = before
        tails[1:-1] += own
        tails[2:] += after
        return self.pgf_minus_one(tails) / (1 - self.one_minus_z)


def join_cells(moments: FloatArray) -> FloatArray:
    """The cell moments for a step twice as long."""
    joined = _FIRST_HALF @ moments[:, ::2]
    joined[:, : moments.shape[1] // 2] += _SECOND_HALF @ moments[:, 1::2]
    return joined


def along_first_axis(numbers: Sequence[float], x: FloatArray) -> Numbers:
    """The numbers, shaped so that each goes with one row of x."""
    return np.array(numbers).reshape((-1,) + (1,) * (x.ndim - 1))


def interpolate(curves: Sequence[FloatArray], position: FloatArray) -> FloatArray:
    """Cubic interpolation of curves[i][k] at k = position[i], held level beyond the ends."""
    sizes = along_first_axis([curve.size for curve in curves], position)
    position = np.minimum(np.maximum(position, 1), sizes - 3)
    k = position.astype(np.intp)
    u = position - k
    values, k = np.concatenate(curves), k + (sizes.cumsum(axis=0) - sizes)  # laid end to end
    before, left, right, after = values[k - 1], values[k], values[k + 1], values[k + 2]
    bend = (2 - u) * (before - 2 * left + right) + (1 + u) * (left - 2 * right + after)
    return np.asarray(left + u * (right - left - (1 - u) * bend / 6))
