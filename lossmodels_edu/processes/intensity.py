"""Evaluate and integrate an intensity function about which nothing is known."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyvander

from ..distributions.quadrature import NODES, WEIGHTS
from ..distributions.validation import FloatArray, array, warn_inaccurate

MAX_YEARS = 1000
_CELLS_A_YEAR = 512  # with six nodes in each, no two samples are more than 4.1 hours apart
_MAX_CELLS = 2**21

# A cell is sampled at its Gauss nodes and just inside its ends. If the polynomial through the
# nodes predicts the ends, the intensity is smooth there.
_ENDS = np.array([1e-9, 1 - 1e-9])
_SAMPLES = np.append(NODES, _ENDS)
_TO_ENDS = polyvander(_ENDS, 5) @ np.linalg.inv(polyvander(NODES, 5))


def evaluate(rate: Callable[[Any], Any], t: FloatArray) -> FloatArray:
    """rate(t), checked, whether the function was written for arrays or for single numbers."""
    if t.size == 0:
        return np.zeros(t.shape)
    flat = np.resize(t, max(t.size, 2))  # an array of one can pass for a number
    values = None
    with np.errstate(all="ignore"):
        with contextlib.suppress(Exception):  # a real fault in the function recurs below
            values = np.asarray(rate(flat.copy()))
        if values is None or values.shape != flat.shape:
            values = np.array([rate(time) for time in flat.tolist()])
    if values.shape != flat.shape or values.dtype.kind not in "biuf":
        values = array("the intensity", values)
        if values.size != flat.size:
            raise ValueError("the intensity must give one number for each time")
    values = values.astype(float, copy=False).ravel()
    valid = (values >= 0) & (values < math.inf)
    if not valid.all():
        raise ValueError(
            "the intensity must be finite and at least 0; "
            f"got {values[valid.argmin()]:g} at t = {flat[valid.argmin()]:.6g}"
        )
    return values[: t.size].reshape(t.shape)


def tabulate(
    rate: Callable[[Any], Any], horizon: float, breakpoints: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Cut [0, horizon] into cells on which the intensity is smooth.

    Returns the knots, then the integral of the intensity and a ceiling for it on each cell.
    """
    if horizon > MAX_YEARS:
        raise ValueError(
            f"times must be at most {MAX_YEARS} years for a varying intensity; got {horizon:g}. "
            "They count from the start of the process, and are not calendar years."
        )
    grid = np.linspace(0, horizon, max(math.ceil(_CELLS_A_YEAR * horizon), 64) + 1)
    knots = np.union1d(grid, np.clip(breakpoints, 0, horizon))
    left, right = knots[:-1], knots[1:]
    finished, room, doubt, negligible = [], _MAX_CELLS, 0.0, 0.0
    while left.size:
        width = right - left
        times = np.minimum(left + _SAMPLES[:, None] * width, np.nextafter(horizon, 0))
        values = evaluate(rate, times)
        means, top, bottom = WEIGHTS @ values[:6] * width, values.max(axis=0), values.min(axis=0)
        error = np.abs(_TO_ENDS @ values[:6] - values[6:]).max(axis=0) * width
        negligible = negligible or 1e-11 * min(means.sum(), 1)
        rough = error > 1e-7 * means + negligible
        split = rough & (width > 1e-14 * right + 1e-100) & (4 * rough.sum() <= room)
        doubt += error[rough & ~split].sum()
        # The polynomial cannot pass its largest sample by twice the range of the samples.
        ceilings = (top + 2 * (top - bottom)) * (1 + 1e-5)
        finished.append(np.stack([left, means, ceilings])[:, ~split])
        cuts = np.linspace(left[split], right[split], 5)
        left, right = cuts[:-1].ravel(), cuts[1:].ravel()
        room -= left.size

    cells = np.concatenate(finished, axis=1)
    left, means, ceilings = cells[:, cells[0].argsort()]
    if doubt > 1e-6 * means.sum():
        warn_inaccurate(
            f"The expected count, {means.sum():.6g}, may be out by {doubt:.2g} or more: the "
            "intensity is unbounded, random or very rough. If it has steps, give them in "
            "breakpoints."
        )
    return np.append(left, horizon), means, ceilings
