"""Choosing the grids: where they lie, how fine they must be, and how large the error is.

Amounts are sorted into bands, each four times as wide as the last, so that every amount is read
from a grid of its own scale. Within a band the step is halved until three grids agree.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..distributions import ClaimCount, ClaimSize, quadrature
from ..distributions.validation import FloatArray, Numbers
from .atoms import NEGLIGIBLE, NO_SUMS, AtomSums, common_span, sums_by_listing, sums_on_lattice
from .band import Band, Curve, Grids
from .ripples import find_ripples, hidden_height

# No error is known before the third grid, so the first three are solved together.
ROUNDS: list[Grids] = [(64, 128, 256), *((2**k,) for k in range(9, 20))]
LARGEST = 1e290  # leaves room above the widest band

Indices = NDArray[np.intp]


class Answer(NamedTuple):
    """Values and their estimated errors."""

    value: FloatArray
    error: FloatArray


class Engine:
    """The numerical side of `Compound`, for claims that are never 0 and do sometimes occur."""

    def __init__(self, count: ClaimCount, size: ClaimSize) -> None:
        self.count, self.size, self.expected = count, size, count.mean()
        self.continuous = float(size._continuous_sf(np.array(0.0)))
        self.span = common_span(size.atoms.values) if size.atoms.values.size else None
        # The continuity correction already allows for a ripple at the span of discrete claims.
        finest = 1.001 * self.span if self.span and not self.continuous else 0.0
        self.ripples = find_ripples(size, finest)
        self._bands: dict[int, Band] = {}
        self.origin, self.unit = self._place_bands()

    # Where the grids lie

    def rough_quantile(self, q: FloatArray) -> FloatArray:
        """Roughly the amount exceeded with probability q: one large claim, plus all the others."""
        mesh, (heights, limited_means) = self.size._mesh, self._profile
        index = np.searchsorted(-heights, -np.minimum(q / self.expected, 0.5))
        index = np.minimum(index, mesh.size - 1)
        with np.errstate(over="ignore"):
            return np.minimum(mesh[index] + self.expected * limited_means[index - 1], LARGEST)

    @cached_property
    def _profile(self) -> tuple[FloatArray, FloatArray]:
        """P(X > x) at the knots of the mesh, and roughly E[min(X, x)] at all but the first."""
        heights = self.size._total_sf(self.size._mesh)
        return heights, np.cumsum(heights[:-1] * np.diff(self.size._mesh))

    def _place_bands(self) -> tuple[float, float]:
        """An amount that S is all but certain to exceed, and the width of band 0 above it.

        The first is Chernoff's bound, P(S < a) <= exp(s a) E[exp(-s S)], at the best s.
        """
        # An untidy unit keeps grid points off round amounts, where errors could repeat exactly.
        unit = 1.0371 * float(self.rough_quantile(np.array(0.5)))
        if self.expected < 40:  # P(N = 0) is too large, or else S has few terms
            return 0.0, unit
        s = 2.0 ** np.arange(5, 6 + math.log2(self.expected) / 2 + 3, 0.5) / unit
        # 1 - E[exp(-s X)] is s times the integral of exp(-s x) P(X > x). Leaving a part of it
        # out only loosens the bound.
        top = 30 / s[0]
        mesh = self.size._mesh
        knots = np.union1d(mesh[mesh < top], top * 0.5 ** np.arange(s.size / 2 + 6))
        x = quadrature.nodes(knots[:-1], knots[1:])
        areas = self.size._total_sf(x) * quadrature.WEIGHTS * np.diff(knots)[:, None]
        u = np.maximum(-s * (np.exp(-np.outer(s, x)) @ areas.ravel()), -1 + 1e-9)
        # Capping the claims needs the bound to hold with any one claim left out, too.
        log_laplace = np.maximum(self.count._log_pgf(u), self.count._others()._log_pgf(u))
        floors = (math.log(NEGLIGIBLE) - log_laplace) / s
        best = np.argmax(floors)
        if floors[best] <= 0:
            return 0.0, unit
        return float(floors[best]), 150 / float(s[best])  # some 17 standard deviations

    @cached_property
    def ceiling(self) -> float:
        """An amount that S is all but certain not to exceed."""
        return min(self.count._ceiling() * float(self.size._mesh[-1]), LARGEST)

    def band_number(self, x: FloatArray) -> Indices:
        """The narrowest band that holds each amount."""
        distance = np.maximum(x - self.origin, self.unit if self.origin else 1 / LARGEST)
        return np.asarray(np.ceil((np.log2(distance) - math.log2(self.unit)) / 2), dtype=np.intp)

    def band(self, number: int) -> Band:
        """Band `number`, which is built on first use."""
        if number not in self._bands:
            width = math.ldexp(self.unit, 2 * int(number))
            alone = self._atom_sums(self.count, width)
            beside_one = NO_SUMS
            if self.continuous:  # P_N'(A) = E[N] P_others(A)
                beside_one = _weighted(self._atom_sums(self.count._others(), width), self.expected)
            span = None if self.continuous else self.span
            self._bands[number] = Band(
                self.count, self.size, self.origin, width, alone, beside_one, span
            )
        return self._bands[number]

    def _atom_sums(self, count: ClaimCount, width: float) -> AtomSums:
        """By FFT if the atoms lie on a short lattice, otherwise by whichever method is complete."""
        claims = self.size.atoms
        if count._log_pgf(np.array(-self.continuous)) < math.log(NEGLIGIBLE / 1e6):
            return NO_SUMS
        points = width / self.span if self.span else math.inf
        if points > 2**15:
            listed = sums_by_listing(count, claims, self.continuous)
            if listed.complete or points > 2**20:
                return listed
        assert self.span
        return sums_on_lattice(count, claims, self.continuous, self.span, self.origin, width)

    # How fine they must be

    def evaluate(
        self, curve: Curve, x: FloatArray, tolerance: Callable[[FloatArray, FloatArray], Numbers]
    ) -> Answer:
        """The curve at amounts between the origin and the ceiling, to `tolerance(x, value)`."""
        answer = Answer(np.empty(x.size), np.empty(x.size))
        numbers = self.band_number(x)
        for number in np.unique(numbers):
            band, pending = self.band(number), np.flatnonzero(numbers == number)
            exact = band.exact_part(curve, x[pending])
            history = np.empty((0, pending.size))
            for grids in ROUNDS:
                amounts = x[pending]
                values = exact + band.smooth_part(curve, grids, amounts[None])
                history, value = np.concatenate([history[-2:], values]), values[-1]
                allowed = tolerance(amounts, value)
                error = np.zeros(pending.size)
                if not band.is_exact:
                    roughness = band.roughness(curve, grids, amounts)
                    error = np.maximum(grid_error(history, allowed), roughness)
                if ripple := hidden_height(self.ripples, band, grids[-1], curve.value):
                    error = error + ripple * _local_density(band, grids, amounts)
                answer.value[pending], answer.error[pending] = value, error
                rough = error > allowed
                pending, exact, history = pending[rough], exact[rough], history[:, rough]
                if not pending.size:
                    break
        return answer


def _local_density(band: Band, grids: Grids, x: FloatArray) -> FloatArray:
    step = max(band.width / grids[-1], band.span or 0.0)
    before, after = band.smooth_part(Curve.SURVIVAL, grids, np.array([[x - step, x + step]]))[-1]
    return np.asarray(np.abs(before - after) / (2 * step))


def grid_error(history: FloatArray, allowed: Numbers) -> FloatArray:
    """The error in the last row of `history`, whose rows come from halving the step."""
    if len(history) < 3:
        return np.full(history.shape[1], np.inf)
    earlier, latest = np.abs(history[-2] - history[-3]), np.abs(history[-1] - history[-2])
    # Changes that shrink by a ratio rho have rho / (1 - rho) times the latest still to come.
    # Changes far inside the tolerance are round-off, and have no such pattern.
    rho = np.minimum(latest / np.maximum(earlier, 1e-300), 0.9)
    to_come = np.where(latest > allowed / 20, rho / (1 - rho), 0.0)
    # The earlier change guards against two grids that agree by luck.
    return np.asarray(np.maximum(2 * latest * np.maximum(to_come, 1), earlier / 4))


def _weighted(sums: AtomSums, weight: float) -> AtomSums:
    return AtomSums(
        sums.atoms._replace(probabilities=weight * sums.atoms.probabilities),
        weight * sums.mass,
        lambda u, window: weight * sums.transform(u, window),
        sums.complete,
    )
