"""Frozen scipy.stats distributions as claim sizes."""

import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .discrete import Discrete
from .model import describe
from .size import ClaimSize
from .validation import FloatArray, Numbers

_MAX_VALUES = 2**22
_LAGUERRE = np.polynomial.laguerre.laggauss(16)


def as_claim_size(size: object, name: str = "size", allow_negative: bool = False) -> ClaimSize:
    """Accept one of our claim sizes, or give a frozen scipy.stats distribution their methods.

    >>> from scipy import stats
    >>> round(as_claim_size(stats.uniform(0, 10)).cover(deductible=4).mean(), 6)
    1.8
    """
    claim = size if isinstance(size, ClaimSize) else _convert(size, name)
    if not allow_negative and claim.support()[0] < 0 and claim.cdf(0) > 1e-15:
        raise ValueError(
            f"{name} must lie in [0, inf), but {claim} is negative with probability "
            f"{claim.cdf(0):.3g}. Cover({claim}) counts such amounts as 0, and "
            f"Truncated({claim}, 0) leaves them out."
        )
    return claim


def _convert(size: Any, name: str) -> ClaimSize:
    family = getattr(size, "dist", size)
    # A family such as stats.gamma has shapes still to be given; stats.rv_histogram has none.
    if getattr(family, "numargs", None) is None or (family is size and family.numargs):
        raise ValueError(
            f"{name} must be a claim size such as Gamma(2, 100), or a frozen scipy.stats "
            f"distribution such as stats.gamma(2, scale=100); got {size!r:.80}"
        )
    low, high = size.support()
    if np.ndim(low) or np.isnan(low):
        raise ValueError(f"{name} must have one valid value for each parameter of {family.name}")
    if hasattr(size, "pdf") and not hasattr(family, "pmf"):
        return ScipySize(size)
    if low < 0:
        raise ValueError(f"{name} must lie in [0, inf); {family.name} starts at {low}")
    if hasattr(family, "xk"):
        return Discrete(family.xk + (low - family.xk[0]), family.pk)
    # Without its loc, since a fractional one would make SciPy miss the whole numbers.
    shapes = {key: value for key, value in getattr(size, "kwds", {}).items() if key != "loc"}
    return _listed(family(*getattr(size, "args", ())[: family.numargs], **shapes), low, name)


def _listed(counts: Any, low: float, name: str) -> Discrete:
    """A law on the whole numbers, moved to start at `low` and cut where under 1e-18 is left."""
    first, last = counts.support()
    with np.errstate(all="ignore"):
        near, far = np.diff(counts.logpmf([1e7, 1e8, 1e9]))
    power_tail = math.isinf(last) and 2 * near < far < 0  # cutting it would hide infinite moments
    length = 64
    while power_tail or (first + length < last and counts.sf(first + length) > 1e-18):
        length *= 4
        if length > _MAX_VALUES:
            raise ValueError(
                f"{name} must take at most {_MAX_VALUES:,} values, but {counts.dist.name} has a "
                "longer tail. Use a continuous distribution, or list the amounts in Discrete."
            )
    steps = np.arange(length + 1.0)
    probabilities = counts.pmf(first + steps)
    return Discrete(low + steps, probabilities / probabilities.sum())


