"""Chapter 1: claim counts, claim sizes, covers and maximum likelihood."""

import numpy as np
from scipy import stats

from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.data import load_danish_fire
from lossmodels_edu.distributions import (
    Exponential,
    NegativeBinomial,
    Pareto,
    Poisson,
    SingleParameterPareto,
    fit,
)
from lossmodels_edu.distributions.validation import FloatArray

REPORTED = np.array([1200.0, 1500.0, 2100.0, 3400.0, 6800.0])


def storm_moments() -> list[float]:
    """The mean and variance of N1 + 2 N2, for independent Poisson counts."""
    single, double = Poisson(2), Poisson(0.5)
    return [single.mean() + 2 * double.mean(), single.var() + 4 * double.var()]


def layer_means(limit: float) -> list[float]:
    payment = Exponential(2000).cover(500, limit)
    return [payment.mean(), payment.above(0).mean()]


def exponential_fit(truncation: float | None) -> list[float]:
    result = fit(Exponential, REPORTED, truncation)
    return [result.distribution.theta, result.standard_errors["theta"]]


def tail_index(losses: FloatArray, threshold: float) -> float:
    return fit(SingleParameterPareto, losses[losses > threshold], threshold).distribution.alpha


def large_fires() -> FloatArray:
    losses = load_danish_fire()["amount"].to_numpy(dtype=float)
    return np.asarray(losses[losses >= 10])


def cost_per_large_fire(deductible: float = 300, limit: float = 200) -> float:
    """By SciPy's generalised Pareto distribution for the excesses over 10."""
    shape, _, scale = stats.genpareto.fit(large_fires() - 10, floc=0)
    excess = Pareto(1 / shape, scale / shape)
    start = deductible - 10
    return float(excess.limited_mean(start + limit) - excess.limited_mean(start))


def ground_up_cost() -> float:
    result = fit(Pareto, large_fires(), truncation=10)
    return result.n / 11 * result.distribution.cover(300, 200).mean()


