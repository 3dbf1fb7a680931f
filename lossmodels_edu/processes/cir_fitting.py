"""Fitting the CIR model to a series of rates, by likelihood or by moments."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..distributions.fit_results import Rows, TableDisplay
from ..distributions.maximize import Axis, maximize, slope_and_curvature
from ..distributions.validation import AccuracyWarning, FloatArray, number, warn_inaccurate
from .cir import CIR, log_density

_NAMES = ("alpha", "beta", "sigma")
_NO_REVERSION = "no mean reversion is seen in these rates, so alpha and beta mean nothing singly"
_NO_LEVEL = "these rates decay towards 0, so beta runs to 0"
_NO_MEMORY = "successive rates are not positively correlated, so alpha runs to infinity"
_NO_NOISE = "these rates follow a smooth curve, so sigma runs to 0"


@dataclass(frozen=True, repr=False)
class CIRFit(TableDisplay):
    """The result of `CIR.fit`.

    `model` starts from the last of the `n` rates. `loglik` is its log-likelihood given the first.
    `warning` is None for a regular fit, and otherwise says why there are no standard errors.
    """

    model: CIR
    method: str
    n: int
    dt: float
    loglik: float
    warning: str | None
    _errors: tuple[float, ...]

    @property
    def parameters(self) -> Mapping[str, float]:
        """The estimates of alpha, beta and sigma, by name."""
        return MappingProxyType({name: getattr(self.model, name) for name in _NAMES})

    @property
    def standard_errors(self) -> Mapping[str, float]:
        """Large-sample standard errors, by name; nan where the usual theory fails."""
        return MappingProxyType(dict(zip(_NAMES, self._errors, strict=True)))

    def _layout(self) -> tuple[str, Rows, list[str]]:
        rows: Rows = [("parameter", "estimate", "standard error")]
        for (name, value), error in zip(self.parameters.items(), self._errors, strict=True):
            rows.append((name, f"{value:.4g}", "none" if math.isnan(error) else f"{error:.2g}"))
        how = "maximum likelihood" if self.method == "mle" else "moments"
        title = f"CIR fitted by {how} to {self.n:,} rates, {self.dt:.4g} years apart"
        note = f"log-likelihood {self.loglik:.2f}; r0 is the last rate, {self.model.r0:.4g}"
        return title, rows, [note, self.warning] if self.warning else [note]


class _Estimate(NamedTuple):
    values: FloatArray
    errors: FloatArray = np.full(3, math.nan)
    trouble: str | None = None


def fit_cir(series: ArrayLike, dt: float, method: str) -> CIRFit:
    """See `CIR.fit`."""
    if method not in ("mle", "moments"):
        raise ValueError(f'method must be "mle" or "moments"; got {method!r:.60}')
    dt = number("dt", dt, above=0)
    r = _checked_rates(series, dt)
    values, errors, trouble = (_by_likelihood if method == "mle" else _by_moments)(r, dt)
    warning = f"The fit is on a boundary: {trouble}." if trouble else None
    if warning:
        warn_inaccurate(warning)
    alpha, beta, sigma = values.tolist()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)  # percent was judged from the data
        model = CIR(alpha, beta, sigma, r[-1])
    loglik = float(model.transition_logpdf(r[:-1], r[1:], dt).sum())
    return CIRFit(model, method, r.size, dt, loglik, warning, tuple(errors.tolist()))


def _by_likelihood(r: FloatArray, dt: float) -> _Estimate:
    """Search over the logs of alpha, alpha beta and sigma, each in a natural unit.

    The drift at zero, alpha beta, stays finite when alpha runs to 0, while beta does not.
    """
    steps = r.size - 1
    span = steps * dt
    rough_sigma = math.sqrt(np.mean(np.diff(r) ** 2 / (r[:-1] + r[1:])) * 2 / dt)

    def parameters(point: FloatArray) -> FloatArray:
        speed, drift, noise = np.exp(point)
        return np.array([speed / span, r.mean() * drift / speed, rough_sigma * noise])

    def height(point: FloatArray) -> float:
        alpha, beta, sigma = parameters(point)
        return float(log_density(alpha, beta, sigma, r[:-1], r[1:], dt).mean())

    fastest = math.log(10 * steps)  # alpha dt = 10: a step forgets all but exp(-10) of the past
    axes = [
        Axis(-12, fastest, _NO_REVERSION, _NO_MEMORY),
        Axis(-16, fastest + 5, _NO_LEVEL, _NO_MEMORY),
        Axis(-12, 6, _NO_NOISE),
    ]
    start = math.log(-steps * math.log(max(_autocorrelation(r), 0.1)))
    top, trouble = maximize(height, axes, [(start, start, 0)])
    if top[0] > fastest - 0.5:  # the likelihood is so flat here that the search may stop short
        trouble = _NO_MEMORY
    if trouble:
        return _Estimate(parameters(top), trouble=trouble)
    slope, curvature = slope_and_curvature(height, top)
    if np.linalg.eigvalsh(curvature).max() >= 0:
        return _Estimate(parameters(top), trouble="the likelihood is flat in some direction")
    top = max(top, top - np.linalg.solve(curvature, slope), key=height)  # one Newton step
    to_logs = np.array([[1, 0, 0], [-1, 1, 0], [0, 0, 1]])  # log beta = log(alpha beta) - log alpha
    covariance = to_logs @ np.linalg.inv(-steps * curvature) @ to_logs.T
    return _Estimate(parameters(top), parameters(top) * np.sqrt(np.diag(covariance)))


def _by_moments(r: FloatArray, dt: float) -> _Estimate:
    """Match the stationary mean, variance and lag-1 autocorrelation."""
    beta, variance, rho = r.mean(), r.var(ddof=1), _autocorrelation(r)
    if rho <= 0:
        raise ValueError(
            f"series has a lag-1 autocorrelation of {rho:.3g}, but that of a CIR rate is "
            "exp(-alpha dt), which is positive. Are these the rates themselves, in date order?"
        )
    alpha = -math.log(rho) / dt
    values = np.array([alpha, beta, math.sqrt(2 * alpha * variance / beta)])
    if np.cov(r[:-1], r[1:])[0, 1] >= r[:-1].var(ddof=1):  # a regression slope of 1 or more
        return _Estimate(values, trouble=_NO_REVERSION)

    # The delta method. In the model, x and y below decay on average by rho and rho**2 a step.
    # So each estimate's error is an average of surprises, which are uncorrelated over time.
    x, scale = r - beta, variance / beta
    y = x**2 - 2 * scale * x - variance
    x_surprise, y_surprise = x[1:] - rho * x[:-1], y[1:] - rho**2 * y[:-1]
    d_alpha = -x[:-1] * x_surprise / (variance * rho * dt)
    d_beta = x_surprise / (1 - rho)
    d_variance = y_surprise / (1 - rho**2) + 2 * scale * d_beta
    d_sigma = values[2] * (d_alpha / alpha + d_variance / variance - d_beta / beta) / 2
    return _Estimate(values, np.std([d_alpha, d_beta, d_sigma], axis=1) / math.sqrt(r.size - 1))


def _autocorrelation(r: FloatArray) -> float:
    x = r - r.mean()
    return float(x[:-1] @ x[1:] / (x @ x))


def _checked_rates(series: ArrayLike, dt: float) -> FloatArray:
    try:
        r = np.asarray(series, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"series must hold only numbers: {error}") from None
    if r.ndim != 1 or r.size < 5:
        raise ValueError(f"series must be one column of 5 or more rates; got shape {r.shape}")
    dates = np.asarray(getattr(series, "index", None))  # a pandas Series may carry dates
    dated = dates.dtype.kind == "M"

    def refuse(bad: NDArray[np.bool_], what: str, why: str) -> None:
        if bad.any():
            i, count = int(bad.argmax()), int(bad.sum())
            where = f"on {dates[i].astype('datetime64[D]')}" if dated else f"at position {i}"
            raise ValueError(
                f"series has {count:,} {what} rate{'s' * (count > 1)} among {r.size:,}; "
                f"the first is {r[i]:g}, {where}. {why}"
            )

    refuse(~np.isfinite(r), "missing or infinite", "A fit needs a rate at every step.")
    refuse(
        r <= 0,
        "zero or negative",
        "CIR cannot take them: its noise is sigma sqrt(r), so it never goes below 0, and its "
        "density at 0 is zero or infinite. Fit a period without them, or use another model.",
    )
    if r.min() == r.max():
        raise ValueError(f"series must vary; every rate is {r[0]:g}")
    if dated:
        _check_dates(dates, dt)
    if r.max() > 1:
        warn_inaccurate(
            f"The rates reach {r.max():g}, which means {r.max():.0%} a year. "
            "If they are in percent, divide them by 100."
        )
    return r


def _check_dates(dates: NDArray[np.datetime64], dt: float) -> None:
    days = np.diff(dates) / np.timedelta64(1, "D")
    if not (days > 0).all():
        raise ValueError("series must have one rate for each date, oldest first; try sort_index()")
    if not 0.8 < dt / (days.mean() / 365.25) < 1.25:
        warn_inaccurate(
            f"dt is {dt:.3g} years, but the dates are {days.mean() / 365.25:.3g} years apart on "
            "average. A wrong dt rescales alpha and sigma."
        )
