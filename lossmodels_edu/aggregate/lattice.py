"""Distributions on the grid 0, h, 2h, ..., and the four ways to put a claim size there."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..distributions import quadrature
from ..distributions.from_scipy import as_claim_size
from ..distributions.model import Model
from ..distributions.size import ClaimSize
from ..distributions.validation import (
    FloatArray,
    Numbers,
    array,
    number,
    plain,
    warn_inaccurate,
    whole,
)

MAX_POINTS = 2**23
_ROUND_OFF = 1e-12

# Point k takes the claims up to (k + cut) steps.
_CUTS = {"rounding": 0.5, "down": 1.0, "up": 0.0}
_METHODS = (*_CUTS, "mean-preserving")


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Lattice(Model):
    """A loss Y with P(Y = k * step) = pmf[k].

    If `pmf` sums to less than 1, the rest is `missing_mass`, and lies somewhere beyond the grid.
    It is never spread over the grid. `sf` includes it; expected values leave it out.

    >>> Y = Lattice(100, [0.2, 0.2, 0.2, 0.2, 0.2])
    >>> Y.ppf(0.75), round(Y.tvar(0.75), 6)
    (300.0, 380.0)
    """

    step: float
    pmf: FloatArray
    missing_mass: float

    def __init__(self, step: float, pmf: ArrayLike) -> None:
        p = array("pmf", pmf, 0, 1 + _ROUND_OFF)
        if p.ndim != 1 or not 1 <= p.size <= MAX_POINTS:
            raise ValueError(
                f"pmf must be a list of 1 to {MAX_POINTS:,} probabilities; got shape {p.shape}"
            )
        if p.sum() > 1 + 1e-9:
            raise ValueError(f"pmf must sum to at most 1; got a sum of {p.sum():.10g}")
        missing = 1 - float(p.sum())
        step = number("step", step, above=0, below=1e100)
        self._store(step=step, pmf=p, missing_mass=missing if missing > 1e-15 else 0.0)

    @property
    def x(self) -> FloatArray:
        """The amounts 0, step, 2 step, ... that go with `pmf`."""
        return self.step * np.arange(self.pmf.size, dtype=float)

    def cdf(self, x: ArrayLike) -> Numbers:
        """P(Y <= x)."""
        return plain(self._below[self._points_up_to(x)])

    def sf(self, x: ArrayLike) -> Numbers:
        """P(Y > x), the missing mass included."""
        return plain(self._above[self._points_up_to(x)])

    def ppf(self, p: ArrayLike) -> Numbers:
        """The value at risk: the smallest grid point x with P(Y <= x) >= p."""
        p = array("p", p, 0, 1)
        # Without some slack, 0.1 + 0.7 < 0.8 would carry a quantile past its atom.
        k = np.searchsorted(self._below[1:], np.maximum(p * (1 - _ROUND_OFF), math.ulp(0)))
        if np.any(k == self.pmf.size):
            raise ValueError(
                f"the quantile at p = {p.max():.12g} lies beyond the grid, which ends at "
                f"{self.x[-1]:g} and holds probability {self._below[-1]:.12g}. "
                "Use more points or a larger step."
            )
        return plain(self.step * np.where(p == 1, np.flatnonzero(self.pmf).max(initial=0), k))

    def mean(self) -> float:
        """The sum of x P(Y = x) over the grid."""
        mean = float(self.x @ self.pmf)
        self._mind_missing_mass("The mean", mean, 1.0, self.x[-1])
        return mean

    def var(self) -> float:
        """E[Y**2] - E[Y]**2, with both sums taken over the grid."""
        mean = self.x @ self.pmf
        variance = float((self.x - mean) ** 2 @ self.pmf + mean**2 * self.missing_mass)
        self._mind_missing_mass(
            "The variance", variance, 1.0, self.x[-1] * abs(self.x[-1] - 2 * mean)
        )
        return variance

    def std(self) -> float:
        """The square root of `var`."""
        return math.sqrt(self.var())

    def stop_loss(self, d: ArrayLike) -> Numbers:
        """The stop-loss premium: the sum of (x - d)+ P(Y = x) over the grid."""
        d = array("d", d, 0)
        premium, tail = self._excess(d), self._above[self._count(d)]
        self._mind_missing_mass("The stop-loss premium", premium, tail, self.x[-1] - d)
        return plain(premium)

    def tvar(self, p: ArrayLike) -> Numbers:
        """The mean of the worst 1 - p of outcomes, VaR + E[(Y - VaR)+] / (1 - p), for p < 1."""
        p = array("p", p, 0, 1)
        if np.any(p == 1):
            raise ValueError("p must be in [0, 1); got 1")
        value_at_risk = np.asarray(self.ppf(p))
        tvar = value_at_risk + self._excess(value_at_risk) / (1 - p)
        self._mind_missing_mass("TVaR", tvar, 1 - p, (self.x[-1] - value_at_risk) / (1 - p))
        return plain(tvar)

    @cached_property
    def _below(self) -> Numbers:
        """Entry k is the probability of the first k points."""
        return np.minimum(np.append(0.0, np.cumsum(self.pmf)), 1)

    @cached_property
    def _above(self) -> Numbers:
        """Entry k is the probability of all but the first k points."""
        return np.minimum(_sums_from_the_right(self.pmf) + self.missing_mass, 1)

    def _count(self, x: FloatArray) -> Numbers:
        """How many grid points are at or below x."""
        return np.clip(np.floor(_in_steps(x, self.step)) + 1, 0, self.pmf.size).astype(int)

    def _points_up_to(self, x: ArrayLike) -> Numbers:
        x = array("x", x)
        if self.missing_mass > 1e-9 and np.any(_in_steps(x, self.step) > self.pmf.size):
            warn_inaccurate(
                f"x = {x.max():g} is beyond the grid, which ends at {self.x[-1]:g}, so the "
                f"probability may be out by the missing mass, {self.missing_mass:.3g}. "
                "Use more points or a larger step."
            )
        return self._count(x)

    def _excess(self, d: FloatArray) -> Numbers:
        """The area under the grid's survival function to the right of d."""
        d = np.minimum(d, self.x[-1])
        k, tail = self._count(d), _sums_from_the_right(self.pmf)
        return (k * self.step - d) * tail[k] + self.step * _sums_from_the_right(tail)[k + 1]

    def _mind_missing_mass(
        self, figure: str, value: Numbers, tail: Numbers, effect: Numbers
    ) -> None:
        """Warn if over 0.1% of `tail`, the probability that a figure averages over, is missing.

        Warn too if that would move the figure by 0.1% from as near as the grid's end, where each
        unit of probability has this `effect`.
        """
        missing = self.missing_mass
        if missing > 1e-9 and np.any((missing > 1e-3 * tail) | (missing * effect > 1e-3 * value)):
            warn_inaccurate(
                f"{figure} leaves out probability {self.missing_mass:.3g} that lies beyond the "
                f"grid's end at {self.x[-1]:g}. Use more points or a larger step."
            )

    def _parameters(self) -> dict[str, Any]:
        missing = float(f"{round(self.missing_mass, 10):.3g}")  # no machine-dependent digits
        return {"step": self.step, "points": self.pmf.size, "missing_mass": missing}


