"""Chapter 12: the capstone."""

import math

import numpy as np
from scipy import stats

from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.data import load_catastrophes
from lossmodels_edu.distributions import SingleParameterPareto
from lossmodels_edu.distributions.validation import FloatArray
from lossmodels_edu.processes import PoissonProcess
from lossmodels_edu.processes.event_times import as_years

GROWING = PoissonProcess(lambda t: 2 * np.exp(0.05 * t))
HEAVY = SingleParameterPareto(0.9, 3.5)
COUNTS = np.arange(1, 200)


def footing(threshold_years: float = 24, restate: bool = True) -> list[float]:
    """Deflate each loss to 1989, where the threshold is still 1.7, and only then inflate."""
    events = load_catastrophes()
    amounts = events["amount"].to_numpy()
    deflated = amounts / 1.03 ** (as_years("date", events["date"]) - 1989)
    kept = deflated >= 1.7 * 1.03 ** (threshold_years - 24)
    mean = deflated[kept].mean() * 1.03**24 if restate else amounts[kept].mean()
    return [1.7 * 1.03**threshold_years, float(kept.sum()), float(mean)]


def rank_from_the_top(distance: float, simulated: FloatArray) -> float:
    together = np.append(simulated, distance)
    return float(stats.rankdata(-together, method="max")[-1] / together.size)


def two_prices(r: float = 5, interest: float = 0.03) -> list[float]:
    """A sum of n exponential losses is gamma, so the chance of a trigger is a series."""
    laws = [stats.poisson.pmf(COUNTS, 10), stats.nbinom.pmf(COUNTS, r, r / (r + 10))]
    exceeds = stats.gamma.sf(40, COUNTS, scale=2)
    return [math.exp(-interest) * (1 - 0.5 * float(law @ exceeds)) for law in laws]


EXERCISES: list[Exercise] = [
    Number(
        "12.1",
        expected=lambda: GROWING.count(40, 41).mean(),
        mistakes=[
            Mistake(
                lambda: GROWING.mean(40) / 40,
                "That is the record's average. With a trend, next year is not an average year.",
            ),
            Mistake(
                lambda: GROWING.intensity(40),
                "That is the intensity as the year begins. It goes on rising during the year.",
            ),
            Mistake(
                lambda: GROWING.intensity(41),
                "That is the intensity as the year ends. It was lower for most of the year.",
            ),
        ],
        hints=[
            "An expected count is the integral of the intensity.",
            "The year after the record runs from t = 40 to t = 41.",
        ],
    ),
    Number(
        "12.2",
        expected=footing,
        labels=["the threshold", "the number kept", "their mean"],
        mistakes=[
            Mistake(
                lambda: footing(threshold_years=0),
                "The threshold inflates too. What is 1.7 of 1989 worth at 2013 prices?",
            ),
            Mistake(
                lambda: footing(restate=False),
                "You kept the right events. Take the mean of their restated amounts.",
            ),
        ],
        hints=[
            "Each loss grows for 2013 - when years.",
            "The list is complete for all 24 years only above the threshold of its first day, "
            "restated to 2013.",
        ],
    ),
    Function(
        "12.3",
        reference=rank_from_the_top,
        inputs=[
            (0.25, np.array([0.1, 0.2, 0.3, 0.15])),
            (0.5, np.array([0.1, 0.2, 0.3])),
            (0.2, np.array([0.1, 0.2, 0.3, 0.4, 0.05])),
        ],
        mistakes=[
            Mistake(
                lambda distance, simulated: np.mean(simulated >= distance),
                "Count the data as one more sample, so that the p-value cannot be 0.",
            ),
            Mistake(
                lambda distance, simulated: (
                    (1 + np.sum(simulated > distance)) / (1 + len(simulated))
                ),
                "A tie counts as at least as large.",
            ),
            Mistake(
                lambda distance, simulated: (
                    (1 + np.sum(simulated <= distance)) / (1 + len(simulated))
                ),
                "It is a large distance that speaks against the model.",
            ),
        ],
        hints=[
            "How many simulated distances are at least as large as the data's?",
            "Add 1 to that count, and 1 to the number of samples.",
        ],
    ),
    Number(
        "12.4",
        expected=lambda: 0.9 * HEAVY.limited_mean(100),
        quantity="money",
        mistakes=[
            Mistake(lambda: 0.75 * HEAVY.limited_mean(100), "Add the loading."),
            Mistake(lambda: 1.2 * HEAVY.limited_mean(100), "That is for one event, not one year."),
            Mistake(
                lambda: 0.9 * (HEAVY.limited_mean(100) - 3.5),
                "Every event costs at least 3.5, and that part is paid too.",
            ),
        ],
        hints=[
            "The mean payment is the integral of the survival function from 0 to the limit.",
            "Split the integral at 3.5. Then allow for the rate and the loading.",
        ],
    ),
    Number(
        "12.5",
        expected=two_prices,
        labels=["the Poisson price", "the negative binomial price"],
        rtol=2e-4,
        mistakes=[
            Mistake(lambda: two_prices(interest=0), "Discount the repayment."),
            Mistake(
                lambda: two_prices(r=10 / 3),
                "The variance over the mean is 1 + beta, not beta.",
            ),
        ],
        hints=[
            "A negative binomial has mean r beta and variance r beta (1 + beta).",
            "lm.Compound(N, X).sf(40) is the chance of a trigger, for either count.",
        ],
    ),
    Choice(
        "12.6",
        correct="c",
        explanations={
            "a": "The bounds cover the grid's error, and neither the estimates nor the limit.",
            "b": "Quantiles and bond prices need only probabilities, which always exist.",
            "c": "The data do not say where the tail ends, so show what the assumption does.",
            "d": "A lighter family is also a guess about the tail, and one that fits less well.",
        },
        hints=[
            "Which inputs came from the data, and which did not?",
            "Move the limit slider in section 12.6, and watch the mean and the VaR.",
        ],
    ),
]
