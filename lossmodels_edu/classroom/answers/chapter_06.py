"""Chapter 6: Poisson processes."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

from lossmodels_edu.aggregate import compound_fft, discretize
from lossmodels_edu.classroom.exercise import (
    SQUARED_MEAN,
    Choice,
    Exercise,
    Function,
    Mistake,
    Number,
)
from lossmodels_edu.data import load_catastrophes
from lossmodels_edu.distributions import Lognormal
from lossmodels_edu.processes import PoissonProcess, trend_test

Array = NDArray[np.float64]


def large_claim_by(which: int = 2, years: float = 1.5, share: float = 0.04) -> float:
    return float(stats.gamma.cdf(years, which, scale=1 / (40 * share)))


def growing_std(start: float = 1, square: float = 3000**2 + 2000**2) -> float:
    return math.sqrt(PoissonProcess(lambda t: 10 + 6 * t**2).count(start, 2).var() * square)


def solved_times(clock: Array, a: float, b: float) -> Array:
    """Find by search the time at which the mean function reaches each value."""

    def shortfall(t: float, value: float) -> float:
        return value - a * math.expm1(b * t) / b

    return np.array([optimize.brentq(shortfall, 0, 100, args=(value,)) for value in clock])


def laplace(years: Array, start: float, end: float, sides: int = 2) -> tuple[float, float]:
    result = trend_test(years, start, end)
    return result.statistic, result.pvalue * sides / 2


def laplace_slip(years: Array, start: float, end: float, centre: float) -> tuple[float, float]:
    """Laplace's test with the average time measured from `centre`, right or wrong."""
    z = (years.mean() - centre) * math.sqrt(12 * years.size) / (end - start)
    return z, math.erfc(abs(z) / math.sqrt(2))


def laplace_upper_tail(years: Array, start: float, end: float) -> tuple[float, float]:
    z, _ = laplace(years, start, end)
    return z, math.erfc(z / math.sqrt(2))


def spring_payment(start: float = 59 / 365, model: str = "season", harmonics: int = 2) -> float:
    """Without a trend, the spring of 1989 is like that of 2013."""
    events = load_catastrophes()
    arrivals = PoissonProcess.fit(events["date"], 1989, 2013, model, harmonics).model
    logs = np.log(events["amount"].to_numpy())
    sizes = discretize(Lognormal(logs.mean(), logs.std()), 20 / 200.5, 2**14)  # a cell ends at 20
    return float(100 * (1 - compound_fft(arrivals.count(start, start + 0.25), sizes).cdf(20)))


