"""Guaranteed bounds on S: round every claim down, or every claim up, and sum those exactly."""

import math

import numpy as np
from scipy import fft

from ..distributions.validation import FloatArray
from .atoms import SAME
from .engine import Engine, Indices
from .window import Window

_MAX_SHIFT = 2**21


def cdf_bounds(engine: Engine, x: FloatArray, points: int | None) -> FloatArray:
    """Rows of lower and upper bounds on P(S <= x), for amounts between 0 and the ceiling."""
    bounds = np.empty((2, x.size))
    for group, top in _groups(engine, x):
        window, cdfs = _rounded_cdfs(engine, top, points)
        k = np.floor(x[group] / window.step * (1 + SAME)).astype(np.int64) - window.start
        bounds[:, group] = cdfs[:, np.maximum(k, 0)]
        bounds[0, group[k < 0]] = 0.0
    return bounds


def ppf_bounds(
    engine: Engine, p: FloatArray, estimate: FloatArray, points: int | None
) -> FloatArray:
    """Rows of lower and upper bounds on the quantiles, whose positive estimates place the grid."""
    bounds = np.array([np.zeros(p.size), np.full(p.size, np.inf)])
    for group, top in _groups(engine, estimate):
        # Rounding up may push a quantile off the end of the grid, so allow ever more room.
        for room in (1.25, 4, 32, 1024):
            reach = engine.origin + room * max(
                top - engine.origin, engine.unit * bool(engine.origin)
            )
            window, (low_cdf, high_cdf) = _rounded_cdfs(engine, reach, points)
            first, last = np.searchsorted(high_cdf, p[group]), np.searchsorted(low_cdf, p[group])
            lower = np.where(first > 0, (window.start + first) * window.step, 0.0)
            bounds[0, group] = np.maximum(bounds[0, group], lower)
            found = last < low_cdf.size
            bounds[1, group[found]] = (window.start + last[found]) * window.step
            group = group[~found]
            if not group.size:
                break
    return bounds


def _groups(engine: Engine, x: FloatArray) -> list[tuple[Indices, float]]:
    """The amounts of each band, which can share a grid, and the largest of them."""
    numbers = engine.band_number(x)
    groups = [np.flatnonzero(numbers == number) for number in np.unique(numbers)]
    return [(group, float(x[group].max())) for group in groups]


def _rounded_cdfs(engine: Engine, top: float, points: int | None) -> tuple[Window, FloatArray]:
    """A window up to `top`, and on it a cdf that lies below that of S and one that lies above."""
    count, size = engine.count, engine.size
    most = count._ceiling()
    points = points or min(max(2**16, 4 * most), 2**18)
    # Rounding down takes less than a step from each claim, so the window starts `most` steps early.
    origin = engine.origin if most <= _MAX_SHIFT else 0.0
    step = max(top - origin, engine.unit if origin else 0.0) / points
    if engine.span and engine.span > step:  # atoms on grid points need no rounding
        step = engine.span / (math.floor(engine.span / step) if engine.continuous else 1)
    start = max(int(origin / step) - most, 0)
    cells = max(int(top / step) - start, int(engine.unit / step) if origin else 0) + 2
    window = Window(step, start, 2 * fft.next_fast_len(cells // 2 + 8, real=True))

    grid = step * np.arange(window.reach)
    rounded_up, rounded_down = grid * (1 + SAME), (grid + step) * (1 - SAME)
    # What wrap-around and round-off can add; round-off in the pgf's phase grows with the count.
    slack = 1e-12 * max(1.0, math.sqrt(count.mean()) / 10)
    cdfs = []
    for cuts, sign in ((rounded_up, -1), (rounded_down, 1)):
        log_pgf = count._log_pgf(window.pgf_minus_one(size._total_sf(cuts)))
        tails = window.invert(-np.expm1(log_pgf + window.log_shift) / window.one_minus_z)
        cdfs.append(
            np.maximum.accumulate(np.clip(1 - tails[: window.cells + 1] + sign * slack, 0, 1))
        )
    return window, np.array(cdfs)