def discretize(size: object, step: float, points: int, method: str = "rounding") -> Lattice:
    """Move a claim size X onto the grid 0, h, ..., (points - 1) h, where h is `step`.

        "rounding"          f_k = P((k - 1/2) h <= X < (k + 1/2) h)
        "down"              f_k = P(k h <= X < (k + 1) h)
        "up"                f_k = P((k - 1) h < X <= k h)
        "mean-preserving"   f_k = E[(1 - |X / h - k|)+]

    The last shares each claim between its two neighbours, the nearer taking more. Whatever would
    land beyond the last point is the result's `missing_mass`.

    >>> from lossmodels_edu import Exponential
    >>> f = discretize(Exponential(1), step=1, points=3)
    >>> f.pmf.round(4).tolist(), round(f.missing_mass, 4)
    ([0.3935, 0.3834, 0.141], 0.0821)
    """
    claim = as_claim_size(size)
    step = number("step", step, above=0, below=1e100)
    points = whole("points", points, 1, MAX_POINTS)
    if method not in _METHODS:
        raise ValueError(f"method must be one of {', '.join(_METHODS)}; got {method!r:.60}")
    masses = _continuous_masses(claim, step, points, method)
    masses += _atom_masses(claim, step, points, method)
    lattice = Lattice(step, masses[:-1])
    lattice._store(missing_mass=float(masses[-1]))  # 1 - sum(pmf) would lose a tiny tail
    return lattice


def _continuous_masses(claim: ClaimSize, step: float, points: int, method: str) -> FloatArray:
    """What the continuous part gives to each point and, last, to beyond the grid."""
    if method == "mean-preserving":
        edges = step * np.arange(points + 1.0)
        below = _cell_averages(claim._continuous_cdf, edges, claim._deep_mesh)
        above = _cell_averages(claim._continuous_sf, edges, claim._deep_mesh)
    else:
        cuts = step * (np.arange(points) + _CUTS[method])
        below, above = claim._continuous_cdf(cuts), claim._continuous_sf(cuts)
    # Subtract the smaller numbers: far out, the cdf is 1 to every digit.
    from_left, from_right = np.diff(below, prepend=0), -np.diff(above, prepend=below[0] + above[0])
    masses = np.where(below <= above, from_left, from_right)
    return np.append(np.maximum(masses, 0), above[-1])


def _atom_masses(claim: ClaimSize, step: float, points: int, method: str) -> FloatArray:
    """What the atoms give to each point and, last, to beyond the grid."""
    values, probabilities = claim.atoms
    position = np.minimum(_in_steps(values, step / 2) / 2, points)  # halves are edges too
    left = np.floor(position).astype(int)
    fraction = position - left
    moved_up = {"rounding": fraction >= 0.5, "down": 0, "up": fraction > 0}.get(method, fraction)
    masses = np.zeros(points + 1)
    np.add.at(masses, left, probabilities * (1 - moved_up))
    np.add.at(masses, np.minimum(left + 1, points), probabilities * moved_up)
    return masses


def _cell_averages(function: quadrature.Function, edges: FloatArray, mesh: FloatArray) -> Numbers:
    """The average between each pair of edges, of a function that is smooth between mesh knots."""
    knots = np.union1d(edges, mesh[mesh < edges[-1]])
    blocks = (knots[i : i + 2**16 + 1] for i in range(0, knots.size - 1, 2**16))  # saves memory
    areas = np.concatenate([quadrature.integrate(function, b[:-1], b[1:]) for b in blocks])
    return np.add.reduceat(areas, np.searchsorted(knots, edges[:-1])) / np.diff(edges)


def _in_steps(x: FloatArray, step: float) -> FloatArray:
    """x / step, mended where round-off misses a whole number, as in 0.3 / 0.1."""
    with np.errstate(all="ignore"):
        position = x / step
        nearest = np.round(position)
        return np.where(np.abs(position - nearest) <= _ROUND_OFF * nearest, nearest, position)


def _sums_from_the_right(values: FloatArray) -> FloatArray:
    """Entry k is sum(values[k:]), up to k = len(values)."""
    return np.append(np.cumsum(values[::-1])[::-1], 0.0)