@dataclass(frozen=True, repr=False)
class ScipySize(ClaimSize):
    """A continuous scipy.stats distribution with the methods of a claim size."""

    frozen: Any

    def __repr__(self) -> str:
        arguments = [describe(value) for value in getattr(self.frozen, "args", ())]
        arguments += [f"{k}={describe(v)}" for k, v in getattr(self.frozen, "kwds", {}).items()]
        return f"stats.{getattr(self.frozen, 'dist', self.frozen).name}({', '.join(arguments)})"

    def _parameters(self) -> dict[str, Any]:
        return {"distribution": repr(self)}

    def _ask(self, method: str, argument: object) -> Numbers:
        # The mesh probes amounts from 1e-300 to 1e300, at which some of SciPy's formulas complain.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            return getattr(self.frozen, method)(argument)

    @cached_property
    def _limits(self) -> tuple[float, float]:
        low, high = self.frozen.support()
        return float(low), float(high)

    def support(self) -> tuple[float, float]:
        return self._limits

    @cached_property
    def _median(self) -> float:
        return float(self.frozen.median())

    @cached_property
    def _far_tail(self) -> tuple[FloatArray, FloatArray]:
        """The three farthest amounts, a factor 100 apart, with a usable log density, and that."""
        spread = self.frozen.ppf(0.75) - self.frozen.ppf(0.25)
        x = (abs(self._median) + spread) * 100.0 ** np.arange(26)
        log_density = self._ask("logpdf", x)
        usable = np.logical_and.accumulate(np.isfinite(log_density))
        return x[usable][-3:], log_density[usable][-3:]

    @cached_property
    def tail_index(self) -> float:
        """Read off the density, since SciPy reports some infinite moments as nan or as finite."""
        x, log_density = self._far_tail
        if x.size < 3 or math.isfinite(self.support()[1]):
            return math.inf
        near, far = -np.diff(log_density) / np.diff(np.log(x)) - 1
        return round(float(far), 9) if far < near * (1 + 1e-4) else math.inf

    @cached_property
    def mgf_limit(self) -> float:
        x, log_density = self._far_tail
        if math.isfinite(self.support()[1]):
            return math.inf
        slack = 1e-6 if x.size == 3 and x[0] > 1e20 * abs(self._median) else 0.1
        if x.size < 3:  # the density underflows early, so look just before it does
            x = np.append(self._median, self._ask("isf", [1e-100, 1e-200]))
            log_density = self._ask("logpdf", x)
        near, far = -np.diff(log_density) / np.diff(x)
        if abs(far - near) <= slack * near:
            return float(far)
        return 0.0 if far < near else math.inf

    def _cdf(self, x: FloatArray) -> Numbers:
        values = self._ask("cdf", x)
        return np.where(np.isnan(values), x > self._median, np.clip(values, 0, 1))

    def _sf(self, x: FloatArray) -> Numbers:
        values = self._ask("sf", x)
        values = np.where(np.isnan(values), x < self._median, np.clip(values, 0, 1))
        if self._loses_its_tail:
            far = values < 1e-6
            values[far] = self._power_tail(np.asarray(x)[far])
        return values

    @cached_property
    def _loses_its_tail(self) -> bool:
        """Whether SciPy works out sf as 1 - cdf, which drops a power tail at 1e-16."""
        if math.isinf(self.tail_index):
            return False
        x = self._far_tail[0][:1]
        return not np.allclose(self._ask("sf", x), self._power_tail(x), rtol=1e-3, atol=1e-300)

    def _power_tail(self, x: FloatArray) -> Numbers:
        """The density's integral from x up, by Gauss-Laguerre in t = tail_index log(y / x)."""
        t, weights = _LAGUERRE
        with np.errstate(all="ignore"):
            y = x[:, None] * np.exp(t / self.tail_index)
            terms = np.exp(self._ask("logpdf", y) + np.log(y) + t)
        return np.nan_to_num(terms, posinf=0) @ weights / self.tail_index

    def _logpdf(self, x: FloatArray) -> Numbers:
        return self._ask("logpdf", x)

    def _quantile(self, p: FloatArray, q: FloatArray) -> FloatArray:
        lower = p < 0.5
        x = np.empty(p.shape)
        x[lower], x[~lower] = self._ask("ppf", p[lower]), self._ask("isf", q[~lower])
        return x

    def _rvs(self, n: int, rng: np.random.Generator) -> FloatArray:
        return np.asarray(self.frozen.rvs(size=n, random_state=rng), dtype=float)

    def _moment(self, k: float) -> float:
        # SciPy's closed forms beat quadrature on a power tail, and cover negative amounts.
        if k.is_integer() and (math.isfinite(self.tail_index) or self.support()[0] < 0):
            value = float(self._ask("moment", int(k)))
            if math.isfinite(value):
                return value
        return super()._moment(k)