EXERCISES: list[Exercise] = [
    Number(
        "6.1",
        expected=lambda: stats.poisson.pmf(5, 6) * stats.binom.pmf(2, 5, 1 / 3),
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: stats.poisson.pmf(2, 2) * stats.poisson.pmf(5, 6),
                "The two periods overlap, so their counts are not independent.",
            ),
            Mistake(
                lambda: stats.poisson.pmf(2, 2) * stats.poisson.pmf(5, 4),
                "The five claims of the year include the first two.",
            ),
            Mistake(
                lambda: stats.poisson.pmf(2, 2) * stats.poisson.pmf(3, 6),
                "The second period is not a whole year. What is its mean count?",
            ),
            Mistake(
                lambda: stats.binom.pmf(2, 5, 1 / 3),
                "That is conditional on five claims in the year. The question asks for both.",
            ),
        ],
        hints=[
            "Only periods that do not overlap have independent counts.",
            "How many claims must the last eight months bring, and what is their mean?",
        ],
    ),
    Number(
        "6.2",
        expected=large_claim_by,
        quantity="probability",
        mistakes=[
            Mistake(lambda: large_claim_by(which=1), "That is the chance for the first claim."),
            Mistake(lambda: large_claim_by(which=3), "Exactly two claims is also enough."),
            Mistake(lambda: large_claim_by(years=1), "The period is a year and a half."),
            Mistake(
                lambda: stats.poisson.pmf(2, 2.4),
                "That is exactly two claims. With three or more, the second is also in time.",
            ),
        ],
        hints=[
            "Thin the process: at what rate do the large claims arrive?",
            "The second arrives by time t exactly when N(t) is at least 2.",
        ],
    ),
    Number(
        "6.3",
        expected=growing_std,
        quantity="std",
        mistakes=[
            Mistake(lambda: growing_std(start=0), "That covers both years. Take the second alone."),
            Mistake(lambda: growing_std(square=2000**2), SQUARED_MEAN),
            Mistake(lambda: growing_std(square=3000**2), "The formula needs E[X²], not Var(X)."),
            Mistake(
                lambda: math.sqrt(23.5 * 13e6),
                "The intensity is curved, so its mid-year value is not its average. Integrate it.",
            ),
        ],
        hints=[
            "The count is Poisson, and its mean is the area under the intensity from 1 to 2.",
            "The variance of the loss is that mean times E[X²].",
        ],
    ),
    Function(
        "6.4",
        reference=lambda gaps, a, b: solved_times(np.cumsum(gaps), a, b),
        inputs=[(np.array([1.0, 0.5]), 2.0, 1.0), (np.array([0.3, 2.1, 0.05, 1.4]), 0.6, 0.05)],
        mistakes=[
            Mistake(solved_times, "Add up the gaps first: it is the arrivals that are rescaled."),
            Mistake(
                lambda gaps, a, b: np.cumsum(solved_times(gaps, a, b)),
                "That restarts the intensity at each event. Add up the gaps before rescaling.",
            ),
            Mistake(
                lambda gaps, a, b: np.log(b * np.cumsum(gaps) / a) / b,
                "The mean function is 0 at time 0. Keep the lower limit of its integral.",
            ),
            Mistake(
                lambda gaps, a, b: a * np.expm1(b * np.cumsum(gaps)) / b,
                "That applies the mean function. Going back to real time needs its inverse.",
            ),
        ],
        hints=[
            "np.cumsum turns the gaps into arrival times on the rescaled clock.",
            "Integrate the intensity from 0 to t, set that equal to an arrival, and solve for t.",
        ],
    ),
    Function(
        "6.5",
        reference=laplace,
        inputs=[(np.array([7.0, 8.0, 9.5]), 0, 10), (np.array([2001.5, 2003, 2008.2]), 2000, 2020)],
        mistakes=[
            Mistake(
                lambda years, start, end: laplace(years, start, end, sides=1),
                "That p-value is one-sided. A trend in either direction should count.",
            ),
            Mistake(
                lambda years, start, end: laplace_slip(years, start, end, (end - start) / 2),
                "The record need not start at 0. Where is its midpoint?",
            ),
            Mistake(laplace_upper_tail, "A falling rate makes z negative. Use its size."),
            Mistake(
                lambda years, start, end: laplace(years, years.min(), years.max()),
                "Use the ends of the record, not the first and last event.",
            ),
        ],
        hints=[
            "Subtract start from every time, so that the record runs from 0 to T.",
            "z = (mean time - T / 2) / (T / sqrt(12 n)). Double the normal tail beyond abs(z).",
        ],
    ),
    Number(
        "6.6",
        expected=spring_payment,
        quantity="money",
        mistakes=[
            Mistake(lambda: spring_payment(start=0), "That quarter starts on 1 January."),
            Mistake(lambda: spring_payment(harmonics=1), "One harmonic misses the spring peak."),
            Mistake(
                lambda: spring_payment(model="constant", harmonics=1),
                "That uses a constant rate. Pass model='season'.",
            ),
            Mistake(
                lambda: spring_payment() / 100, "That is the chance of a payment, not its cost."
            ),
        ],
        hints=[
            "Fit with model='season' and harmonics=2, then move the clock with starting().",
            "Give count(0.25) and X to lm.Compound, and find the chance of exceeding 20.",
        ],
    ),
    Choice(
        "6.7",
        correct="c",
        explanations={
            "a": "That p-value is for a month named in advance. How was March chosen?",
            "b": "Doubling pays for looking in two directions. How many months did she look at?",
            "c": "The test must repeat the search that picked March.",
            "d": "A large p-value is a lack of evidence, not proof of the null hypothesis.",
        },
        hints=[
            "Would she have written the same report if October had had six fires?",
            "Scatter 30 fires over 12 months many times, and note the largest count each time.",
        ],
    ),
]
