"""The Cox-Ingersoll-Ross model of the short interest rate."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ..distributions.families import Gamma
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

if TYPE_CHECKING:
    from .cir_fitting import CIRFit

_LARGEST = float(np.finfo(float).max)


@dataclass(frozen=True, repr=False)
class CIR(Model):
    """The short rate dr = alpha (beta - r) dt + sigma sqrt(r) dW, starting from r0.

    The rate is pulled towards the level `beta` at speed `alpha`. Time is in years and rates are
    decimals. Feller's condition, 2 alpha beta >= sigma**2, need not hold.

    >>> rates = CIR(alpha=0.2, beta=0.04, sigma=0.08, r0=0.01)
    >>> round(rates.mean(5), 6), round(rates.discount(5), 6)
    (0.028964, 0.901172)
    """

    alpha: float
    beta: float
    sigma: float
    r0: float

    def __post_init__(self) -> None:
        for name in ("beta", "r0"):
            if number(name, getattr(self, name)) < 0:
                raise ValueError(
                    f"{name} must not be negative; got {getattr(self, name)}. The noise of a CIR "
                    "rate is sigma sqrt(r), so the model has no negative rates."
                )
        self._store(
            alpha=number("alpha", self.alpha, above=0),
            beta=number("beta", self.beta, above=0),
            sigma=number("sigma", self.sigma, at_least=0),
            r0=float(self.r0),
        )
        # Not beta itself: with a tiny alpha, a huge beta is only a gentle upward drift.
        if max(self.r0, self.mean(30)) > 1:
            warn_inaccurate(
                f"beta = {self.beta:.5g} and r0 = {self.r0:.5g} mean rates above 100% a year. "
                "If they are in percent, divide them by 100, and sigma by 10."
            )

    def mean(self, t: ArrayLike) -> Numbers:
        """E[r(t)] = r0 exp(-alpha t) + beta (1 - exp(-alpha t))."""
        return plain(self._mean_from(self.r0, array("t", t, 0)))

    def var(self, t: ArrayLike) -> Numbers:
        """Var r(t) = sigma**2 / alpha (1 - e) (r0 e + beta (1 - e) / 2), with e = exp(-alpha t)."""
        exponent = -self.alpha * array("t", t, 0)
        kept, lost = np.exp(exponent), -np.expm1(exponent)
        return plain(self.sigma**2 * (lost / self.alpha) * (self.r0 * kept + self.beta * lost / 2))

    def std(self, t: ArrayLike) -> Numbers:
        """The standard deviation of r(t)."""
        return plain(np.sqrt(self.var(t)))

    def stationary(self) -> Gamma:
        """The law of r(t) for large t: gamma, with mean beta and scale sigma**2 / (2 alpha).

        >>> CIR(0.2, 0.04, 0.08, 0.01).stationary()
        Gamma(alpha=2.5, theta=0.016)
        """
        self._require_noise()
        scale = self.sigma**2 / (2 * self.alpha)
        return Gamma(self.beta / scale, scale)

    def transition_logpdf(self, r_from: ArrayLike, r_to: ArrayLike, dt: float) -> Numbers:
        """The log density of the rate at `r_to`, a time `dt` after it stood at `r_from`.

        With c = sigma**2 (1 - exp(-alpha dt)) / (4 alpha), that rate is c times a noncentral
        chi-square: 4 alpha beta / sigma**2 degrees of freedom, noncentrality r_from
        exp(-alpha dt) / c.

        >>> round(CIR(2, 0.05, 0.005, 0.05).transition_logpdf(0.05, 0.05, dt=1), 6)
        6.579624
        """
        self._require_noise()
        start, end, dt = _checked_step(r_from, r_to, dt)
        possible = (end >= 0) & (end < math.inf)
        end = np.where(possible, end, self.beta)
        density = log_density(self.alpha, self.beta, self.sigma, start, end, dt)
        return plain(np.where(possible, density, -math.inf))

    def transition_cdf(self, r_from: ArrayLike, r_to: ArrayLike, dt: float) -> Numbers:
        """The probability that the rate is at most `r_to`, a time `dt` after it stood at `r_from`.

        >>> round(CIR(0.1, 0.042, 0.3, 0.02).transition_cdf(0.02, 0.001, dt=1), 6)
        0.48709
        """
        start, end, dt = _checked_step(r_from, r_to, dt)
        if self.sigma == 0:
            return plain(1.0 * (end >= self._mean_from(start, dt)))
        c, degrees, shift = _chi_square(self.alpha, self.beta, self.sigma, start, dt)
        # SciPy's series fails for a nearly normal law, where Cornish and Fisher's is at its best.
        nearly_normal = degrees + shift > 1e5
        std = np.sqrt(2 * degrees + 4 * shift)
        z = np.clip((end / c - degrees - shift) / std, -40, 40)
        skewness = (8 * degrees + 24 * shift) / std**3
        kurtosis = (48 * degrees + 192 * shift) / std**4
        second_order = skewness**2 * (4 * z**3 - 7 * z) / 36 - kurtosis * (z**3 - 3 * z) / 24
        p = np.array(scipy.special.ndtr(z - skewness * (z**2 - 1) / 6 + second_order))
        rest = ~nearly_normal
        p[rest] = scipy.stats.ncx2.cdf(end[rest] / c, degrees, shift[rest])
        return plain(p)

    def discount(self, t: ArrayLike) -> Numbers:
        """The price today of 1 paid at time t: P(0, t) = E[exp(-integral of r from 0 to t)].

        It is exp(-A - B r0), where B' = 1 - alpha B - sigma**2 B**2 / 2 and A' = alpha beta B.
        """
        t = array("t", t, 0)
        return plain(np.exp(-t * self.yields(t)))

    def yields(self, t: ArrayLike) -> Numbers:
        """The continuously compounded yield -log P(0, t) / t; r0 at t = 0.

        >>> CIR(0.2, 0.04, 0.08, 0.01).yields([0, 10, math.inf]).round(5)
        array([0.01   , 0.02637, 0.03723])
        """
        # The textbook formula, rearranged so that nothing overflows or is divided by sigma.
        t = array("t", t, 0)
        h = math.hypot(self.alpha, math.sqrt(2) * self.sigma)
        long_yield = 2 * self.alpha * self.beta / (h + self.alpha)
        average_decay = scipy.special.exprel(-h * t)  # (1 - exp(-h t)) / (h t)
        x = -np.expm1(-h * t) * (self.sigma / h) * (self.sigma / (h + self.alpha))
        log_ratio = np.divide(-np.log1p(-x), x, out=np.ones_like(x), where=x > 0)
        a_over_t = long_yield * (1 - average_decay * log_ratio)
        b_over_t = average_decay / (1 - x)
        return plain(a_over_t + b_over_t * self.r0)

    def paths(
        self,
        times: ArrayLike,
        n: int,
        rng: Seed = None,
        method: Literal["exact", "euler"] = "exact",
    ) -> FloatArray:
        """`n` paths from r0 at time 0, seen at `times`: an array of shape (n, len(times)).

        "exact" draws from the transition law, so the steps may be of any length. "euler" takes
        one step r + alpha (beta - r) dt + sigma sqrt(max(r, 0)) dW to each time. It is biased,
        and its negative values are left for you to see.

        >>> CIR(0.2, 0.04, 0.08, 0.01).paths([0, 1, 2], n=1000, rng=1).shape
        (1000, 3)
        """
        if method not in ("exact", "euler"):
            raise ValueError(f'method must be "exact" or "euler"; got {method!r:.60}')
        times = rising_times(times)
        n = whole("n", n, 1, MAX_DRAWS // times.size)
        random = generator(rng)
        step = self._exact_step if method == "exact" else self._euler_step
        r, rates = np.full(n, self.r0), np.empty((times.size, n))
        for i, dt in enumerate(np.diff(times, prepend=0)):
            rates[i] = r = step(r, dt, random) if dt > 0 else r
        return rates.T

    @staticmethod
    def fit(series: ArrayLike, dt: float, method: Literal["mle", "moments"] = "mle") -> "CIRFit":
        """Fit to positive rates, oldest first and `dt` years apart. The model's r0 is the last.

        "mle" maximises the sum of `transition_logpdf` over the steps. "moments" matches the mean
        beta, the variance beta sigma**2 / (2 alpha) and the lag-1 autocorrelation exp(-alpha dt).

        >>> from lossmodels_edu import load_bill_rates
        >>> fit = CIR.fit(load_bill_rates(), dt=1 / 4)
        >>> round(fit.model.alpha, 3), round(fit.standard_errors["alpha"], 3)
        (0.04, 0.06)
        """
        from .cir_fitting import fit_cir

        return fit_cir(series, dt, method)

    def _mean_from(self, r: float | FloatArray, t: float | FloatArray) -> FloatArray:
        return np.asarray(r * np.exp(-self.alpha * t) - self.beta * np.expm1(-self.alpha * t))

    def _exact_step(self, r: FloatArray, dt: float, random: np.random.Generator) -> FloatArray:
        if self.sigma == 0:
            return self._mean_from(r, dt)
        c, degrees, shift = _chi_square(self.alpha, self.beta, self.sigma, r, dt)
        # Up to 1 degree NumPy draws a Poisson count, which fails for a huge mean. Beside such a
        # noncentrality the degrees of freedom make no difference.
        usable_degrees = np.where(shift > 1e12, max(degrees, 2), degrees)
        return c * random.noncentral_chisquare(usable_degrees, shift)

    def _euler_step(self, r: FloatArray, dt: float, random: np.random.Generator) -> FloatArray:
        noise = self.sigma * np.sqrt(np.maximum(r, 0) * dt) * random.standard_normal(r.size)
        return np.asarray(r + self.alpha * (self.beta - r) * dt + noise)

    def _require_noise(self) -> None:
        if self.sigma == 0:
            raise ValueError("with sigma = 0 the rate is certain and has no density; use mean(t)")

    def _summary(self) -> dict[str, object]:
        holds = 2 * self.alpha * self.beta >= self.sigma**2
        return {
            "half-life in years": math.log(2) / self.alpha,
            "Feller's condition": "holds" if holds else "fails: the rate can touch 0",
        }


def _checked_step(
    r_from: ArrayLike, r_to: ArrayLike, dt: float
) -> tuple[FloatArray, FloatArray, float]:
    start, end = np.broadcast_arrays(array("r_from", r_from, 0, _LARGEST), array("r_to", r_to))
    return start, end, number("dt", dt, above=0)


def _chi_square(
    alpha: float, beta: float, sigma: float, r: FloatArray, dt: float
) -> tuple[float, float, FloatArray]:
    """The scale, degrees of freedom and noncentrality of the rate a time dt after r."""
    c = sigma**2 * (-math.expm1(-alpha * dt) / alpha) / 4
    return c, 4 * alpha * beta / sigma**2, np.asarray(r * math.exp(-alpha * dt) / c)


def log_density(
    alpha: float, beta: float, sigma: float, r_from: FloatArray, r_to: FloatArray, dt: float
) -> FloatArray:
    """The log transition density, for arrays of one shape, without checks on the arguments.

    Half the chi-square has density exp(-u - v) (v / u)**(q / 2) I_q(2 sqrt(u v)) at v, where u is
    half the noncentrality, q + 1 is half the degrees of freedom and I is a Bessel function.
    """
    c, degrees, shift = _chi_square(alpha, beta, sigma, r_from, dt)
    u, v = shift / 2, np.asarray(r_to / (2 * c))
    large = (np.hypot(degrees / 2 - 1, 2 * np.sqrt(u * v)) > 100) & (v > 0)
    result = np.empty(u.shape)
    result[large] = _by_expansion(degrees / 2 - 1, u[large], v[large])
    result[~large] = _by_series(degrees / 2, u[~large], v[~large])
    return result - math.log(2 * c)


def _by_series(shape: float, u: FloatArray, v: FloatArray) -> FloatArray:
    """A Poisson mixture of gamma densities, summed by the hypergeometric function 0F1."""
    first_term = scipy.special.xlogy(shape - 1, v) - u - v - math.lgamma(shape)
    return np.asarray(first_term + np.log(scipy.special.hyp0f1(shape, u * v)))


def _by_expansion(q: float, u: FloatArray, v: FloatArray) -> FloatArray:
    """Debye's expansion of I_q (DLMF 10.41.3), with the huge exponents cancelled on paper."""
    s = np.hypot(q, 2 * np.sqrt(u * v))
    w, p = 2 * v / (q + s), (q / s) ** 2
    correction = (
        (3 - 5 * p) / 24
        + (81 - 462 * p + 385 * p**2) / (1152 * s)
        + (30375 - 369603 * p + 765765 * p**2 - 425425 * p**3) / (414720 * s**2)
    ) / s
    exponent = -u * (w - 1) ** 2 - q * (w - 1 - np.log(w))
    return np.asarray(exponent - np.log(2 * np.pi * s) / 2 + np.log1p(correction))
