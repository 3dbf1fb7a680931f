"""Exact simulation of the surplus, claim by claim: there is no time step to make an error."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..distributions import ClaimSize
from ..distributions.validation import FloatArray

_CLAIMS_AT_ONCE, _MOST_CLAIMS = 2**19, 10**10


class SurplusPath(NamedTuple):
    """The corners of one path, ready to plot. Each claim time appears twice: before and after."""

    times: FloatArray
    surplus: FloatArray

    @property
    def ruin_time(self) -> float:
        """The first time below zero; inf if there is none."""
        ruined = self.times[self.surplus < 0]
        return float(ruined[0]) if ruined.size else math.inf


def one_path(
    claim_rate: float,
    size: ClaimSize,
    premium_rate: float,
    u: float,
    horizon: float,
    rng: np.random.Generator,
) -> SurplusPath:
    """U(t) = u + c t - S(t) up to the horizon; it carries on after ruin."""
    if claim_rate * horizon > 10**7:
        raise ValueError(
            f"horizon must be at most {10**7 / claim_rate:g} to hold every claim of a path; got "
            f"{horizon:g}. `paths` gives the surplus at chosen times instead."
        )
    arrivals = np.sort(rng.uniform(0, horizon, rng.poisson(claim_rate * horizon)))
    paid = np.append(0.0, np.cumsum(size.rvs(arrivals.size, rng)))
    times = np.concatenate([[0.0], np.repeat(arrivals, 2), [horizon]])
    return SurplusPath(times, u + premium_rate * times - np.repeat(paid, 2))


def shortfalls(
    claim_rate: float,
    size: ClaimSize,
    premium_rate: float,
    horizon: float,
    n: int,
    rng: np.random.Generator,
) -> Iterator[tuple[NDArray[np.intp], FloatArray, FloatArray]]:
    """Blocks of (path numbers, claim times, S(t) - c t just after each claim), a row a path.

    Ruin can happen only at a claim. Past the horizon the shortfall is -inf.
    """
    expected = claim_rate * horizon
    if n * expected > _MOST_CLAIMS:
        raise ValueError(
            f"n must be at most {_MOST_CLAIMS / expected:,.0f} for {expected:g} claims a path, or "
            f"the simulation would take too long; got {n}"
        )
    columns = int(min(expected + 2 * math.sqrt(expected) + 1, 1024))
    rows = _CLAIMS_AT_ONCE // columns
    for first in range(0, n if expected else 0, rows):
        paths = np.arange(first, min(first + rows, n))
        now, paid = np.zeros((2, paths.size, 1))
        while paths.size:
            shape = (paths.size, columns)
            times = now + rng.exponential(1 / claim_rate, shape).cumsum(axis=1)
            totals = paid + size.rvs(times.size, rng).reshape(shape).cumsum(axis=1)
            yield paths, times, np.where(times <= horizon, totals - premium_rate * times, -np.inf)
            running = times[:, -1] <= horizon
            paths, now, paid = paths[running], times[running, -1:], totals[running, -1:]
