"""Chapter 8: from compound Poisson to Brownian motion."""

import math
import sys

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

from lossmodels_edu.classroom.exercise import (
    SQUARED_MEAN,
    Choice,
    Exercise,
    Function,
    Mistake,
    Number,
)
from lossmodels_edu.data import load_danish_fire
from lossmodels_edu.distributions import Discrete, Gamma
from lossmodels_edu.processes import BrownianMotion, Surplus

Array = NDArray[np.float64]


def design(shape: float = 2, scale: float = 1) -> list[float]:
    """Match the moments at alpha = 1 with a gamma Y, and let the package do the scaling."""
    Y = Gamma(shape, scale)
    rate = 12 / Y.moment(2)
    U = Surplus(rate, Y, premium_rate=2 + rate * Y.mean()).scaled(0.1)
    return [U.claim_rate, U.premium_rate, 2 * U.premium_rate - U.drift]


def design_from(rate: float, drift: float = 2) -> list[float]:
    """What follows from a claim rate, right or wrong."""
    return [rate, drift + 0.2 * rate, drift + 0.4 * rate]


def insurer(loading: float = 0.08, square: float = 4000**2 + 6000**2) -> BrownianMotion:
    return BrownianMotion(loading * 500 * 4000, 500 * square)


def capital(model: BrownianMotion, probability: float = 0.01) -> float:
    return float(optimize.brentq(lambda u: model.ruin_probability(u) - probability, 0, 1e8))


def timing(power: int = 1) -> list[float]:
    tau = insurer().ruin_time(400_000)
    return [tau.mean(), tau.std() ** power]


def squares(values: Array) -> float:
    return math.dist(values[1:], values[:-1]) ** 2


def without_overflowing_term(u: float, T: float, mu: float, variance: float) -> float:
    """The formula with its second term dropped wherever the exponential overflows."""
    if -2 * mu * u / variance > math.log(sys.float_info.max):
        return float(stats.norm(u + mu * T, math.sqrt(variance * T)).cdf(0))
    return float(BrownianMotion(mu, variance).ruin_probability(u, T))


def danish(brownian_ruin: bool = False) -> list[float]:
    losses = load_danish_fire()["amount"].to_numpy()
    U = Surplus(197, Discrete(losses), loading=0.1)
    u = capital(U.brownian(), 0.005)
    m1, m2, m3 = (np.mean(losses**k) for k in (1, 2, 3))
    model = U.brownian() if brownian_ruin else U
    return [u, 0.2 * m1 * m3 / (3 * m2**2), model.ruin_probability(u)]


