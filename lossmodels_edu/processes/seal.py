"""Ruin by a horizon T from Seal's formula, which is exact for claims on a grid.

Measure money in steps of the grid and time in the premium earned, so that the horizon is K.
A ruined insurer either ends below zero, or climbs back through zero for the last time at some
time k and survives from there with no capital:

    psi(u, K) = P(S(K) > u + K) + sum over k of P(S(k) = u + k) * phi(K - k),
    phi(t) = E[(t - S(t))+] / t.

Both sums run over powers of one generating function, so each grid needs only a few FFTs.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy import fft

from ..aggregate.atoms import common_span
from ..aggregate.engine import Answer, Indices, grid_error
from ..aggregate.window import PADDING, Window
from ..distributions import ClaimSize
from ..distributions.validation import ComplexArray, FloatArray

_MAX_CELLS, _MAX_WORK = 2**18, 2e9


def seal_ruin(
    claims: float,
    income: float,
    size: ClaimSize,
    u: FloatArray,
    tolerance: Callable[[FloatArray], FloatArray],
) -> Answer:
    """psi(u, T), given the expected number of claims and the premium income up to T."""
    answer = Answer(np.zeros(u.size), np.full(u.size, np.inf))
    unit = _unit(size, income)
    scales = np.ceil(np.log2(1 + u / income) / 2)  # capitals of a similar size share their grids
    for scale in np.unique(scales):
        pending = np.flatnonzero(scales == scale)
        step = unit * 2.0 ** math.floor(math.log2(min(4**scale / 64, 1) * income / unit))
        step = min(step, unit)
        coarser, history = None, np.empty((0, pending.size))
        while pending.size:
            horizon, cells = income / step, (income + u[pending].max()) / step + 8
            # A generating function fades once some 35 claims are expected, which ends its work.
            if cells > _MAX_CELLS or cells * horizon * min(35 / claims, 1) > _MAX_WORK:
                break
            window = Window(step, 0, 2 * fft.next_fast_len(int(cells / 2) + 1, real=True))
            value = _interpolate(_on_grid(claims, horizon, size, window), u[pending] / step)
            if coarser is not None:  # the error goes like step**2: Richardson's extrapolation
                best = value + (value - coarser) / 3
                history = np.vstack([history[-2:], best])
                error = grid_error(history, tolerance(best))
                answer.value[pending], answer.error[pending] = best, error
                rough = error > tolerance(best)
                pending, value, history = pending[rough], value[rough], history[:, rough]
            coarser, step = value, step / 2
    return answer


def _unit(size: ClaimSize, income: float) -> float:
    """An amount for the step to divide, so that the corners of psi fall on grid points."""
    atoms = size.atoms.values[size.atoms.values > 0]
    span = common_span(atoms) if atoms.size else None
    if span is None or span < min(income / 1024, atoms[0] / 8):
        return income
    shared = common_span(np.sort([span, income]))
    return shared if shared and shared > income / 1024 else span


def _on_grid(claims: float, horizon: float, size: ClaimSize, window: Window) -> FloatArray:
    """psi at the grid points, for claims put on the grid by the mean-preserving method."""
    whole = int(horizon + 1e-9)
    part = max(horizon - whole, 0.0)
    tails = window.cell_moments(size._total_sf, size._mesh, window.reach)[0]
    log_pgf = claims / horizon * window.pgf_minus_one(tails)  # of the claims in one unit of time
    log_w = log_pgf - window.log_z  # of those claims less the premium

    # E[(t - S(t))+] at t = i + part is the constant term of `kernel` times w**i.
    kernel = np.exp(part * log_pgf) * (1 - (1 - part) * window.one_minus_z) / window.one_minus_z**2
    kernel[1:-1] *= 2  # each frequency stands for its conjugate too
    shortfall = np.zeros(whole)
    for rows, small, large in _powers(log_w, whole):
        terms = ((large * kernel[rows, None]).T @ small).real.ravel()[:whole]
        shortfall[: terms.size] += terms / (PADDING * window.cells)
    phi = shortfall / np.maximum(np.arange(whole) + part, 1)
    phi[:1] = math.exp(-claims / horizon * part * tails[0])

    weights = np.append(0.0, phi[::-1])  # phi(K - k) for k = 0 to `whole`
    recovered = np.empty_like(log_w)
    for rows, small, large in _powers(log_w, whole + 1):
        table = np.zeros(large.shape[1] * small.shape[1])
        table[: weights.size] = weights[: table.size]
        recovered[rows] = (small @ table.reshape(large.shape[1], -1).T * large).sum(axis=1)
    below_at_end = window.invert(-np.expm1(horizon * log_pgf) / window.one_minus_z)
    count = window.cells - whole
    return below_at_end[whole : whole + count] + window.invert(recovered)[:count]


def _powers(
    log_w: ComplexArray, count: int
) -> Iterator[tuple[Indices, ComplexArray, ComplexArray]]:
    """The powers of w below `count` that matter, for a batch of frequencies at a time.

    w**(a m + b) is large[:, a] * small[:, b], which turns sums of powers into matrix products.
    """
    order = np.argsort(-log_w.real)
    for first in range(0, order.size, 1024):
        rows = order[first : first + 1024]
        needed = min(count, 35 / max(-log_w[rows[0]].real, 1e-300) + 1)
        m = math.isqrt(int(needed)) + 1
        small, large = (np.vander(np.exp(k * log_w[rows]), m, increasing=True) for k in (1, m))
        yield rows, small, large


def _interpolate(values: FloatArray, position: FloatArray) -> FloatArray:
    """Cubic interpolation through the smoothest four neighbouring points, to avoid corners."""
    cell = position.astype(np.intp)
    firsts = np.clip(cell[:, None] - np.arange(3), 0, values.size - 4)
    smoothest = np.abs(np.diff(values, 3))[firsts].argmin(axis=1)
    first = firsts[np.arange(cell.size), smoothest]
    t = position - first
    a, b, c, d = (values[first + i] for i in range(4))
    bend = (c - 2 * b + a) + (t - 2) / 3 * (d - 3 * c + 3 * b - a)
    return np.asarray(a + t * (b - a + (t - 1) / 2 * bend))
