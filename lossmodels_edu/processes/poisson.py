"""The Poisson process, with a constant or a varying intensity."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..distributions import Poisson
from ..distributions.model import Model
from ..distributions.validation import (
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
from .intensity import evaluate, tabulate

if TYPE_CHECKING:
    from .poisson_fit import ArrivalFit

_MAX_TIMES = 2**24  # drawing them takes up to about 2 GB


@dataclass(frozen=True, repr=False)
class PoissonProcess(Model):
    """Counts in disjoint periods are independent, and N(t) - N(s) ~ Poisson(Λ(t) - Λ(s)).

    `rate` is the intensity λ in events a year: a number, or a function of the time in years,
    written for arrays or for single numbers. The mean function Λ(t) is its integral from 0 to t.
    Steps are found unaided, and so is any peak or gap at least five hours (0.0005 years) wide.
    For anything narrower, list the times at which it starts and ends in `breakpoints`.

    >>> arrivals = PoissonProcess(lambda t: 0.1 if t < 1 else 10)
    >>> arrivals.mean([1, 2]).round(6).tolist()
    [0.1, 10.1]
    >>> arrivals.count(1, 2)
    Poisson(lam=10)
    """

    rate: float | Callable[[Any], Any]
    breakpoints: ArrayLike = ()

    def __post_init__(self) -> None:
        if not callable(self.rate):
            self._store(rate=number("rate", self.rate, at_least=0))
        self._store(breakpoints=tuple(np.unique(array("breakpoints", self.breakpoints)).tolist()))

    def _parameters(self) -> dict[str, Any]:
        return super()._parameters() if self.breakpoints else {"rate": self.rate}

    def intensity(self, t: ArrayLike) -> Numbers:
        """λ(t), in events a year."""
        t = array("t", t, low=0)
        return plain(evaluate(self.rate, t) if callable(self.rate) else np.full(t.shape, self.rate))

    def mean(self, t: ArrayLike) -> Numbers:
        """Λ(t) = E[N(t)]. One call with an array is much quicker than a call for each time."""
        t = array("t", t, low=0)
        if not callable(self.rate):
            return plain(self.rate * t if self.rate else np.zeros(t.shape))
        if not t.any():
            return plain(np.zeros(t.shape))
        knots, means, _ = tabulate(self.rate, t.max(), np.append(self.breakpoints, t))
        return plain(np.append(0, means.cumsum())[np.searchsorted(knots, t)])

    def count(self, start: float, end: float | None = None) -> Poisson:
        """The law of the number of events in (start, end]; `count(t)` means (0, t]."""
        if end is None:
            start, end = 0, number("t", start, at_least=0)
        start = number("start", start, at_least=0)
        before, by_end = self.mean([start, number("end", end, at_least=start)])
        return Poisson(by_end - before)

    def times(self, horizon: float, rng: Seed = None) -> FloatArray:
        """Draw the arrival times of one path up to the horizon, in order."""
        return np.asarray(self.paths(horizon, 1, rng)[0])

    def paths(self, horizon: float, n: int, rng: Seed = None) -> FloatArray:
        """Draw the arrival times of n paths: one path a row, in order, padded with inf.

        The draw is exact. Candidates arrive at a rate that is a staircase just above λ, and one
        at time t is kept with probability λ(t) / (height of the stair). This is thinning.

        >>> times = PoissonProcess(lambda t: 6 * t).paths(2, 10_000, rng=1)
        >>> round(float((times <= 1).sum(axis=1).mean()))  # N(1) has mean 3
        3
        """
        horizon = number("horizon", horizon, at_least=0)
        n, rng = whole("n", n, 1, _MAX_TIMES), generator(rng)
        if callable(self.rate) and horizon > 0:
            knots, _, ceilings = tabulate(self.rate, horizon, np.asarray(self.breakpoints))
        else:
            knots = np.array([0, horizon])
            ceilings = np.array([0.0 if callable(self.rate) else self.rate])
        area = np.append(0, np.cumsum(ceilings * np.diff(knots)))
        if n * area[-1] > _MAX_TIMES:
            raise ValueError(
                f"n = {n:,} paths to horizon {horizon:g} need about {n * area[-1]:.3g} times; "
                f"the limit is {_MAX_TIMES:,}. Draw them in batches, or use count()."
            )

        path = np.repeat(np.arange(n), rng.poisson(area[-1], n))
        position = area[-1] * (1 - rng.random(path.size))
        stair = np.searchsorted(area, position) - 1
        times = knots[stair] + (position - area[stair]) / ceilings[stair]
        if callable(self.rate):
            chance = evaluate(self.rate, times) / ceilings[stair]
            if (chance > 1).any():
                warn_inaccurate(
                    f"The intensity has a narrow peak near t = {times[chance.argmax()]:.8g}, so "
                    "events are being missed. Give its start and end in breakpoints."
                )
            kept = rng.random(path.size) < chance
            path, times = path[kept], times[kept]

        counts = np.bincount(path, minlength=n)
        table = np.full((n, counts.max()), math.inf)
        table[np.arange(counts.max()) < counts[:, None]] = times
        table.sort(axis=1)
        return table

    @staticmethod
    def fit(
        events: object, start: object, end: object, model: str = "constant", harmonics: int = 1
    ) -> "ArrivalFit":
        """Fit an intensity, by maximum likelihood, to all the events from `start` to `end`.

        log λ = log(rate) + trend t + cos1 cos(2πy) + sin1 sin(2πy), where t is the years since
        `start` and y the fraction of the calendar year gone. `model` says which terms are there:
        "constant", "trend", "season" or "both". Each further harmonic k adds cos(2πky) and
        sin(2πky), and so allows one more peak a year.

        Times are dates, or years with whole numbers at 1 January. A date means the start of that
        day, so a record of 2020 and 2021 ends on "2022-01-01".

        >>> dates = ["2020-08-24", "2021-06-05", "2021-09-11"]
        >>> PoissonProcess.fit(dates, "2020-01-01", "2022-01-01").model
        PoissonProcess(rate=1.5)
        """
        from .poisson_fit import fit_arrivals  # which imports this module

        return fit_arrivals(events, start, end, model, harmonics)
