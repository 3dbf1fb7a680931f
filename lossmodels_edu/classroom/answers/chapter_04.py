"""Chapter 4: grids, wrap-around, risk measures and the motor-insurance case."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, stats

from lossmodels_edu.aggregate import Compound, Lattice, compound_fft, discretize
from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.distributions import ClaimSize, Lognormal, NegativeBinomial, Pareto, Poisson

Array = NDArray[np.float64]

MOTOR_RATE = 0.0922
MOTOR_CLAIM = Lognormal(14.2962 - math.log(1e6), 1.1383)  # Rp million
ACCIDENTS = NegativeBinomial(5, 4)
TAXI_PAYMENT = MOTOR_CLAIM.cover(deductible=0.5, limit=25)
YEAR = Lattice(10, [0.60, 0.25, 0.08, 0.05, 0.02])
RUNNING_TOTALS = "Those are the probabilities of landing at or below each point. Take differences."


def pareto_grid(method: str) -> Array:
    return discretize(Pareto(2, 100), step=50, points=3, method=method).pmf


def wrapped_geometric(damping: float = 1.0) -> Array:
    """The geometric probabilities wound round four points, each lap damped once more."""
    laps = 0.5 ** np.arange(1, 81).reshape(20, 4)
    return np.asarray(damping ** np.arange(20) @ laps)


def measures_with(tail_value: float) -> list[float]:
    return [YEAR.ppf(0.95), tail_value, YEAR.stop_loss(15)]


def mean_from(amount: float) -> float:
    """E[S | S >= amount]."""
    return float(np.average(YEAR.x, weights=YEAR.pmf * (amount <= YEAR.x)))


def premiums_by_limited_mean(g: Array, h: float, mean: float) -> Array:
    """E[S] - E[min(S, d)], where every total beyond the grid counts as d."""
    x = h * np.arange(len(g))
    return np.asarray(mean - np.minimum.outer(x, x) @ g - x * (1 - g.sum()))


def premiums_on_grid_alone(g: Array, h: float, mean: float) -> Array:
    x = h * np.arange(len(g))
    return np.asarray(np.maximum(x - x[:, None], 0) @ g)


def taxi_tail(payment: ClaimSize, paid_share: float = 1.0) -> list[float]:
    total = Compound(ACCIDENTS.thin(paid_share), payment)
    return [total.ppf(0.99), total.tvar(0.99)]


def taxi_tail_on_chapter_grid() -> list[float]:
    total = compound_fft(ACCIDENTS, discretize(TAXI_PAYMENT, step=0.5, points=2**12))
    return [total.ppf(0.99), total.tvar(0.99)]


def share_above_50(k: int) -> float:
    """E[X**k; X > 50] / E[X**k], by integrating the density."""
    part, _ = integrate.quad(lambda x: x**k * MOTOR_CLAIM.pdf(x), 50, np.inf)
    return float(part / MOTOR_CLAIM.moment(k))


def smallest_pool() -> int:
    claim = discretize(MOTOR_CLAIM, step=0.25, points=2**15)
    policies = 1000
    while True:
        count = Poisson(MOTOR_RATE * policies)
        premiums = 1.25 * count.mean() * MOTOR_CLAIM.mean()
        if compound_fft(count, claim, tilt=10).cdf(premiums) >= 0.995:
            return policies
        policies += 1000


def smallest_normal_pool() -> int:
    policy = Compound(Poisson(MOTOR_RATE), MOTOR_CLAIM)
    policies = (stats.norm.ppf(0.995) * policy.std() / (0.25 * policy.mean())) ** 2
    return 1000 * math.ceil(policies / 1000)


EXERCISES: list[Exercise] = [
    # Pareto(2, 100) on a step of 50, by rounding.
    Number(
        "4.1a",
        expected=lambda: pareto_grid("rounding"),
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: pareto_grid("down"),
                "That moves every claim down. Rounding cuts halfway between the grid points.",
            ),
            Mistake(
                lambda: pareto_grid("up"),
                "That moves every claim up. Rounding cuts halfway between the grid points.",
            ),
            Mistake(lambda: pareto_grid("rounding").cumsum(), RUNNING_TOTALS),
            Mistake(
                lambda: pareto_grid("rounding") / pareto_grid("rounding").sum(),
                "Do not rescale the three to sum to 1. The rest belongs to later points.",
            ),
        ],
        hints=[
            "Which claims are nearer to 0 than to 50? Which are nearest to 50?",
            "Evaluate Pr(X > x) at 25, 75 and 125, and take differences, starting from 1.",
        ],
    ),
    # The same, preserving the mean.
    Number(
        "4.1b",
        expected=lambda: pareto_grid("mean-preserving"),
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: pareto_grid("rounding"),
                "That is rounding again. This rule uses the limited mean, not the cdf.",
            ),
            Mistake(lambda: pareto_grid("mean-preserving").cumsum(), RUNNING_TOTALS),
        ],
        hints=[
            "Find the limited mean L(d) at 0, 50, 100 and 150.",
            "A claim lands above kh with probability (L(kh + h) - L(kh)) / h. Take differences.",
        ],
    ),
    # A geometric count of unit claims, by FFT on four points.
    Number(
        "4.2a",
        expected=wrapped_geometric,
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: wrapped_geometric(damping=0),
                "Those are the true probabilities. What does the FFT do with totals of 4 or more?",
            ),
            Mistake(
                lambda: wrapped_geometric()[[0, 3, 2, 1]],
                "The inverse transform needs the opposite sign in its exponent: i, not -i.",
            ),
            Mistake(lambda: 4 * wrapped_geometric(), "The inverse transform divides by n."),
            Mistake(
                lambda: np.fft.fft(wrapped_geometric()),
                "That is the result of step 4. It remains to invert it.",
            ),
        ],
        hints=[
            "The claim's list is (0, 1, 0, 0), so its DFT holds the powers of -i.",
            "Apply 1/(2 - z) to each entry. To invert, weight entry j by i^(jk), add, divide by 4.",
        ],
    ),
    # What still wraps onto point 0 with a tilt of log 16.
    Number(
        "4.2b",
        expected=lambda: wrapped_geometric(1 / 16)[0] - 0.5,
        mistakes=[
            Mistake(
                lambda: wrapped_geometric(1 / 16)[0],
                "That is the value returned. Subtract the true probability.",
            ),
            Mistake(lambda: wrapped_geometric()[0] - 0.5, "That is the excess without a tilt."),
            Mistake(
                lambda: (wrapped_geometric()[0] - 0.5) / 16,
                "Only the first lap shrinks by exp(-t). The second shrinks by exp(-2t).",
            ),
            Mistake(lambda: 0.5**5 / 16, "That is S = 4 alone. Totals of 8, 12, ... wrap too."),
        ],
        hints=[
            "Which totals land on point 0, and by what factor does the tilt shrink each?",
            "Sum the geometric series exp(-t) Pr(S = 4) + exp(-2t) Pr(S = 8) + ...",
        ],
    ),
    # VaR and TVaR at 95%, and the stop-loss premium at 15.
    Number(
        "4.3",
        expected=lambda: measures_with(YEAR.tvar(0.95)),
        labels=["the VaR", "the TVaR", "the stop-loss premium"],
        quantity="money",
        mistakes=[
            Mistake(
                lambda: measures_with(mean_from(40)),
                "Your TVaR averages only the years above the VaR, which are fewer than 5%.",
            ),
            Mistake(
                lambda: measures_with(mean_from(30)),
                "Your TVaR averages all years at or above the VaR, which are more than 5%.",
            ),
            Mistake(
                lambda: [YEAR.ppf(0.95), YEAR.tvar(0.95), mean_from(15) - 15],
                "Your premium averages only the years with a payment. Count the others as zero.",
            ),
        ],
        hints=[
            "Write out the cdf. Where does it first reach 0.95?",
            "The premium at d is the sum of (x - d) Pr(S = x) over the amounts x above d.",
            "TVaR is the VaR, plus the stop-loss premium at the VaR divided by 0.05.",
        ],
    ),
    # stop_loss_premiums(g, h, mean), where g may stop short of the tail.
    Function(
        "4.4",
        reference=premiums_by_limited_mean,
        inputs=[
            (np.array([0.5, 0.25, 0.125]), 1.0, 1.0),
            (YEAR.pmf[:4].copy(), 10.0, 6.4),
            (np.array([0.1, 0.0, 0.3, 0.2, 0.1]), 0.5, 4.0),
        ],
        quantity="money",
        mistakes=[
            Mistake(
                premiums_on_grid_alone,
                "A sum over the grid misses the years beyond it. Start from the exact mean.",
            ),
            Mistake(
                lambda g, h, mean: mean - h * np.cumsum(1 - np.cumsum(g)),
                "Your premiums are one step ahead. The first has a retention of zero.",
            ),
            Mistake(
                lambda g, h, mean: premiums_by_limited_mean(g, 1, mean),
                "The grid points are h apart, not 1 apart.",
            ),
            Mistake(
                lambda g, h, mean: mean - h * np.minimum(*np.indices((len(g), len(g)))) @ g,
                "In E[min(S, d)], the probability beyond the grid counts too, at the amount d.",
            ),
        ],
        hints=[
            "What is the premium for a retention of zero?",
            "In which years does the reinsurer gain if the retention rises by h, and how much?",
            "Each premium is the one before, less h Pr(S > kh). 1 - np.cumsum(g) gives Pr(S > kh).",
        ],
    ),
    # VaR and TVaR at 99% for a negative binomial count of covered claims.
    Number(
        "4.5",
        expected=lambda: taxi_tail(TAXI_PAYMENT),
        labels=["the VaR", "the TVaR"],
        quantity="money",
        mistakes=[
            Mistake(
                lambda: taxi_tail(MOTOR_CLAIM),
                "That is the damage. Apply the deductible and the limit to each accident first.",
            ),
            Mistake(
                lambda: taxi_tail(MOTOR_CLAIM.cover(deductible=0.5)),
                "You have left out the limit.",
            ),
            Mistake(
                lambda: taxi_tail(MOTOR_CLAIM.cover(limit=25)), "You have left out the deductible."
            ),
            Mistake(
                lambda: taxi_tail(MOTOR_CLAIM.cover(deductible=0.5, limit=24.5)),
                "The limit applies to the payment, after the deductible, not to the damage.",
            ),
            Mistake(
                lambda: taxi_tail(TAXI_PAYMENT, paid_share=float(MOTOR_CLAIM.sf(0.5))),
                "Small accidents are already payments of zero. Do not thin the count as well.",
            ),
            Mistake(
                taxi_tail_on_chapter_grid,
                "Nearly, but the grid is too coarse or too short. Try halving the step, and "
                "doubling the length.",
            ),
        ],
        hints=[
            "X.cover(deductible=..., limit=...) is the payment for one accident. Discretise that.",
            "TVaR sums over the whole tail, so make the grid some twenty times the mean.",
            "Keep the length and halve the step until four figures stop moving.",
        ],
    ),
    # The shares of the mean and of the variance that come from claims over Rp 50 million.
    Number(
        "4.6",
        expected=lambda: [share_above_50(1), share_above_50(2)],
        labels=["the share of the mean", "the share of the variance"],
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: [share_above_50(0), share_above_50(1)],
                "k = 0 gives the share of the number of claims. You need k = 1 and k = 2.",
            ),
            Mistake(
                lambda: [1, 1], "Check the units: mu is for claims in rupiah, so b must be too."
            ),
        ],
        hints=[
            "Divide the formula by E[X^k]. What is left?",
            "mu is for claims in rupiah, so b is 50e6, and the logarithm is the natural one.",
        ],
    ),
    # The fewest policies, in whole thousands, for which a 25% loading suffices at 99.5%.
    Number(
        "4.7",
        expected=smallest_pool,
        quantity="count",
        mistakes=[
            Mistake(
                smallest_normal_pool,
                "A normal approximation would accept that many, but the true tail is heavier.",
            ),
            Mistake(lambda: smallest_pool() // 1000, "Give policies, not thousands of policies."),
            Mistake(lambda: smallest_pool() + 1000, "That many are enough, but so are fewer."),
        ],
        hints=[
            "With m policies the count is Poisson with mean 0.0922 m, and the claims are the same.",
            "For m = 1000, 2000, ..., find the cdf of S at 1.25 times its mean.",
        ],
    ),
    # 1,000 policies on the one-policy grid: (a) accept, (b) refine, (c) lengthen, (d) rescale.
    Choice(
        "4.8",
        correct="c",
        explanations={
            "a": "Two grids can share a fault. What do his two have in common?",
            "b": "The step is already under a thousandth of a typical claim. What stays the same?",
            "c": "The mean alone lies beyond the grid's end, so most of the probability has "
            "wrapped round. Halving the step tests the step, never the length.",
            "d": "Rescaling hides lost probability, and does not move wrapped probability back.",
        },
        hints=[
            "What is the pure premium for 1,000 policies?",
            "Compare it with the largest amount on each of his grids.",
        ],
    ),
]
