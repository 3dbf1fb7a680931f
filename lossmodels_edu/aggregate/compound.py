"""The aggregate loss S = X_1 + ... + X_N, with the grid chosen for you."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..distributions import ClaimCount, ClaimSize, as_claim_size
from ..distributions.counts import as_claim_count
from ..distributions.model import Distribution
from ..distributions.validation import (
    MAX_DRAWS,
    FloatArray,
    Numbers,
    Seed,
    array,
    generator,
    number,
    plain,
    warn_inaccurate,
    whole,
)
from . import bounds
from .atoms import SAME
from .band import Curve
from .engine import LARGEST, Answer, Engine
from .quantiles import quantiles

PROBABILITY_FLOOR = 1e-12
_DRAWS_AT_ONCE, _MOST_DRAWS = 2**20, 10**10


@dataclass(frozen=True, repr=False, init=False)
class Compound(Distribution):
    """The total of N independent claims, each distributed as X: P_S(z) = P_N(P_X(z)).

    Moments come from exact formulas. Everything else comes from FFTs on grids that are refined
    until the answer is right to the relative tolerance `rtol`; if they cannot be, you get an
    `AccuracyWarning`. Probabilities may also be out by 1e-12, and stop-loss premiums by 1e-11
    of the mean, which matters only far out in the tails.

    >>> from lossmodels_edu import Lognormal, Poisson
    >>> S = Compound(Poisson(1000), Lognormal(0, 2))
    >>> round(S.mean()), round(S.ppf(0.999))
    (7389, 21149)
    """

    count: ClaimCount
    size: ClaimSize
    rtol: float

    def __init__(self, count: object, size: object, rtol: float = 1e-5) -> None:
        self._store(
            count=as_claim_count(count),
            size=as_claim_size(size),
            rtol=number("rtol", rtol, at_least=1e-12, at_most=0.1),
        )

    # Probabilities

    def cdf(self, x: ArrayLike) -> Numbers:
        """P(S <= x)."""
        x = array("x", x)
        at_least = np.where(x >= 0, self._no_loss, 0.0)
        return plain(np.where(x > 0, np.maximum(1 - self._survival("cdf", x), at_least), at_least))

    def sf(self, x: ArrayLike) -> Numbers:
        """P(S > x)."""
        return plain(self._survival("sf", array("x", x)))

    def pmf(self, x: ArrayLike) -> Numbers:
        """P(S = x), which is 0 except at 0 and at sums of the claims' atoms."""
        x = array("x", x)
        result = np.where(x == 0, self._no_loss, 0.0)
        engine, inside = self._engine, self._inside(x * (1 - 2 * SAME))
        if engine is None or not engine.size.atoms.values.size:
            return plain(result)
        amounts, values = x[inside], result[inside]
        numbers = engine.band_number(amounts)
        for band_number in np.unique(numbers):
            sums, here = engine.band(band_number).alone, numbers == band_number
            near = np.outer([1 - SAME, 1 + SAME], amounts[here])
            values[here] = np.subtract(*sums.atoms.above(near))
            if not sums.complete:
                warn_inaccurate(
                    f"pmf({amounts[here][0]:g}) may be too small: the claims have too many sums "
                    "to list. Use differences of the cdf, or round the claims to a coarser unit."
                )
        result[inside] = values
        return plain(result)

    def pdf(self, x: ArrayLike) -> Numbers:
        """The density of the continuous part of S, for x > 0. Atoms have none: see `pmf`."""
        x = array("x", x)
        result, inside = np.zeros(x.shape), self._inside(x)
        if self._engine and self._engine.continuous:
            origin, unit = self._engine.origin, self._engine.unit

            def tolerance(x: FloatArray, value: FloatArray) -> FloatArray:
                scale = np.maximum(x - origin, unit if origin else 0.0)
                return self.rtol * np.abs(value) + 1000 * PROBABILITY_FLOOR / scale

            result[inside] = self._evaluate("pdf", Curve.DENSITY, x[inside], tolerance)
        return plain(np.maximum(result, 0))

    def cdf_bounds(self, x: ArrayLike, points: int | None = None) -> tuple[Numbers, Numbers]:
        """(lower, upper) bounds on P(S <= x), from rounding every claim up and then down.

        They rest on no error estimate. More grid `points` (65,536 or more by default) narrow them.
        """
        x = array("x", x)
        result = np.array([np.where(x < 0, 0.0, np.where(x == 0, self._no_loss, 1.0))] * 2)
        if self._engine:
            inside = (x > 0) & np.isfinite(x)
            amounts = np.minimum(x[inside], self._engine.ceiling)
            found = bounds.cdf_bounds(self._engine, amounts, _points(points))
            found[1, amounts < x[inside]] = 1.0
            result[:, inside] = np.maximum(found, self._no_loss)
        return plain(result[0]), plain(result[1])

    # Quantiles and risk measures

    def ppf(self, p: ArrayLike) -> Numbers:
        """The quantile, or value at risk: the smallest x with P(S <= x) >= p."""
        p = array("p", p, 0, 1)
        x, error = self._quantiles(p)
        self._report("ppf", p, error, self.rtol * np.minimum(x, LARGEST))
        return plain(x)

    def ppf_bounds(self, p: ArrayLike, points: int | None = None) -> tuple[Numbers, Numbers]:
        """(lower, upper) bounds on the quantile; see `cdf_bounds`."""
        p = array("p", p, 0, 1)
        x = self._quantiles(p).value
        result = np.array([np.where(np.isinf(x) & (p < 1), 0.0, x), x])
        inside = (p > self._no_loss) & (p < 1) & (x > 0) & np.isfinite(x)
        if self._engine:
            result[:, inside] = bounds.ppf_bounds(
                self._engine, p[inside], x[inside], _points(points)
            )
        return plain(result[0]), plain(result[1])

    def tvar(self, p: ArrayLike) -> Numbers:
        """Tail value at risk, VaR + E[(S - VaR)+] / (1 - p): the mean of the worst 1 - p."""
        p = array("p", p, 0, 1)
        if math.isinf(self.mean()):
            return plain(np.full(p.shape, np.inf))
        result, error = self._quantiles(p)
        inside = p < 1
        var, q = result[inside], 1 - p[inside]
        # An error in VaR cancels to first order, so that of the premium is the one to watch.
        premium, premium_error = self._stop_loss(var, share=0.5)
        result[inside] = var + premium / q
        error[inside] = error[inside] / 2 + (premium_error + 1e-13 * self.mean()) / q
        self._report("tvar", p, error, self.rtol * result)
        return plain(result)

    def stop_loss(self, d: ArrayLike) -> Numbers:
        """The net stop-loss premium E[(S - d)+]."""
        d = array("d", d, 0)
        if math.isinf(self.mean()):
            return plain(np.where(np.isinf(d), 0.0, np.inf))
        premium, error = self._stop_loss(d)
        self._report("stop_loss", d, error, self._premium_tolerance(premium))
        return plain(premium)

    def limited_mean(self, d: ArrayLike) -> Numbers:
        """E[min(S, d)], which is finite even where the mean is not."""
        d = array("d", d, 0)
        result, inside = np.array(np.minimum(d, self.mean())), self._inside(d)
        result[inside] = self._evaluate(
            "limited_mean", Curve.LIMITED_MEAN, d[inside], lambda _, value: self.rtol * value
        )
        return plain(result)

    # Exact formulas and simulation

    def support(self) -> tuple[float, float]:
        """The smallest and the largest possible total."""
        if self._engine is None:
            return 0.0, 0.0
        low, high = self.size.support()
        fewest = self.count.mean() if self.count.var() == 0 else 0.0
        return fewest * max(low, 0.0), float(self.count.ppf(1)) * high

    def mgf(self, r: ArrayLike) -> Numbers:
        """E[exp(r S)] = P_N(M_X(r))."""
        z = np.asarray(self.size.mgf(r))
        infinite = np.isinf(z) & (self.count.mean() > 0)
        return plain(np.where(infinite, np.inf, self.count.pgf(np.where(np.isinf(z), 1.0, z))))

    def _cumulant(self, k: int) -> float:
        """The k-th derivative at 0 of log P_N(M_X(r)), by the chain rule."""
        if self.count.mean() == 0:
            return 0.0
        if math.isinf(self.size.moment(k)):
            return math.inf
        n1, n2, n3, n4 = (self.count._cumulant(j) for j in (1, 2, 3, 4))
        x1, x2, x3, x4 = (self.size._cumulant(j) if j <= k else 0.0 for j in (1, 2, 3, 4))
        if k == 1:
            return n1 * x1
        if k == 2:
            return n1 * x2 + n2 * x1**2
        if k == 3:
            return n1 * x3 + 3 * n2 * x1 * x2 + n3 * x1**3
        return n1 * x4 + n2 * (4 * x1 * x3 + 3 * x2**2) + 6 * n3 * x1**2 * x2 + n4 * x1**4

    def rvs(self, n: int, rng: Seed = None) -> FloatArray:
        """Simulate n totals, claim by claim."""
        n, rng = whole("n", n, 0, MAX_DRAWS), generator(rng)
        if n * self.count.mean() > _MOST_DRAWS:
            raise ValueError(
                f"n must be at most {_MOST_DRAWS / self.count.mean():,.0f} for this claim count, "
                f"or the draws would take too long; got {n}"
            )
        ends = np.cumsum(self.count.rvs(n, rng))
        totals = np.zeros(n)
        for first in range(0, int(ends[-1]) if n else 0, _DRAWS_AT_ONCE):
            claims = np.arange(first, min(first + _DRAWS_AT_ONCE, ends[-1]))
            years = np.searchsorted(ends, claims, side="right")
            sums = np.bincount(years - years[0], self.size.rvs(claims.size, rng))
            totals[years[0] : years[-1] + 1] += sums
        return totals

    # The link to the engine

    @cached_property
    def _engine(self) -> Engine | None:
        """The engine for the claims that cost something; None if there are never any."""
        count, size = self.count, self.size
        if size.cdf(0) > 0:
            paying = size.sf(0)
            if paying < 1e-200:
                return None
            count, size = count.thin(paying), size.above(0)
        return Engine(count, size) if count.mean() > 1e-200 else None

    @cached_property
    def _log_no_loss(self) -> float:
        return float(self._engine.count._log_pgf(np.array(-1.0))) if self._engine else 0.0

    @property
    def _no_loss(self) -> float:
        return math.exp(self._log_no_loss)

    def _inside(self, x: FloatArray) -> Numbers:
        """Which amounts need a grid."""
        if self._engine is None:
            return np.zeros(x.shape, dtype=bool)
        top = self._engine.ceiling * (1 - SAME) if self._engine.ceiling < LARGEST else math.inf
        return (x > self._engine.origin) & (x < top)

    def _evaluate(
        self,
        name: str,
        curve: Curve,
        x: FloatArray,
        tolerance: Callable[[FloatArray, FloatArray], Numbers],
    ) -> FloatArray:
        if self._engine is None or not x.size:
            return x
        value, error = self._engine.evaluate(curve, np.minimum(x, LARGEST), tolerance)
        self._report(name, x, error, tolerance(x, value))
        return value

    def _survival(self, name: str, x: FloatArray) -> FloatArray:
        """P(S > x), with both it and its complement right to the tolerance."""
        some_loss = -math.expm1(self._log_no_loss)
        origin = self._engine.origin if self._engine else 0.0
        result = np.where(x < 0, 1.0, np.where(x <= origin, some_loss, 0.0))

        def tolerance(_: FloatArray, value: FloatArray) -> FloatArray:
            return self.rtol * np.abs(np.minimum(value, 1 - value)) + PROBABILITY_FLOOR

        inside = self._inside(x)
        values = np.clip(self._evaluate(name, Curve.SURVIVAL, x[inside], tolerance), 0, some_loss)
        order = np.argsort(x[inside])
        values[order] = np.minimum.accumulate(values[order])  # neighbours may use different grids
        result[inside] = values
        return result

    def _quantiles(self, p: FloatArray) -> Answer:
        x, error = np.zeros(p.shape), np.zeros(p.shape)
        if ((p == 0) | (p == 1)).any():
            x[p == 0], x[p == 1] = self.support()
        inside = (p > self._no_loss * (1 + 1e-15)) & (p < 1)
        if self._engine and inside.any():
            levels, index = np.unique(p[inside], return_inverse=True)
            found = quantiles(self._engine, 1 - levels, self.rtol)
            x[inside], error[inside] = np.maximum.accumulate(found.value)[index], found.error[index]
        return Answer(x, error)

    def _premium_tolerance(self, premium: FloatArray) -> FloatArray:
        return self.rtol * np.abs(premium) + 10 * PROBABILITY_FLOOR * self.mean()

    def _stop_loss(self, d: FloatArray, share: float = 1.0) -> Answer:
        """E[S] - E[min(S, d)], to this share of the tolerance."""
        mean, inside = self.mean(), self._inside(d)
        premium, error = np.array(np.maximum(mean - d, 0.0)), np.zeros(d.shape)
        if self._engine:
            limited, error[inside] = self._engine.evaluate(
                Curve.LIMITED_MEAN,
                np.minimum(d[inside], LARGEST),
                lambda _, value: share * self._premium_tolerance(mean - value),
            )
            premium[inside] = np.maximum(mean - limited, premium[inside])
        return Answer(premium, error)

    def _report(self, name: str, argument: FloatArray, error: FloatArray, allowed: Numbers) -> None:
        """Warn about the worst answer, if any misses its tolerance."""
        missed = error > allowed
        if not missed.any():
            return
        excess = error[missed] / np.maximum(np.broadcast_to(allowed, error.shape)[missed], 1e-300)
        worst = np.argmax(excess)
        others = f" (as do {missed.sum() - 1} more)" if missed.sum() > 1 else ""
        warn_inaccurate(
            f"{name}({argument[missed][worst]:.15g}) misses rtol={self.rtol:g}{others}: its error "
            f"is about {error[missed][worst]:.2g} on the finest grid. Pass a larger rtol, ask less "
            "far into the tail, round discrete claims to a coarser unit, or use cdf_bounds and "
            "ppf_bounds, which always hold."
        )


def _points(points: int | None) -> int | None:
    return None if points is None else whole("points", points, 16, 2**21)