EXERCISES: list[Exercise] = [
    # Pr(N > 0) for the (a, b, 0) count with mean 3 and variance 7.5.
    Number(
        "1.1",
        expected=lambda: NegativeBinomial(2, 1.5).sf(0),
        quantity="probability",
        mistakes=[
            Mistake(lambda: Poisson(3).sf(0), "A Poisson count's variance would equal its mean."),
            Mistake(
                lambda: NegativeBinomial(3 / 2.5, 2.5).sf(0),
                "The variance over the mean is 1 + β, not β.",
            ),
            Mistake(
                lambda: NegativeBinomial(1, 3).sf(0),
                "A geometric count with mean 3 has variance 12. You need a second parameter.",
            ),
            Mistake(
                lambda: NegativeBinomial(2, 1.5).pmf(1),
                "That is the probability of exactly one claim. Two or more count as well.",
            ),
        ],
        hints=[
            "Which family has a variance above its mean?",
            "Solve rβ = 3 and rβ(1 + β) = 7.5. The probability of no claim is the pgf at 0.",
        ],
    ),
    # The mean and variance of the count with pgf exp(2 (z - 1) + 0.5 (z² - 1)).
    Number(
        "1.2",
        expected=storm_moments,
        labels=["the mean", "the variance"],
        mistakes=[
            Mistake(lambda: [3, 10], "P''(1) is E[N(N - 1)], which is not yet the variance."),
            Mistake(lambda: [3, 1], "P''(1) is E[N(N - 1)], not E[N²]. Add E[N] to it first."),
            Mistake(lambda: [3, 3], "This count is not Poisson: some claims come in pairs."),
            Mistake(lambda: [3, 2], "The second number is the standard deviation. Square it."),
            Mistake(lambda: [3, 13], "The second number is E[N²]. The variance is about the mean."),
            Mistake(lambda: [2.5, 2.5], "Those describe the storms. N counts the claims."),
        ],
        hints=[
            "Differentiate twice by the chain rule, and use P(1) = 1.",
            "E[N] = P'(1), and Var(N) = P''(1) + E[N] - E[N]².",
        ],
    ),
    # Exponential(2000), deductible 500, limit 3000: the mean per loss and per payment.
    Number(
        "1.3",
        expected=lambda: layer_means(3000),
        labels=["the cost per loss", "the cost per payment"],
        quantity="money",
        mistakes=[
            Mistake(
                lambda: layer_means(2500),
                "The limit caps the payment, not the loss. At what loss is it reached?",
            ),
            Mistake(lambda: layer_means(np.inf), "You have left out the limit."),
            Mistake(lambda: layer_means(3000)[::-1], "Give the cost per loss first."),
            Mistake(
                lambda: layer_means(3000)[0] / np.array([1, Exponential(2000).cdf(500)]),
                "Divide by the share of losses that lead to a payment, not the share that do not.",
            ),
        ],
        hints=[
            "The cost per loss is the area under the survival function across the layer.",
            "Integrate exp(-x / 2000) from d to d + limit. Per payment, divide by Pr(X > d).",
        ],
    ),
    # pareto_mean_excess(alpha, theta, d).
    Function(
        "1.4",
        reference=lambda alpha, theta, d: Pareto(alpha, theta).above(d).mean() - d,
        inputs=[(3.0, 2000.0, 500.0), (1.5, 10.0, 40.0), (2.0, 100.0, 0.0)],
        quantity="money",
        mistakes=[
            Mistake(
                lambda alpha, theta, d: Pareto(alpha, theta).stop_loss(d),
                "That is the mean per loss. Condition on the loss exceeding d.",
            ),
            Mistake(
                lambda alpha, theta, d: Pareto(alpha, theta).above(d).mean(),
                "That is the mean of the whole loss, given that it exceeds d. Take off d.",
            ),
            Mistake(
                lambda alpha, theta, d: Pareto(alpha, theta).mean(),
                "That is E[X]. Only an exponential loss starts afresh once it has passed d.",
            ),
            Mistake(
                lambda alpha, theta, d: d / (alpha - 1),
                "That is for the single-parameter Pareto. This one has x + θ in place of x.",
            ),
        ],
        hints=[
            "e(d) = E[(X - d)+] / Pr(X > d).",
            "Integrate (θ / (x + θ))^α from d to infinity. Most of it cancels when you divide.",
        ],
    ),
    # The estimate of an exponential mean from losses above 1000, and its standard error.
    Number(
        "1.5",
        expected=lambda: exponential_fit(1000),
        labels=["the estimate", "the standard error"],
        quantity="money",
        mistakes=[
            Mistake(lambda: exponential_fit(None), "That ignores the reporting threshold."),
            Mistake(
                lambda: [REPORTED.mean() - 1000, REPORTED.std(ddof=1) / np.sqrt(5)],
                "Take the standard error from the observed information, not the sample variance.",
            ),
            Mistake(
                lambda: np.power(exponential_fit(1000), [1, 2]),
                "The inverse of the information is a variance. Take its square root.",
            ),
        ],
        hints=[
            "Each loss contributes f(x) / Pr(X > 1000) to the likelihood.",
            "Simplify that ratio. It is an exponential density, but of what?",
            "Section 1.7 gives the estimate and its standard error. Apply it to the excesses.",
        ],
    ),
    # tail_index(losses, threshold): Hill's estimator.
    Function(
        "1.6",
        reference=tail_index,
        inputs=[
            (np.array([2.0, 4.0, 8.0]), 1.0),
            (np.array([3.0, 12.0, 7.0, 45.0, 20.0]), 10.0),
            (REPORTED, 1500.0),
        ],
        mistakes=[
            Mistake(lambda x, x0: 1 / tail_index(x, x0), "That is the estimate of 1 / α."),
            Mistake(
                lambda x, x0: 1 / np.mean(np.log(x / x0)),
                "Leave out the losses that are not above the threshold.",
            ),
            Mistake(
                lambda x, x0: 1 / np.mean(np.log(x[x >= x0] / x0)),
                "Keep only the losses strictly above the threshold.",
            ),
            Mistake(
                lambda x, x0: x.size / np.sum(np.log(x[x > x0] / x0)),
                "n should count only the losses that you kept.",
            ),
            Mistake(
                lambda x, x0: 1 / np.mean(np.log(x[x > x0])),
                "The threshold belongs in the density too: measure each loss against it.",
            ),
        ],
        hints=[
            "The density is minus the derivative of the survival function.",
            "log L = n log α - α Σ log(x / x0), plus terms without α. Set its derivative to 0.",
        ],
    ),
    # The yearly cost of 200 in excess of 300, from a Pareto fitted to the fires from 10 up.
    Number(
        "1.7",
        expected=lambda: large_fires().size / 11 * cost_per_large_fire(),
        quantity="money",
        mistakes=[
            Mistake(cost_per_large_fire, "That is the cost per fire. How many are there a year?"),
            Mistake(
                lambda: large_fires().size * cost_per_large_fire(),
                "That is the cost of all eleven years.",
            ),
            Mistake(
                lambda: 197 * cost_per_large_fire(),
                "197 a year is the count above 1. Your claim size is for fires above 10.",
            ),
            Mistake(
                ground_up_cost,
                "You paired the count of fires above 10 with the size of all fires. Use .observed.",
            ),
            Mistake(
                lambda: large_fires().size / 11 * cost_per_large_fire(deductible=200, limit=300),
                'In "200 in excess of 300", which number is the deductible?',
            ),
            Mistake(
                lambda: 0, "That is the burning cost. A model can price what has not happened."
            ),
        ],
        hints=[
            "Pass only the losses of 10 or more to lm.fit, with truncation=10.",
            "Multiply the yearly number of those fires by the mean of fit.observed.cover(...).",
        ],
    ),
    # The gamma has the best AIC, but its QQ plot curves above the diagonal.
    Choice(
        "1.8",
        correct="c",
        explanations={
            "a": "AIC ranks only the candidates that were tried. Could all of them be poor?",
            "b": "Look at the axes again. Above the diagonal, which is larger: loss or model?",
            "c": "The large losses exceed the model's quantiles, so its tail is too light, and "
            "a high layer depends on nothing else.",
            "d": "Those claims really happened. Which claims does a high layer pay for?",
        },
        hints=[
            "A point above the diagonal compares an actual loss with what the model expected.",
            "A high layer's cost is an area under the far tail of the survival function.",
        ],
    ),
]