EXERCISES: list[Exercise] = [
    Number(
        "8.1",
        expected=lambda: stats.norm(1 + 12, 8).sf(10),
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: stats.norm(15, math.sqrt(80)).sf(10),
                "That ignores what is known at time 1. Start the clock there.",
            ),
            Mistake(
                lambda: stats.norm(13, 16).sf(10),
                "It is the variance that grows in proportion to time, not the standard deviation.",
            ),
            Mistake(lambda: stats.norm(13, 64).sf(10), "Divide by the standard deviation."),
            Mistake(lambda: stats.norm(12, 8).sf(10), "The gain already stands at 1."),
        ],
        hints=[
            "Restate the event in terms of the increment B(5) - B(1).",
            "Over four years the increment is normal, with mean 4 μ and variance 4 σ².",
        ],
    ),
    Number(
        "8.2",
        expected=design,
        labels=["the claim rate", "the premium rate", "the distance"],
        mistakes=[
            Mistake(lambda: design(1e9, 2e-9), SQUARED_MEAN),
            Mistake(lambda: design_from(12 / 0.02), "σ² needs E[X²], not Var(X)."),
            Mistake(lambda: design_from(12 / 0.6), "In E[X²], the scale 0.1 is squared too."),
            Mistake(
                lambda: design_from(design()[0], drift=0),
                "The premium must exceed the expected claims by the drift.",
            ),
            Mistake(
                lambda: [*design()[:2], 2],
                "The last is the net gain. For the distance, falls count as well as climbs.",
            ),
        ],
        hints=[
            "Find E[X] and E[X²] first. The variance rate is λ E[X²].",
            "The drift is c - λ E[X], and the expected distance in a year is c + λ E[X].",
        ],
    ),
    Number(
        "8.3a",
        expected=lambda: capital(insurer()),
        quantity="money",
        mistakes=[
            Mistake(lambda: capital(insurer(square=4000**2)), SQUARED_MEAN),
            Mistake(lambda: capital(insurer(square=6000**2)), "σ² needs E[X²], not Var(X)."),
            Mistake(
                lambda: capital(insurer(loading=1.08)),
                "The drift is the premium less the expected claims.",
            ),
            Mistake(lambda: 2 * capital(insurer()), "The exponent of ruin has a factor of 2."),
            Mistake(lambda: capital(insurer(), 0.005), "The target here is 1%."),
        ],
        hints=[
            "The drift is the loading times the expected claims, and σ² = λ E[X²].",
            "Set exp(-2 μ u / σ²) equal to 0.01, and take logarithms.",
        ],
    ),
    Number(
        "8.3b",
        expected=timing,
        labels=["the mean", "the standard deviation"],
        mistakes=[Mistake(lambda: timing(2), "The second is the variance. Take its square root.")],
        hints=[
            "Given ruin, the time is inverse Gaussian. Use the μ and σ² of part (a).",
            "Its mean is u / μ and its variance is u σ² / μ³.",
        ],
    ),
    Function(
        "8.4",
        reference=lambda times, values: squares(values) / np.ptp(times),
        inputs=[
            (np.array([1.0, 2.0, 5.0]), np.array([10.0, 12.0, 9.0])),
            (np.array([0.5, 0.6, 0.8, 1.3, 2.0]), np.array([4.0, 3.5, 4.4, 6.0, 5.1])),
        ],
        mistakes=[
            Mistake(lambda times, values: squares(values), "Divide by the length of the period."),
            Mistake(
                lambda times, values: squares(values) / times[-1],
                "The period starts at the first time, which need not be 0.",
            ),
            Mistake(
                lambda times, values: np.mean(np.diff(values) ** 2 / np.diff(times)),
                "That averages the steps' own rates. Add the squares first, and divide once.",
            ),
            Mistake(
                lambda times, values: squares(values) / (len(times) - 1),
                "That is per step. Divide by the time in years.",
            ),
        ],
        hints=["np.diff gives the increments.", "Square them before adding, not after."],
    ),
    Function(
        "8.5",
        reference=lambda u, T, mu, variance: BrownianMotion(mu, variance).ruin_probability(u, T),
        inputs=[(4, 8, 0.5, 2), (3, 2, -1, 4), (1, 1, 0, 1), (10, 2, -5, 0.1), (30, 3, -9.8, 0.2)],
        quantity="probability",
        mistakes=[
            Mistake(
                lambda u, T, mu, variance: stats.norm(u + mu * T, math.sqrt(variance * T)).cdf(0),
                "That leaves out the paths that are ruined and climb back. Keep the second term.",
            ),
            Mistake(
                without_overflowing_term,
                "That treats the second term as 0 when it fails. A huge factor times a tiny one "
                "can be of ordinary size.",
            ),
        ],
        hints=[
            "Print the two factors of the second term separately.",
            "Add their logarithms, then exponentiate once. Look up stats.norm.logcdf.",
        ],
    ),
    Number(
        "8.6",
        expected=danish,
        labels=["the capital", "epsilon", "the probability of ruin"],
        mistakes=[
            Mistake(
                lambda: danish(brownian_ruin=True),
                "The last is the Brownian probability. Ask the Surplus for the true one.",
            ),
            Mistake(
                lambda: np.multiply(danish(), [1, 1, 100]),
                "Give the probability as a decimal, not a percentage.",
            ),
        ],
        hints=[
            "lm.Surplus(197, X, loading=0.1) has .drift, .variance and .ruin_probability(u).",
            "With R0 = 2 μ / σ², the capital is log(200) / R0, and ε = R0 E[X³] / (3 E[X²]).",
        ],
    ),
    Choice(
        "8.7",
        correct="d",
        explanations={
            "a": "That runs the same paths four times as fast. Does ultimate ruin notice?",
            "b": "That halves every amount, and both capitals with them.",
            "c": "That goes further into the tail, where the approximation is no better.",
            "d": "The gap is about ε, which is proportional to the loading.",
        },
        hints=[
            "Write the yardstick ε in terms of the loading and the claim's moments.",
            "Which of the changes alters any part of that formula without cancelling?",
        ],
    ),
]
