"""Chapter 0: using the checker, with nothing but elementary probability.

In one year a policy costs its insurer X dollars: 0, 500, 2,000 or 10,000, with probabilities
0.80, 0.12, 0.06 and 0.02.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number

Array = NDArray[np.float64]

COSTS = np.array([0.0, 500.0, 2_000.0, 10_000.0])
PROBABILITIES = np.array([0.80, 0.12, 0.06, 0.02])
CLAIM_PROBABILITY = float(PROBABILITIES[1:].sum())


def moment(k: int) -> float:
    return float(np.average(COSTS**k, weights=PROBABILITIES))


def expected_excess(costs: Array, probabilities: Array, deductible: float) -> float:
    """E[(X - d)+], as E[X] - E[min(X, d)]."""
    return float(probabilities @ costs - probabilities @ np.minimum(costs, deductible))


EXERCISES: list[Exercise] = [
    # E[X].
    Number(
        "0.1",
        expected=lambda: moment(1),
        quantity="money",
        mistakes=[
            Mistake(COSTS.mean, "The four costs are not equally likely. Weight each one."),
            Mistake(
                lambda: moment(1) / CLAIM_PROBABILITY,
                "That is the mean cost of a policy that has a claim. Most policies have none.",
            ),
        ],
        hints=[
            "A mean is an average in which each value counts as much as its probability.",
            "Multiply each cost by its probability, and add the four products.",
        ],
        explanation="This is the pure premium: what the policy costs on average.",
    ),
    # The standard deviation of X.
    Number(
        "0.2",
        expected=lambda: np.sqrt(np.average((COSTS - moment(1)) ** 2, weights=PROBABILITIES)),
        quantity="std",
        mistakes=[
            Mistake(
                lambda: np.sqrt(moment(2)),
                "That is the square root of E[X²]. The variance is measured about the mean.",
            ),
            Mistake(COSTS.std, "The four costs are not equally likely. Weight each one."),
        ],
        hints=[
            "Find the variance first: Var(X) = E[X²] - E[X]².",
            "For E[X²], square each cost before you weight it. Take the square root last.",
        ],
        explanation="It is several times the mean: one policy alone is very unpredictable.",
    ),
    # The probability that at least one of five independent policies has a claim.
    Number(
        "0.3",
        expected=lambda: stats.binom.sf(0, 5, CLAIM_PROBABILITY),
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: 5 * CLAIM_PROBABILITY,
                "Adding the five probabilities counts a year with several claims more than once.",
            ),
            Mistake(
                lambda: stats.binom.pmf(1, 5, CLAIM_PROBABILITY),
                "That is the probability of exactly one claim. Two or more count as well.",
            ),
        ],
        hints=[
            'The opposite of "at least one" is easier to work with.',
            "For independent policies, the probabilities of no claim multiply.",
        ],
    ),
    # Pr(X <= x) at the four costs.
    Number(
        "0.4",
        expected=lambda: [PROBABILITIES @ (x >= COSTS) for x in COSTS],
        quantity="probability",
        mistakes=[
            Mistake(lambda: PROBABILITIES, "Those are Pr(X = x). The question asks for Pr(X ≤ x)."),
            Mistake(
                lambda: [PROBABILITIES @ (x > COSTS) for x in COSTS],
                "Those are Pr(X < x). The distribution function includes x itself.",
            ),
        ],
        hints=[
            "Pr(X ≤ x) adds up the probabilities of all costs up to and including x.",
            "np.cumsum gives the running totals of an array.",
        ],
    ),
    # expected_payment(costs, probabilities, deductible): the mean of what exceeds the deductible.
    Function(
        "0.5",
        reference=expected_excess,
        inputs=[
            (COSTS, PROBABILITIES, 0.0),
            (COSTS, PROBABILITIES, 1_000.0),
            (np.array([100.0, 300.0]), np.array([0.5, 0.5]), 150.0),
            (np.array([100.0, 300.0]), np.array([0.5, 0.5]), 400.0),
        ],
        quantity="money",
        mistakes=[
            Mistake(
                lambda x, p, d: p @ (x - d),
                "A cost below the deductible leads to no payment, not to a negative one.",
            ),
            Mistake(
                lambda x, p, d: max(p @ x - d, 0),
                "Apply the deductible to each cost before you average, not to the mean.",
            ),
            Mistake(
                lambda x, p, d: p @ (x * (x > d)),
                "The insurer pays only the part of a cost that is above the deductible.",
            ),
        ],
        hints=[
            "Work out the payment for each cost, then take the mean as in exercise 0.1.",
            "np.maximum(a, 0) replaces the negative entries of an array by zero.",
        ],
    ),
    # From 1 policy to 100 independent ones, the standard deviation of the average cost is
    # (a) unchanged, (b) divided by 10, (c) divided by 100, (d) multiplied by 10.
    Choice(
        "0.6",
        correct="b",
        explanations={
            "a": "The mean of the average is unchanged. But do good and bad luck never cancel?",
            "b": "The variance of an average of n independent costs is Var(X)/n, so its standard "
            "deviation is divided by √n. This is why insurance works.",
            "c": "Dividing the total by 100 is only one step. The spread of the total grows too.",
            "d": "That is what happens to the total cost. The question is about the average.",
        },
        hints=[
            "The variances of independent costs add up. What is the variance of the total?",
            "Dividing a random variable by 100 divides its variance by 100².",
        ],
    ),
    # Today's value of 100, or of 50 with probability 0.1, when a sure 1 costs 0.97.
    Number(
        "0.7",
        expected=lambda: 97 - 0.1 * 97 / 2,
        quantity="money",
        rtol=2e-4,  # so that the chapter's own price, 92.11, does not pass
        mistakes=[
            Mistake(
                lambda: 95,
                "That is the expected payment in three years. What is it worth today?",
            ),
            Mistake(lambda: 95 / 0.97, "Money later is worth less than money now, not more."),
            Mistake(lambda: 95 * 0.97**3, "The 0.97 already covers all three years."),
            Mistake(lambda: 90 * 0.97, "Even after a catastrophe the bond pays something."),
            Mistake(lambda: 97, "That is the value of a sure 100. This payment is not sure."),
        ],
        hints=[
            "There are two steps: average over what may happen, then allow for the wait.",
            "Each dollar of the expected payment is worth 0.97 today.",
        ],
    ),
]
