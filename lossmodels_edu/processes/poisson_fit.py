"""Fit a constant, a trend and a season to the times of events.

The log-likelihood of events at t_1, ..., t_n in a record of T years is Σ log λ(t_i) - Λ(T).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from scipy import special

from ..distributions.fit_results import Rows, TableDisplay
from ..distributions.quadrature import WEIGHTS, nodes
from ..distributions.validation import FloatArray, number, whole
from .event_times import as_years, observed
from .intensity import MAX_YEARS
from .poisson import PoissonProcess

_MODELS = ("constant", "trend", "season", "both")


@dataclass(frozen=True)
class Terms:
    """The functions of time that the coefficients multiply in log λ, the constant aside."""

    start: float
    trend: bool
    harmonics: int

    def names(self) -> list[str]:
        waves = [f"{wave}{k + 1}" for k in range(self.harmonics) for wave in ("cos", "sin")]
        return ["trend"] * self.trend + waves

    def at(self, t: FloatArray) -> FloatArray:
        """One row for each term, at t years after the start."""
        angle = 2 * np.pi * (self.start % 1 + t)
        waves = [wave((k + 1) * angle) for k in range(self.harmonics) for wave in (np.cos, np.sin)]
        return np.array([t] * self.trend + waves)

    def over(self, span: float) -> tuple[FloatArray, FloatArray]:
        """The terms at the nodes of a quadrature rule for the record, and the rule's weights."""
        if self.harmonics and not 1 - 1 / 365 <= span <= MAX_YEARS:
            raise ValueError(f"a season needs a record of 1 to {MAX_YEARS} years; got {span:.4g}")
        cells = 256 + math.ceil(64 * span) * bool(self.harmonics)
        knots = np.linspace(0, span, cells + 1)
        return self.at(nodes(knots[:-1], knots[1:]).ravel()), np.tile(WEIGHTS * span / cells, cells)


@dataclass(frozen=True, repr=False)
class ArrivalFit(TableDisplay):
    """The result of `PoissonProcess.fit`. The log-likelihood takes time in years."""

    n: int
    loglik: float
    _terms: Terms
    _estimates: tuple[float, ...]
    _errors: tuple[float, ...]

    @property
    def model(self) -> PoissonProcess:
        """The fitted process, with time 0 at the start of the record."""
        return self.starting(self._terms.start)

    def starting(self, date: object) -> PoissonProcess:
        """The fitted process with time 0 at this date or year; any trend is carried on to it."""
        delay = number("date", as_years("date", date)) - self._terms.start
        rate, *slopes = self._estimates

        def fitted_intensity(t: FloatArray) -> FloatArray:
            return np.asarray(rate * np.exp(np.tensordot(slopes, self._terms.at(t + delay), 1)))

        return PoissonProcess(fitted_intensity if slopes else rate)

    @property
    def aic(self) -> float:
        """Twice the number of parameters, less twice the log-likelihood. Lower is better."""
        return 2 * len(self._estimates) - 2 * self.loglik

    @property
    def parameters(self) -> Mapping[str, float]:
        """The estimates, by name: rate, then whichever of trend, cos1, sin1, ... were fitted."""
        names = ["rate", *self._terms.names()]
        return MappingProxyType(dict(zip(names, self._estimates, strict=True)))

    @property
    def standard_errors(self) -> Mapping[str, float]:
        """By parameter name, from the inverse of the information matrix."""
        return MappingProxyType(dict(zip(self.parameters, self._errors, strict=True)))

    def _layout(self) -> tuple[str, Rows, list[str]]:
        rows: Rows = [("parameter", "estimate", "standard error")]
        for name, value in self.parameters.items():
            rows.append((name, f"{value:.4g}", f"{self.standard_errors[name]:.3g}"))
        title = f"Poisson process fitted to {self.n:,} event{'s' * (self.n != 1)}"
        return title, rows, [f"log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}"]


def fit_arrivals(
    events: object, start: object, end: object, model: str, harmonics: int
) -> ArrivalFit:
    """See `PoissonProcess.fit`."""
    if model not in _MODELS:
        raise ValueError(f"model must be one of {_MODELS}; got {model!r:.60}")
    t, origin, span = observed(events, start, end)
    seasonal, n = model in ("season", "both"), t.size
    if whole("harmonics", harmonics, 1, 6) > 1 and not seasonal:
        raise ValueError(f"harmonics needs model 'season' or 'both'; got {model!r}")
    terms = Terms(origin, model in ("trend", "both"), int(harmonics) * seasonal)
    if model == "constant":
        return ArrivalFit(n, n * math.log(n / span) - n, terms, (n / span,), (n**0.5 / span,))

    # Whatever the slopes b, the best rate makes Λ(T) = n. That leaves a concave function of b.
    x, weights = terms.over(span)
    average = terms.at(t).mean(axis=1)

    def log_area(b: FloatArray) -> float:
        return float(special.logsumexp(b @ x + np.log(weights)))

    b = np.zeros(len(x))
    for _ in range(100):  # Newton's method
        share = weights * np.exp(b @ x - log_area(b))
        expected = x @ share
        covariance = (x - expected[:, None]) * share @ (x - expected[:, None]).T
        if share.max() > 0.1 or np.linalg.cond(covariance) > 1e13:
            break  # the intensity is collapsing into spikes
        step = np.linalg.solve(covariance, average - expected)
        if step @ (average - expected) < 1e-16:
            log_rate = math.log(n) - log_area(b)
            if abs(log_rate) > 600 or np.abs(np.diff(b @ x))[share[1:] > 1e-9].max() > 1:
                break
            inverse = np.linalg.inv(n * covariance)
            rate_error = math.exp(log_rate) * math.sqrt(1 / n + expected @ inverse @ expected)
            errors = (rate_error, *np.sqrt(inverse.diagonal()).tolist())
            loglik = float(n * (log_rate + b @ average - 1))
            return ArrivalFit(n, loglik, terms, (math.exp(log_rate), *b.tolist()), errors)
        while step @ average < log_area(b + step) - log_area(b) - 1e-12:
            step /= 2
        b = b + step
    raise ValueError(
        f"model {model!r} cannot be fitted to these {n} events: they are too few or too tightly "
        "bunched, so the intensity collapses into spikes. Fit fewer terms."
    )
