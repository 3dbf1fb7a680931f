"""The surplus of an insurer, U(t) = u + c t - S(t), and the chance that it falls below zero."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..aggregate import Compound
from ..aggregate.engine import LARGEST, Answer
from ..distributions import ClaimSize, Poisson, as_claim_size
from ..distributions.model import Model
from ..distributions.validation import (
    MAX_DRAWS,
    FloatArray,
    Numbers,
    Seed,
    array,
    generator,
    number,
    plain,
    rising_times,
    warn_inaccurate,
    whole,
)
from .brownian import BrownianMotion
from .estimate import Estimate
from .finite_ruin import finite_ruin, ruin_tolerance
from .surplus_simulation import SurplusPath, one_path, shortfalls
from .ultimate_ruin import LadderHeight, ultimate_ruin


@dataclass(frozen=True, repr=False, init=False)
class Surplus(Model):
    """Premiums come in at the rate c, and claims go out as a compound Poisson process.

    Give either `premium_rate` c or the `loading`: c = (1 + loading) * claim_rate * E[X].
    Ruin means a surplus below zero.

    >>> from lossmodels_edu import Exponential
    >>> U = Surplus(claim_rate=5, size=Exponential(5), loading=0.3)
    >>> round(U.ruin_probability(1), 4), round(U.ruin_probability(1, horizon=1), 4)
    (0.7345, 0.6108)
    """

    claim_rate: float
    size: ClaimSize
    loading: float
    premium_rate: float

    def __init__(
        self,
        claim_rate: float,
        size: object,
        loading: float | None = None,
        premium_rate: float | None = None,
    ) -> None:
        claim_rate, claim = number("claim_rate", claim_rate, above=0), as_claim_size(size)
        outgo = claim_rate * claim.mean()
        if (loading is None) == (premium_rate is None):
            raise ValueError(
                f"give one of loading and premium_rate; got {loading=} and {premium_rate=}"
            )
        if outgo == 0:
            raise ValueError(f"size must sometimes be above 0; {claim} never is")
        if loading is None:
            premium_rate = number("premium_rate", premium_rate, at_least=0)
            # Round-off must not turn a fair premium into a loaded one.
            loading = 0.0 if abs(premium_rate / outgo - 1) < 1e-14 else premium_rate / outgo - 1
        elif math.isinf(outgo):
            raise ValueError(
                f"a loading needs claims with a finite mean, and that of {claim} is infinite. "
                "Give premium_rate instead, or limit the claims with .cover(limit=...)."
            )
        else:
            loading = number("loading", loading, at_least=-1)
            premium_rate = (1 + loading) * outgo
        self._store(claim_rate=claim_rate, size=claim, loading=loading, premium_rate=premium_rate)

    @property
    def drift(self) -> float:
        """The expected gain in a year, c - claim_rate * E[X]."""
        return self.loading * (self.claim_rate * self.size.mean())

    @property
    def variance(self) -> float:
        """The variance of the gain in a year, claim_rate * E[X**2]."""
        return self.claim_rate * self.size.moment(2)

    def _summary(self) -> dict[str, Any]:
        return {"drift": self.drift, "variance": self.variance}

    # Ruin, computed

    def ruin_probability(self, u: ArrayLike, horizon: ArrayLike = math.inf) -> Numbers:
        """The probability of ruin by the horizon, in years, from the initial capital u.

        It is right to a relative 1e-4 or an absolute 1e-7, or there is an `AccuracyWarning`.
        """
        u, horizon = np.broadcast_arrays(array("u", u, 0), array("horizon", horizon, 0))
        value, error = np.zeros(u.shape), np.zeros(u.shape)
        for years in np.unique(horizon[horizon > 0]):
            here = (horizon == years) & np.isfinite(u)
            capitals, index = np.unique(u[here], return_inverse=True)
            found = self._ruin(capitals, float(years))
            value[here] = np.minimum.accumulate(np.clip(found.value, 0, 1))[index]
            error[here] = found.error[index]
        excess = error / ruin_tolerance(value)
        if (excess > 1).any():
            worst = np.argmax(excess)
            warn_inaccurate(
                f"ruin_probability({u.flat[worst]:g}, {horizon.flat[worst]:g}) is about "
                f"{value.flat[worst]:.6g}, with an error of about {error.flat[worst]:.2g}: more "
                "than a relative 1e-4. Round discrete claims and the capital to a coarser unit, "
                "or check it with simulate_ruin."
            )
        return plain(value)

    def _ruin(self, u: FloatArray, horizon: float) -> Answer:
        if math.isfinite(horizon):
            claims, income = self.claim_rate * horizon, self.premium_rate * horizon
            return finite_ruin(claims, income, self.size, u)
        if self.loading <= 0:
            return Answer(np.ones(u.size), np.zeros(u.size))
        value, error = np.full(u.size, 1 / (1 + self.loading)), np.zeros(u.size)
        value[u > 0], error[u > 0] = ultimate_ruin(self.loading, self.size, u[u > 0])
        return Answer(value, error)

    def required_capital(self, probability: float, horizon: float = math.inf) -> float:
        """The smallest capital whose ruin probability is at most this; inf if there is none.

        >>> from lossmodels_edu import Exponential
        >>> round(Surplus(1, Exponential(1), loading=0.25).required_capital(0.005), 2)
        25.38
        """
        target = number("probability", probability, at_least=1e-6, below=1)
        horizon = number("horizon", horizon, at_least=0, at_most=math.inf)
        if self.ruin_probability(0, horizon) <= target:
            return 0.0
        if math.isinf(horizon) and self.loading <= 0:
            return math.inf

        # Each call prices a whole ladder of capitals for about the cost of one.
        low, high = 0.0, float(self.size.isf(self.size.sf(0) / 2))
        if math.isfinite(horizon):  # ending below zero is one way to be ruined
            total = Compound(Poisson(self.claim_rate * horizon), self.size, rtol=0.01)
            high = max(high, total.ppf(1 - target) - self.premium_rate * horizon)
        while True:
            ladder = high * 2.0 ** np.arange(4)
            enough = self._ruin(ladder, horizon).value <= target
            if enough.any():
                first = int(enough.argmax())
                low, high = ladder[first - 1] if first else low, ladder[first]
                break
            low, high = ladder[-1], 2 * ladder[-1]
            if high > LARGEST:
                return math.inf
        for _ in range(2):
            capitals = np.linspace(low, high, 129)
            values = self.ruin_probability(capitals, horizon)
            k = int(np.clip(np.count_nonzero(values > target), 1, 128))
            low, high = capitals[k - 1], capitals[k]
        return float(np.interp(target, values[[k, k - 1]], [high, low]))

    def ladder_height(self) -> ClaimSize:
        """The amount by which a record low undercuts the last one, with density P(X > y) / E[X].

        The largest ever shortfall is the sum of a Geometric(1 / loading) number of these.
        """
        self._needs_profit("the Pollaczek-Khinchine formula")
        return LadderHeight(self.size)

    # Bounds and approximations for an infinite horizon

    def adjustment_coefficient(self) -> float:
        """The R > 0 that solves claim_rate * (M_X(R) - 1) = c R. Only light tails have one.

        >>> from lossmodels_edu import Exponential
        >>> round(Surplus(1, Exponential(1), loading=0.25).adjustment_coefficient(), 6)
        0.2
        """
        self._needs_profit("an adjustment coefficient")
        limit = self.size.mgf_limit
        if limit == 0:
            raise ValueError(
                f"no adjustment coefficient exists: {self.size} is heavy-tailed, so E[exp(r X)] "
                "is infinite for every r > 0. Use ruin_probability, or limit the claims."
            )

        def excess(r: float) -> float:
            return min(self._ladder_mgf(r), 1e300) - 1 - self.loading

        high = min(2 * self.drift / self.variance, limit)  # R is below its Brownian value
        if excess(high) < -1e-12:
            raise ValueError(
                f"no adjustment coefficient exists: the mgf of {self.size} ends at r = {limit:g} "
                "before it has caught up with the premium. Use ruin_probability."
            )
        if excess(high) <= 0:
            return high
        return float(scipy.optimize.brentq(excess, 0, high, xtol=1e-14 * high, maxiter=500))

    def _ladder_mgf(self, r: float) -> float:
        """(M_X(r) - 1) / (r E[X]), by its series where the subtraction would lose the digits."""
        m1, m2, m3, m4 = (self.size.moment(k) for k in (1, 2, 3, 4))
        if r * m4 / m3 < 1e-4:
            return 1 + r * (m2 / 2 + r * (m3 / 6 + r * m4 / 24)) / m1
        return float((self.size.mgf(r) - 1) / (r * m1))

    def lundberg_bound(self, u: ArrayLike) -> Numbers:
        """exp(-R u), which the probability of ruin never exceeds."""
        return plain(np.exp(-self.adjustment_coefficient() * array("u", u, 0)))

    def cramer_lundberg(self, u: ArrayLike) -> Numbers:
        """C exp(-R u) with C = drift / (claim_rate M_X'(R) - c): ultimate ruin as u grows."""
        R = self.adjustment_coefficient()
        # With L the ladder heights' mgf, C = loading / (R L'(R)).
        h = 1e-4 * min(R, self.size.mgf_limit - R)
        slope = (self._ladder_mgf(R + h) - self._ladder_mgf(R - h)) / (2 * h)
        return plain(self.loading / (R * slope) * np.exp(-R * array("u", u, 0)))

    def de_vylder(self, u: ArrayLike) -> Numbers:
        """Ultimate ruin for the exponential claims that give U(t) the same three moments."""
        self._needs_profit("De Vylder's approximation")
        theta = self._finite_moment(3, "De Vylder's approximation") / (3 * self.size.moment(2))
        loading = 2 * theta * self.drift / self.variance
        return plain(np.exp(-loading / (1 + loading) * array("u", u, 0) / theta) / (1 + loading))

    def brownian(self) -> BrownianMotion:
        """The Brownian motion with the same drift and variance."""
        self._finite_moment(2, "a Brownian approximation")
        return BrownianMotion(self.drift, self.variance)

    def scaled(self, alpha: float) -> "Surplus":
        """Claims alpha times as large and 1 / alpha**2 times as frequent, with the same drift.

        The variance is unchanged too, and as alpha falls to 0 the surplus tends to `brownian()`.
        """
        alpha = number("alpha", alpha, above=0)
        self._finite_moment(2, "scaling that holds the variance fixed")
        return Surplus(self.claim_rate / alpha**2, self.size.scale(alpha), alpha * self.loading)

    def _needs_profit(self, what: str) -> None:
        if self.loading <= 0:
            raise ValueError(
                f"{what} needs a loading above 0; with {self.loading:g}, ultimate ruin is certain"
            )

    def _finite_moment(self, k: int, what: str) -> float:
        if math.isinf(moment := self.size.moment(k)):
            raise ValueError(f"{what} needs a finite E[X**{k}], but for {self.size} it is infinite")
        return moment

    # Simulation

    def path(self, u: float, horizon: float, rng: Seed = None) -> SurplusPath:
        """One path as (times, surplus), with every claim in it: `plt.plot(*U.path(10, 5))`."""
        u, horizon = number("u", u, at_least=0), number("horizon", horizon, at_least=0)
        return one_path(self.claim_rate, self.size, self.premium_rate, u, horizon, generator(rng))

    def paths(self, u: float, times: ArrayLike, n: int, rng: Seed = None) -> FloatArray:
        """The surplus of n paths at increasing times, with shape (n, len(times))."""
        u, t, rng = number("u", u, at_least=0), rising_times(times), generator(rng)
        n = whole("n", n, 1, MAX_DRAWS // t.size)
        periods = [
            Compound(Poisson(self.claim_rate * dt), self.size) for dt in np.diff(t, prepend=0)
        ]
        paid = np.column_stack([period.rvs(n, rng) for period in periods]).cumsum(axis=1)
        return np.asarray(u + self.premium_rate * t - paid)

    def ruin_times(self, u: float, horizon: float, n: int, rng: Seed = None) -> FloatArray:
        """The time of ruin on each of n simulated paths; inf where it is not by the horizon."""
        u, n = number("u", u, at_least=0), whole("n", n, 1, MAX_DRAWS)
        result = np.full(n, np.inf)
        for paths, times, shortfall in self._shortfalls(horizon, n, rng):
            first = np.where(shortfall > u, times, np.inf).min(axis=1)
            result[paths] = np.minimum(result[paths], first)
        return result

    def simulate_ruin(self, u: ArrayLike, horizon: float, n: int, rng: Seed = None) -> Estimate:
        """The share of n paths ruined by a finite horizon, and its standard error.

        Every capital in u is tried on the same paths.
        """
        u, n = array("u", u, 0), whole("n", n, 1, MAX_DRAWS)
        worst = np.zeros(n)
        for paths, _, shortfall in self._shortfalls(horizon, n, rng):
            worst[paths] = np.maximum(worst[paths], shortfall.max(axis=1))
        share = (n - np.searchsorted(np.sort(worst), u, side="right")) / n
        return Estimate(plain(share), plain(np.sqrt(share * (1 - share) / n)))

    def _shortfalls(self, horizon: float, n: int, rng: Seed) -> Any:
        horizon = number("horizon", horizon, at_least=0)
        return shortfalls(self.claim_rate, self.size, self.premium_rate, horizon, n, generator(rng))
