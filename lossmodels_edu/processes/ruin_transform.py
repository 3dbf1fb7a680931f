"""Ruin by a horizon from its Laplace transform, whose cost does not grow with the claim count.

Measure time in horizons. Let g(s) be the expected number of claims times the integral of
exp(-s x) P(X > x), let kappa(s) = s (income - g(s)), and let rho solve kappa(rho) = delta.
Transformed in the capital (s) and in the horizon (delta), psi is

    (g(rho) - g(s)) / (delta (kappa(s) - delta)).

Two Fourier series undo the transforms. They converge fast wherever psi is smooth.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ..aggregate.engine import Answer, grid_error
from ..aggregate.window import PADDING, Window, interpolate
from ..distributions import ClaimSize, quadrature
from ..distributions.validation import ComplexArray, FloatArray, Numbers

_PERIOD, _DAMPING = 4.0, 5.0  # ruin at later horizons wraps around, shrunk by exp(-4 * 5)
_FEWEST_TERMS, _MOST_TERMS, _MAX_WORK = 128, 2048, 2**25


def transform_ruin(
    claims: float,
    income: float,
    size: ClaimSize,
    u: FloatArray,
    tolerance: Callable[[FloatArray], FloatArray],
) -> Answer:
    """psi(u, T) for u > 0, given the expected number of claims and the premium income up to T."""
    answer = Answer(np.zeros(u.size), np.full(u.size, np.inf))
    series = cache(lambda terms: _horizon_series(claims, income, size, terms))
    widths = 1.0371 * 4 ** np.ceil(np.log2(u) / 2)  # each capital is read from a grid of its scale
    for width in np.unique(widths):
        pending = np.flatnonzero(widths == width)
        cells, terms, history = 128, _FEWEST_TERMS, np.empty((0, pending.size))
        while pending.size and cells * terms <= _MAX_WORK:
            window = Window(width / cells, 0, cells)
            curves = _on_grid(claims, income, size, window, *series(terms))
            value, halved = interpolate(curves, u[None, pending] / window.step)
            history = np.vstack([history[-2:], value])
            series_error = np.abs(value - halved)
            error = grid_error(history, tolerance(value))
            # More terms help only once the grid is good enough to tell.
            if terms < _MOST_TERMS and (series_error > np.maximum(error, tolerance(value))).any():
                terms, cells, history = 2 * terms, cells // 4, history[:0]
                continue
            error = np.maximum(error, series_error)
            answer.value[pending], answer.error[pending] = value, error
            rough = error > tolerance(value)
            pending, history, cells = pending[rough], history[:, rough], 2 * cells
    return answer


def _taper(fraction: FloatArray) -> FloatArray:
    """Weights that fade out the last terms of a Fourier series, so that it does not ring."""
    return np.exp(-32 * fraction**8)


def _horizon_series(
    claims: float, income: float, size: ClaimSize, terms: int
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """The values of delta, g(rho) at each, and the weights of the whole and the halved series."""
    index = np.arange(1 - terms, terms)
    delta = np.asarray(_DAMPING + 2j * np.pi * index / _PERIOD, dtype=complex)

    def newton_step(rho: Numbers, target: Numbers, rule: tuple[FloatArray, FloatArray]) -> Numbers:
        x, areas = rule
        decayed = claims * areas * np.exp(-rho * x)
        net = income - decayed.sum()
        return (rho * net - target) / (net + rho * (decayed @ x))

    # kappa is convex, so Newton's method falls steadily to the real root from above it.
    real_root = (_DAMPING + claims) / income
    while (fall := newton_step(real_root, _DAMPING, _rule(size, real_root, 1))) > 1e-9 * real_root:
        real_root -= fall
    # Each complex root starts from its neighbour. None is more than |delta| / damping times as big.
    x, areas = rule = _rule(size, real_root, abs(delta[-1]) / _DAMPING)
    rho, g = complex(real_root), np.empty(terms, dtype=complex)
    for k, target in enumerate(delta[terms - 1 :]):
        for _ in range(50):
            rho -= (change := newton_step(rho, target, rule))
            if abs(change) < 1e-7 * abs(rho):  # the next change would be its square
                break
        g[k] = claims * areas @ np.exp(-rho * x)

    fractions = np.abs(index) / terms
    weights = np.stack([_taper(fractions), _taper(2 * fractions)], axis=1)
    return (
        delta,
        np.append(g[:0:-1].conj(), g),
        weights * (np.exp(delta) / delta / _PERIOD)[:, None],
    )


def _rule(size: ClaimSize, decay: float, waves: float) -> tuple[FloatArray, FloatArray]:
    """Nodes and weights for the integral of exp(-s x) P(X > x), where |s| <= waves * decay."""
    top = min(30 / decay, size._mesh[-1])
    even = np.linspace(0, top, int(top * decay * waves / 2) + 2)
    knots = np.union1d(size._mesh[size._mesh < top], even)
    x = quadrature.nodes(knots[:-1], knots[1:])
    areas = size._total_sf(x) * quadrature.WEIGHTS * np.diff(knots)[:, None]
    return x.ravel(), areas.ravel()


def _on_grid(
    claims: float,
    income: float,
    size: ClaimSize,
    window: Window,
    delta: ComplexArray,
    g_at_roots: ComplexArray,
    weights: ComplexArray,
) -> list[FloatArray]:
    """psi at the grid points, from each column of weights."""
    s = -window.log_z / window.step
    uncapped = window.cell_moments(size._total_sf, size._mesh, PADDING * window.cells - 2)
    g = -claims * window.spread_claims(uncapped) / s
    kappa = s * (income - g)
    columns = np.hstack([g_at_roots[:, None] * weights, weights])
    batches = np.array_split(kappa, kappa.size * delta.size // 2**18 + 1)
    sums = np.vstack([1 / (batch[:, None] - delta) @ columns for batch in batches])
    transforms = (sums[:, :2].T - g * sums[:, 2:].T) * _taper(np.linspace(0, 1, s.size))
    return [window.invert(transform) / window.step for transform in transforms]
