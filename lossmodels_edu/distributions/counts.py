"""Claim counts: the (a, b, 0) class, in which P(N = k) = (a + b / k) P(N = k - 1)."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray
from scipy import special

from .model import Distribution
from .validation import MAX_DRAWS, Numbers, Seed, array, generator, number, plain, whole


class ClaimCount(Distribution):
    """The number of claims N in a period."""

    @property
    @abstractmethod
    def a(self) -> float:
        """The a of P(N = k) / P(N = k - 1) = a + b / k."""

    @property
    @abstractmethod
    def b(self) -> float:
        """The b of P(N = k) / P(N = k - 1) = a + b / k."""

    @abstractmethod
    def thin(self, probability: float) -> "ClaimCount":
        """The count of claims left when each is kept, independently, with this probability."""

    @abstractmethod
    def _log_pgf(self, u: Numbers) -> Numbers:
        """log E[(1 + u)**N]. Taking u = z - 1 keeps the digits when z is close to 1."""

    @abstractmethod
    def _factorial_cumulant(self, j: int) -> float:
        """The j-th derivative of `_log_pgf` at 0."""

    @abstractmethod
    def _others(self) -> "ClaimCount":
        """The count of other claims, as seen from one claim: P'(z) = E[N] P_others(z)."""

    @abstractmethod
    def _scipy(self) -> tuple[Any, ...]:
        """The family in scipy.stats, which is loaded on first use, and then its parameters."""

    def _ask(self, method: str, *arguments: object, **options: object) -> Numbers:
        family, *parameters = self._scipy()  # freezing it would take longer than the answer
        return getattr(family, method)(*arguments, *parameters, **options)

    def pmf(self, k: ArrayLike) -> Numbers:
        """P(N = k)."""
        return plain(self._ask("pmf", _finite(k)))

    def logpmf(self, k: ArrayLike) -> Numbers:
        """log P(N = k)."""
        return plain(self._ask("logpmf", _finite(k)))

    def cdf(self, k: ArrayLike) -> Numbers:
        """P(N <= k)."""
        return plain(self._ask("cdf", array("k", k)))

    def sf(self, k: ArrayLike) -> Numbers:
        """P(N > k)."""
        return plain(self._ask("sf", array("k", k)))

    def ppf(self, p: ArrayLike) -> Numbers:
        """The smallest count k with P(N <= k) >= p."""
        counts = self._ask("ppf", array("p", p, 0, 1))
        return plain(np.clip(counts, 0, np.inf if self.mean() else 0))

    def pgf(self, z: ArrayLike) -> Numbers:
        """The probability generating function E[z**N], for real or complex z; inf if divergent."""
        z = np.asarray(z) if np.iscomplexobj(z) else array("z", z)
        array("z", np.abs(z))
        with np.errstate(all="ignore"):
            values = np.exp(self._log_pgf(z - 1 + 0j))
            values = np.where(self.a * np.abs(z) >= 1, np.inf, values)
        return plain(values if np.iscomplexobj(z) else values.real)

    def mgf(self, r: ArrayLike) -> Numbers:
        """The moment generating function E[exp(r N)]."""
        return self.pgf(np.exp(np.minimum(array("r", r), 709)))

    def rvs(self, n: int, rng: Seed = None) -> NDArray[np.int64]:
        """Draw n counts."""
        size = whole("n", n, 0, MAX_DRAWS)
        return np.asarray(self._ask("rvs", size=size, random_state=generator(rng)), dtype=np.int64)

    def _cumulant(self, k: int) -> float:
        stirling = {1: [1], 2: [1, 1], 3: [1, 3, 1], 4: [1, 7, 6, 1]}[k]
        return sum(s * self._factorial_cumulant(j) for j, s in enumerate(stirling, 1))

    def _ceiling(self, risk: float = 1e-18) -> int:
        """A count exceeded with at most this probability, by Chernoff's bound."""
        u = 2.0 ** np.arange(-60, 60, 0.25) / max(self.mean(), 1)
        with np.errstate(all="ignore"):  # the pgf may diverge, which gives nan or inf
            return math.ceil(float(np.nanmin((self._log_pgf(u) - math.log(risk)) / np.log1p(u))))


@dataclass(frozen=True, repr=False)
class Poisson(ClaimCount):
    """P(N = k) = exp(-lam) lam**k / k!, with pgf exp(lam (z - 1)). Variance equals mean.

    >>> round(Poisson(0.0922).pmf(0), 7)
    0.9119227
    """

    lam: float

    def __post_init__(self) -> None:
        self._store(lam=number("lam", self.lam, at_least=0))

    @property
    def a(self) -> float:
        return 0.0

    @property
    def b(self) -> float:
        return self.lam

    def thin(self, probability: float) -> "Poisson":
        return Poisson(self.lam * _kept(probability))

    def _log_pgf(self, u: Numbers) -> Numbers:
        return self.lam * u

    def _factorial_cumulant(self, j: int) -> float:
        return self.lam if j == 1 else 0.0

    def _others(self) -> ClaimCount:
        return self

    def _scipy(self) -> tuple[Any, ...]:
        return scipy.stats.poisson, self.lam


