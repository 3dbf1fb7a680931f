"""Four tests of whether events came from a Poisson process.

All rest on one fact: given their number, the events of a process with a constant rate are
independent and uniform over the record. A small p-value is evidence against that; a large one
does not prove it. `events`, `start` and `end` are as in `PoissonProcess.fit`.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..distributions.model import Model
from ..distributions.validation import FloatArray, Seed, generator, whole
from .event_times import as_dates, as_years, observed
from .poisson import PoissonProcess
from .poisson_fit import Terms

_BATCHES, _BATCH = 20, 500  # 10,000 simulated records


@dataclass(frozen=True, repr=False)
class Evidence(Model):
    """A test statistic, and the chance of one at least as extreme if the null hypothesis holds."""

    statistic: float
    pvalue: float


def dispersion_test(
    events: object,
    start: object,
    end: object,
    periods: int | None = None,
    method: str = "simulation",
    rng: Seed = 0,
) -> Evidence:
    """Do the counts in equal periods (by default, years) vary more than Poisson counts would?

    The statistic is their sample variance over their mean. "simulation" compares it with that of
    records in which the same events are scattered at random. "chi-square" refers (periods - 1)
    times it to that law, which rejects too often when most periods are empty.

    >>> dispersion_test([0.1, 0.2, 0.3, 0.4, 0.5, 0.6], 0, 3, method="chi-square")
    Evidence(statistic=6, pvalue=0.002478752)
    """
    if method not in ("simulation", "chi-square"):
        raise ValueError(f"method must be 'simulation' or 'chi-square'; got {method!r:.60}")
    t, _, span = observed(events, start, end)
    k = whole("periods", max(round(span), 2) if periods is None else periods, 2, 20_000)
    counts = np.histogram(t, k, (0, span))[0]
    ratio = float(counts.var(ddof=1) / counts.mean())
    if method == "chi-square":
        return Evidence(ratio, float(special.chdtrc(k - 1, (k - 1) * ratio)))
    # With the total fixed, the ratio rises with the sum of squares, whose ties are exact.
    rng, equal = generator(rng), np.full(k, 1 / k)
    squares = [(rng.multinomial(t.size, equal, _BATCH) ** 2).sum(axis=1) for _ in range(_BATCHES)]
    return Evidence(ratio, _rank(counts @ counts, np.concatenate(squares)))


def trend_test(events: object, start: object, end: object) -> Evidence:
    """Laplace's test: do the events come later, or earlier, than a constant rate would put them?

    z = (mean time - T / 2) / (T / sqrt(12 n)) is close to standard normal, and positive for a
    rising rate. The p-value is two-sided. If there is a season, use a record of whole years.

    >>> trend_test([7, 8, 9], 0, 10)
    Evidence(statistic=1.8, pvalue=0.07186064)
    """
    t, _, span = observed(events, start, end)
    z = float(t.mean() / span - 0.5) * math.sqrt(12 * t.size)
    return Evidence(z, float(2 * special.ndtr(-abs(z))))


def season_test(events: object, start: object, end: object, harmonics: int = 1) -> Evidence:
    """Do the events favour some time of year? No season is named, so none is picked by looking.

    Over whole years this is Rayleigh's test: (2 / n) [(Σ cos 2πy)² + (Σ sin 2πy)²] is close to
    chi-square with 2 degrees of freedom. Each further harmonic adds such a term, and 2 degrees.
    A part year is allowed for, through the mean and covariance of the waves over the record.

    >>> season_test([0.7, 1.7, 2.7, 3.7, 4.7], 0, 5)
    Evidence(statistic=10, pvalue=0.006737947)
    """
    t, origin, span = observed(events, start, end)
    terms = Terms(origin, trend=False, harmonics=whole("harmonics", harmonics, 1, 6))
    x, weights = terms.over(span)
    excess = terms.at(t).mean(axis=1) - x @ weights / span
    score = float(t.size * excess @ np.linalg.solve(np.cov(x, aweights=weights, ddof=0), excess))
    return Evidence(score, float(special.chdtrc(len(x), score)))


def rescaling_test(
    events: object,
    start: object,
    end: object,
    process: PoissonProcess | None = None,
    rng: Seed = 0,
) -> Evidence:
    """On the clock Λ(t) of `process`, are the gaps between events exponential?

    `process` has time 0 at `start`, as a fit's `.model` does; by default its rate is constant.
    The statistic is the Kolmogorov-Smirnov distance of the n + 1 gaps, both ends included, from
    the exponential law with their mean. So it tests the shape of λ, and not its level. The
    p-value is simulated. Dates without a time of day are first spread at random over their day.

    >>> rescaling_test(range(1, 20), 0, 20).pvalue < 0.001  # far too regular
    True
    """
    if not isinstance(process, PoissonProcess | None):
        raise ValueError(f"process must be a PoissonProcess, as fit.model is; got {process!r:.60}")
    t, origin, span = observed(events, start, end)
    rng, dates = generator(rng), as_dates("events", events)
    if dates is not None and (dates == dates.astype("datetime64[D]")).all():
        seconds = rng.integers(86_400, size=t.size).astype("timedelta64[s]")
        t = np.sort(np.minimum(as_years("events", dates + seconds) - origin, span))
    gaps = np.diff((process or PoissonProcess(1)).mean(np.concatenate([[0], t, [span]])))
    if not gaps.any():
        raise ValueError("process must expect some events between start and end; it expects none")

    def scaled(distance: FloatArray, m: int) -> FloatArray:
        """Stephens's scaling, under which the law of the distance hardly depends on m."""
        return (distance - 0.2 / m) * (math.sqrt(m) + 0.26 + 0.5 / math.sqrt(m))

    m, distance = min(gaps.size, 500), _distance(gaps)
    null = np.concatenate([_distance(rng.exponential(size=(_BATCH, m))) for _ in range(_BATCHES)])
    return Evidence(float(distance), _rank(scaled(distance, gaps.size), scaled(null, m)))


def _distance(gaps: FloatArray) -> FloatArray:
    """The Kolmogorov-Smirnov distance of each row from the exponential law with its mean."""
    m = gaps.shape[-1]
    cdf = -np.expm1(-np.sort(gaps) / gaps.mean(axis=-1, keepdims=True))
    return np.asarray(np.abs(cdf - (np.arange(m) + 0.5) / m).max(axis=-1) + 0.5 / m)


def _rank(seen: FloatArray, simulated: FloatArray) -> float:
    """A simulated p-value. The real record counts as one more draw, so it is never 0."""
    return float((1 + np.sum(simulated >= seen)) / (1 + simulated.size))
