"""Catastrophe bonds: a loan whose principal and coupons are written down by large losses."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from scipy import special

from .aggregate import Compound, approximate
from .distributions import ClaimSize, Poisson, as_claim_size, quadrature
from .distributions.model import Model
from .distributions.validation import (
    MAX_DRAWS,
    FloatArray,
    Numbers,
    Seed,
    generator,
    number,
    warn_inaccurate,
    whole,
)
from .processes import CIR, PoissonProcess
from .processes.estimate import Estimate

__all__ = ["CatBond"]

_TOLERANCE = 1e-5  # of the principal
_RATES_AT_ONCE = 2**20


@dataclass(frozen=True, repr=False)
class CatBond(Model):
    """A bond of principal 1 that is triggered when catastrophe losses exceed `threshold`.

    Let a(t) be the expected share of the bond that is intact at time t, and P(0, t) the discount
    factor. Coupons are paid on the intact share, and `recovery` of the rest is repaid at maturity:

        price = P(0, T) (a(T) + recovery (1 - a(T))) + sum of (coupon / m) P(0, t_i) a(t_i),

    with m = `payments_per_year`. This assumes that catastrophes are independent of interest rates.

    Without `exhaustion` the whole bond is hit at once, so a(t) = P(S(t) <= threshold). With it,
    the bond is written down in proportion as losses run from the threshold to the exhaustion
    point. With `trigger="event"` each event meets the threshold on its own. A `floating` bond
    pays the interest that each period's short rates earn, with `coupon` as the spread on top.

    >>> from lossmodels_edu import Lognormal
    >>> bond = CatBond(maturity=3, threshold=50, recovery=0.5)
    >>> rates = CIR(0.17097, 0.037765, 0.07639, r0=0.0016)
    >>> round(bond.price(26 / 24, Lognormal(1.643734, 0.882714), rates), 4)
    0.9211
    """

    maturity: float
    threshold: float
    recovery: float = 0.5
    coupon: float = 0.0
    payments_per_year: int = 4
    _: KW_ONLY
    exhaustion: float | None = None
    trigger: str = "aggregate"
    floating: bool = False

    def __post_init__(self) -> None:
        self._store(
            maturity=number("maturity", self.maturity, above=0, at_most=100),
            threshold=number("threshold", self.threshold, at_least=0, at_most=math.inf),
            recovery=number("recovery", self.recovery, at_least=0, at_most=1),
            coupon=number("coupon", self.coupon, at_least=-1 if self.floating else 0),
            payments_per_year=whole("payments_per_year", self.payments_per_year, 1, 365),
        )
        if self.exhaustion is not None:
            self._store(exhaustion=number("exhaustion", self.exhaustion, above=self.threshold))
        if self.trigger not in ("aggregate", "event"):
            raise ValueError(f'trigger must be "aggregate" or "event"; got {self.trigger!r:.60}')
        if not isinstance(self.floating, bool | np.bool_):
            raise ValueError(f"floating must be True or False; got {self.floating!r:.60}")
        if self.coupon > 2:
            warn_inaccurate(
                f"coupon = {self.coupon:g} means {self.coupon:.0%} a year. If it is in percent, "
                "divide it by 100."
            )

    @property
    def payment_times(self) -> FloatArray:
        """The coupon dates in years, counted back from maturity. The first period may be short."""
        count = max(math.ceil(self.maturity * self.payments_per_year - 1e-9), 1)
        return self.maturity - np.arange(count - 1.0, -1, -1) / self.payments_per_year

    def price(
        self,
        arrivals: object,
        size: object,
        rates: CIR | float,
        *,
        method: str = "exact",
        market_price_of_risk: float = 0.0,
    ) -> float:
        """The value today, per 1 of principal, to 1e-5.

        `arrivals` is a `PoissonProcess`, or its rate; `rates` a `CIR`, or a constant continuous
        rate. `method` is "exact", or one of `approximate`, such as "gamma-ig". A market price of
        risk k raises each probability q of exceeding a loss to Phi(Phi^-1(q) + k), after Wang.
        """
        pays_coupons = self.coupon != 0 or self.floating
        times = self.payment_times if pays_coupons else np.array([self.maturity])
        base, annuity = self._legs(times, arrivals, size, rates, method, market_price_of_risk)
        return base + self.coupon * annuity

    def fair_coupon(
        self,
        arrivals: object,
        size: object,
        rates: CIR | float,
        *,
        method: str = "exact",
        market_price_of_risk: float = 0.0,
    ) -> float:
        """The yearly coupon rate, or the spread of a floating bond, at which the price is 1."""
        times = self.payment_times
        base, annuity = self._legs(times, arrivals, size, rates, method, market_price_of_risk)
        if annuity < 1e-7:
            raise ValueError(
                "no coupon is fair: the bond is all but certain to be triggered before its first "
                f"payment. Is threshold = {self.threshold:g} in the same unit as the losses?"
            )
        return (1 - base) / annuity

    def trigger_probability(
        self, arrivals: object, size: object, *, method: str = "exact"
    ) -> float:
        """The probability that the threshold is exceeded by maturity."""
        events = _process(arrivals).mean(self.maturity)
        counted, attachment = self._counted_loss(size, method)
        return float(_law(events, counted, method).sf(attachment))

    def expected_loss(self, arrivals: object, size: object, *, method: str = "exact") -> float:
        """The expected share of the principal that is not repaid, over the bond's whole life."""
        times = np.array([self.maturity])
        return float((1 - self.recovery) * self._written_down(times, arrivals, size, method, 0)[0])

    def simulate_price(
        self, arrivals: object, size: object, rates: CIR | float, n: int = 50_000, rng: Seed = None
    ) -> Estimate:
        """The mean discounted payment over n paths of rates and losses, and its standard error."""
        n, rng, times = whole("n", n, 2, MAX_DRAWS), generator(rng), self.payment_times
        counted, attachment = self._counted_loss(size, "exact")
        events = np.diff(_process(arrivals).mean(times), prepend=0)
        periods = [Compound(Poisson(max(mean, 0)), counted) for mean in events]
        lengths, rates = np.diff(times, prepend=0), _checked_rates(rates)
        # The trapezium rule integrates the exact rates, so its step must be short beside 1 / alpha.
        speed = max(24, 8 * rates.alpha) if isinstance(rates, CIR) else 1
        steps = math.ceil(min(speed, 10**4) / self.payments_per_year)
        batch = max(_RATES_AT_ONCE // (steps * times.size), 1)

        values = []
        for first in range(0, n, batch):
            paths = min(batch, n - first)
            losses = np.column_stack([period.rvs(paths, rng) for period in periods]).cumsum(axis=1)
            intact = 1 - self._write_down(losses - attachment)
            interest = _integrated_rates(rates, lengths, steps, paths, rng)
            payments = intact * (self.coupon * lengths + self.floating * np.expm1(interest))
            payments[:, -1] += intact[:, -1] + self.recovery * (1 - intact[:, -1])
            values.append((payments * np.exp(-interest.cumsum(axis=-1))).sum(axis=1))
        sample = np.concatenate(values)
        return Estimate(float(sample.mean()), float(sample.std(ddof=1) / math.sqrt(n)))

    @property
    def _layer(self) -> float:
        """The width of the layer over which the bond is written down; 0 if all at once."""
        return 0.0 if self.exhaustion is None else self.exhaustion - self.threshold

    def _write_down(self, excess: FloatArray) -> Numbers:
        return (
            np.clip(excess / self._layer, 0, 1) if self._layer else excess > 1e-12 * self.threshold
        )

    def _counted_loss(self, size: object, method: str) -> tuple[ClaimSize, float]:
        """What each event adds to the total that writes the bond down, and where that begins."""
        if self.trigger == "aggregate" or math.isinf(self.threshold):
            return as_claim_size(size), self.threshold
        if method != "exact":
            raise ValueError(f'method must be "exact" for a per-event trigger; got {method!r:.60}')
        return as_claim_size(size).cover(self.threshold, self._layer or math.inf), 0.0

    def _legs(
        self,
        times: FloatArray,
        arrivals: object,
        size: object,
        rates: CIR | float,
        method: str,
        market_price_of_risk: float,
    ) -> tuple[float, float]:
        """The value of the bond with a coupon rate of 0, and what each unit of coupon rate adds."""
        rates, dates = _checked_rates(rates), np.append(0, times)
        discount = rates.discount(dates) if isinstance(rates, CIR) else np.exp(-rates * dates)
        shift = number("market_price_of_risk", market_price_of_risk, at_least=-3, at_most=3)
        intact = 1 - self._written_down(times, arrivals, size, method, shift)
        base = discount[-1] * (intact[-1] + self.recovery * (1 - intact[-1]))
        if self.floating:  # the interest on 1 from s to t is worth P(0, s) - P(0, t)
            base -= np.diff(discount) @ intact
        return float(base), float((np.diff(dates) * discount[1:]) @ intact)

    def _written_down(
        self, times: FloatArray, arrivals: object, size: object, method: str, shift: float
    ) -> FloatArray:
        """The expected share written down by each time: the average of P(S > x) over the layer."""
        counted, low = self._counted_loss(size, method)
        high, shares = low + self._layer, []
        for events in _process(arrivals).mean(times):
            if self._layer > high / 1000 and method == "exact" and not shift:
                S = Compound(Poisson(events), counted, rtol=_TOLERANCE * self._layer / high / 4)
                shares.append(np.diff(S.limited_mean([low, high]))[0] / self._layer)
            else:
                shares.append(_average(_wang(_law(events, counted, method).sf, shift), low, high))
        return np.array(shares)


def _process(arrivals: Any) -> PoissonProcess:
    if isinstance(arrivals, PoissonProcess):
        return arrivals
    if callable(arrivals) or np.isscalar(arrivals):
        return PoissonProcess(arrivals)
    raise ValueError(
        "arrivals must be a PoissonProcess, or a number of events a year (for a fit, pass its "
        f".model); got {arrivals!r:.60}"
    )


def _checked_rates(rates: object) -> CIR | float:
    if isinstance(rates, CIR):
        return rates
    rate = number("rates (a CIR model, or a constant rate)", rates, above=-1)
    if rate >= 1:
        warn_inaccurate(
            f"rates = {rate:g} means {rate:.0%} a year. If it is in percent, divide it by 100."
        )
    return rate


def _law(events: float, size: ClaimSize, method: str) -> Any:
    """The law of the total of a Poisson number of events, exact or approximate."""
    total = Compound(Poisson(events), size, rtol=_TOLERANCE / 2)
    return total if method == "exact" or total.mean() == 0 else approximate(total, method)


def _wang(sf: quadrature.Function, shift: float) -> quadrature.Function:
    if not shift:
        return sf
    return lambda x: np.asarray(special.ndtr(special.ndtri(np.clip(sf(x), 0, 1)) + shift))


def _average(falling: quadrature.Function, low: float, high: float) -> float:
    """The average of a survival function over [low, high], halving intervals until it settles."""
    if low == high:
        return float(falling(np.array(low)))
    knots = low + (high - low) * np.append(0, 4.0 ** np.arange(-9, 1))
    left, right, total = knots[:-1], knots[1:], 0.0
    while left.size:
        middle = (left + right) / 2
        at_ends = falling(np.stack([left, middle, right]))
        simpson = np.array([1, 4, 1]) @ at_ends / 6
        gauss = quadrature.integrate(falling, left, right) / (right - left)
        # Two rules that agree mean a smooth stretch. A jump is cornered until it has no area left.
        area = (at_ends[0] - at_ends[2]) * (right - left) / (high - low)
        settled = (np.abs(gauss - simpson) < _TOLERANCE / 4) | (np.abs(area) < 1e-10)
        total += gauss[settled] @ (right - left)[settled]
        left, right = (
            np.append(a[~settled], b[~settled]) for a, b in ((left, middle), (middle, right))
        )
    return total / (high - low)


def _integrated_rates(
    rates: CIR | float, lengths: FloatArray, steps: int, n: int, rng: np.random.Generator
) -> FloatArray:
    """The integral of the short rate over each period, one row a path."""
    if not isinstance(rates, CIR):
        return rates * lengths
    dt = np.repeat(lengths / steps, steps)
    r = rates.paths(np.append(0, dt.cumsum()), n, rng)
    return np.asarray(((r[:, 1:] + r[:, :-1]) / 2 * dt).reshape(n, -1, steps).sum(axis=2))