class _GammaMixedPoisson(ClaimCount):
    """The formulas that the negative binomial and its special case, the geometric, share."""

    r: float
    beta: float

    @property
    def a(self) -> float:
        return self.beta / (1 + self.beta)

    @property
    def b(self) -> float:
        return (self.r - 1) * self.a

    def _log_pgf(self, u: Numbers) -> Numbers:
        return -self.r * special.log1p(-self.beta * u)

    def _factorial_cumulant(self, j: int) -> float:
        return self.r * math.factorial(j - 1) * self.beta**j

    def _others(self) -> ClaimCount:
        return NegativeBinomial(self.r + 1, self.beta)

    def _scipy(self) -> tuple[Any, ...]:
        # Rounding p loses the digits of a tiny beta, so r is adjusted to keep the mean.
        p = 1 / (1 + max(self.beta, 1e-15))
        if not self.beta:
            return scipy.stats.poisson, 0.0
        return scipy.stats.nbinom, self.r * self.beta * p / (1 - p), p


@dataclass(frozen=True, repr=False)
class NegativeBinomial(_GammaMixedPoisson):
    """The count with pgf (1 - beta (z - 1))**-r: mean r beta, variance r beta (1 + beta).

    >>> NegativeBinomial(r=2, beta=3).var()
    24.0
    """

    r: float
    beta: float

    def __post_init__(self) -> None:
        self._store(r=number("r", self.r, above=0), beta=number("beta", self.beta, at_least=0))

    def thin(self, probability: float) -> "NegativeBinomial":
        return NegativeBinomial(self.r, self.beta * _kept(probability))


@dataclass(frozen=True, repr=False)
class Geometric(_GammaMixedPoisson):
    """P(N = k) = beta**k / (1 + beta)**(k + 1) for k = 0, 1, ...; the mean is beta.

    >>> round(Geometric(beta=3).pmf(0), 6)
    0.25
    """

    beta: float
    r = 1.0

    def __post_init__(self) -> None:
        self._store(beta=number("beta", self.beta, at_least=0))

    def thin(self, probability: float) -> "Geometric":
        return Geometric(self.beta * _kept(probability))


@dataclass(frozen=True, repr=False)
class Binomial(ClaimCount):
    """Claims from m risks that each claim with probability q; the pgf is (1 + q (z - 1))**m.

    >>> Binomial(m=10, q=0.5).var()
    2.5
    """

    m: int
    q: float

    def __post_init__(self) -> None:
        self._store(m=whole("m", self.m), q=number("q", self.q, at_least=0, at_most=1))

    @property
    def a(self) -> float:
        return -self.q / (1 - self.q) if self.q < 1 else -math.inf

    @property
    def b(self) -> float:
        return -(self.m + 1) * self.a

    def thin(self, probability: float) -> "Binomial":
        return Binomial(self.m, self.q * _kept(probability))

    def _log_pgf(self, u: Numbers) -> Numbers:
        # The floor keeps log(0) out of a complex product, where it would turn into nan.
        logarithm = special.log1p(self.q * u)
        return self.m * np.where(np.isneginf(logarithm.real), -1e4, logarithm)

    def _factorial_cumulant(self, j: int) -> float:
        return -self.m * math.factorial(j - 1) * (-self.q) ** j

    def _others(self) -> ClaimCount:
        return Binomial(max(self.m - 1, 0), self.q)

    def _ceiling(self, risk: float = 1e-18) -> int:
        return min(super()._ceiling(risk), self.m)

    def _scipy(self) -> tuple[Any, ...]:
        return scipy.stats.binom, self.m, self.q


def _finite(k: ArrayLike) -> Numbers:
    """SciPy gives nan for an infinite count, so swap it for another impossible one."""
    return np.nan_to_num(array("k", k), posinf=-1, neginf=-1)


def _kept(probability: float) -> float:
    return number("probability", probability, at_least=0, at_most=1)


def as_claim_count(count: object, name: str = "count") -> ClaimCount:
    """Accept one of our counts, or a frozen scipy.stats poisson, nbinom or binom."""
    if isinstance(count, ClaimCount):
        return count
    frozen: Any = count
    family = getattr(getattr(frozen, "dist", None), "name", None)
    if family in ("poisson", "nbinom", "binom"):
        shapes = frozen.dist.shapes.split(", ")
        given = dict(zip([*shapes, "loc"], frozen.args, strict=False)) | frozen.kwds
        if not given.get("loc"):
            if family == "poisson":
                return Poisson(given["mu"])
            if family == "binom":
                return Binomial(given["n"], given["p"])
            return NegativeBinomial(given["n"], 1 / number("p", given["p"], above=0) - 1)
    raise ValueError(
        f"{name} must be a claim count (Poisson, NegativeBinomial, Binomial or Geometric) "
        f"such as Poisson(2); got {count!r:.80}"
    )
