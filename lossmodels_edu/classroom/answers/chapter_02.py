"""Chapter 2: the collective risk model."""

import itertools
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, stats

from lossmodels_edu.aggregate import Lattice, compound_convolution, compound_fft, discretize
from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.distributions import ClaimCount, Lognormal, NegativeBinomial, Poisson

Array = NDArray[np.float64]


def fleet_std(count_variance: float = 15, claim_std: float = 3000) -> float:
    """From E[S²] = E[N] E[X²] + E[N (N - 1)] E[X]², with E[N] = 6 and E[X] = 2000."""
    pairs = count_variance + 6**2 - 6
    return math.sqrt(6 * (claim_std**2 + 2000**2) + pairs * 2000**2 - (6 * 2000) ** 2)


def listed_years(ordered: bool = True) -> Array:
    """Add up every possible list of at most two claims."""
    g, chance = np.zeros(5), {1: 0.6, 2: 0.4}
    for count, probability in enumerate([0.5, 0.3, 0.2]):
        for claims in itertools.product(chance, repeat=count):
            if ordered or list(claims) == sorted(claims):
                g[sum(claims)] += probability * math.prod(chance[claim] for claim in claims)
    return g


def convolved(count: ClaimCount, f: ArrayLike, points: int) -> Array:
    padded = np.pad(np.asarray(f), (0, points))[:points]
    return compound_convolution(count, Lattice(1, padded)).pmf


def after_deductible() -> Array:
    return convolved(NegativeBinomial(2, 1), [0.4, 0.4, 0.2], 3)


def without_the_divisor() -> Array:
    """Leaving out 1 - a f_0 = 0.8 is like shrinking every non-zero payment's chance by it."""
    return convolved(NegativeBinomial(2, 1), [0.4, 0.4 * 0.8, 0.2 * 0.8], 3)


def from_no_claims(g: Array) -> Array:
    """The same recursion, started from Pr(N = 0)."""
    return np.asarray(g / g[0] * NegativeBinomial(2, 1).pmf(0))


def poisson_total(lam: float, f: Array, points: int) -> Array:
    return convolved(Poisson(lam), f, points)


def reading_past_the_end(lam: float, f: Array, points: int) -> Array:
    return poisson_total(lam, f[np.arange(points)], points)


def without_the_factor_j(lam: float, f: Array, points: int) -> Array:
    """Leaving out j is like dividing each f_j by it, while the start stays as it was."""
    shrunk = f / np.maximum(np.arange(len(f)), 1)
    return poisson_total(lam, shrunk, points)


def geometric_tail() -> float:
    """The sum of m exponential claims is gamma."""
    m = np.arange(1, 300)
    return float(stats.nbinom.pmf(m, 1, 1 / 5) @ stats.gamma.sf(6000, m, scale=500))


def years_needed(margin: float = 0.02 * 0.005, standard_errors: float = 1.96) -> float:
    def excess(years: float) -> float:
        return float(standard_errors * stats.bernoulli.std(0.005) / math.sqrt(years) - margin)

    return float(optimize.brentq(excess, 1, 1e12))


def warehouse_var(count: ClaimCount) -> float:
    return float(compound_fft(count, discretize(Lognormal(3, 1), 1, 4096), tilt=15).ppf(0.995))


EXERCISES: list[Exercise] = [
    Number(
        "2.1",
        expected=fleet_std,
        quantity="std",
        mistakes=[
            Mistake(
                lambda: fleet_std(count_variance=6),
                "E[N] E[X²] is the variance for a Poisson count. This count varies more.",
            ),
            Mistake(
                lambda: fleet_std(count_variance=0),
                "That treats the number of claims as fixed. Its variance adds a second term.",
            ),
            Mistake(
                lambda: fleet_std(claim_std=0),
                "That treats all claims as equal. Their variance adds a second term.",
            ),
            Mistake(
                lambda: math.sqrt(15 * 3000**2 + 6 * 2000**2),
                "You have swapped the count's mean and its variance.",
            ),
            Mistake(
                lambda: fleet_std(claim_std=math.hypot(3000, 2000)),
                "The term for the sizes needs Var(X), not E[X²].",
            ),
        ],
        hints=[
            "The total varies because the sizes vary and because the count varies.",
            "Var(S) = E[N] Var(X) + Var(N) E[X]². Take the square root last.",
        ],
    ),
    Number(
        "2.2",
        expected=listed_years,
        quantity="probability",
        labels=[f"Pr(S = {1000 * k:,})" for k in range(5)],
        mistakes=[
            Mistake(
                lambda: listed_years(ordered=False),
                "A small claim and a large one can come in either order.",
            ),
            Mistake(
                lambda: listed_years().cumsum(),
                "Those are Pr(S ≤ x). The question asks for the probability of each amount.",
            ),
        ],
        hints=[
            "Find the distribution of the total given no claims, one claim and two claims.",
            "Weight the three rows by the probabilities of those counts, and add them.",
        ],
    ),
    Number(
        "2.3",
        expected=after_deductible,
        quantity="probability",
        labels=["g0", "g1", "g2"],
        mistakes=[
            Mistake(
                lambda: from_no_claims(after_deductible()),
                "You started from Pr(N = 0). A year whose payments are all zero costs nothing too.",
            ),
            Mistake(without_the_divisor, "Each step must be divided by 1 - a f0."),
            Mistake(
                lambda: from_no_claims(without_the_divisor()),
                "Payments of zero enter twice: in the start g0, and in the divisor 1 - a f0.",
            ),
        ],
        hints=[
            "For a negative binomial count, a = β/(1 + β) and b = (r - 1) a.",
            "Start from g0 = P_N(f0), where P_N(z) = (1 - β(z - 1))^(-r).",
            "g2 = [(a + b/2) f1 g1 + (a + b) f2 g0] / (1 - a f0).",
        ],
    ),
    Number(
        "2.4",
        expected=geometric_tail,
        quantity="probability",
        mistakes=[
            Mistake(
                lambda: stats.expon.sf(6000, scale=5 * 500),
                "That is the probability given at least one claim. Some years have none.",
            ),
            Mistake(
                lambda: stats.expon.sf(6000, scale=4 * 500),
                "S is not simply exponential with mean E[S]: it has an atom at zero.",
            ),
            Mistake(
                lambda: 0.8 * stats.expon.sf(6000, scale=4 * 500),
                "The weight is right, but years with a claim cost more than E[S] on average.",
            ),
            Mistake(
                lambda: 0.2 * stats.expon.sf(6000, scale=5 * 500),
                "You have swapped the weights. Which one is the probability of no claim?",
            ),
        ],
        hints=[
            "M_S(r) = P_N(M_X(r)). Multiply above and below by 1 - θr.",
            "The constant is Pr(S = 0) = 1/(1 + β). Subtract it and see what is left.",
            "What is left is β/(1 + β) times an exponential mgf. Read off its mean.",
        ],
    ),
    Number(
        "2.5",
        expected=years_needed,
        rtol=0.006,  # admits 1 - q ≈ 1, as in the chapter
        mistakes=[
            Mistake(
                lambda: years_needed(standard_errors=1),
                "That makes one standard error 2% of the probability. The margin is 1.96 of them.",
            ),
            Mistake(
                lambda: years_needed(margin=0.02),
                "The margin is to be 2% of the probability, not two percentage points.",
            ),
            Mistake(lambda: years_needed(standard_errors=2), "Use 1.96 standard errors, not 2."),
            Mistake(
                lambda: years_needed(standard_errors=math.sqrt(1.96)),
                "When you square both sides, square the 1.96 too.",
            ),
        ],
        hints=[
            "The share of n years has standard error √(q(1 - q)/n).",
            "Set 1.96 times that equal to 0.02 q, and solve for n.",
        ],
    ),
    Function(
        "2.6",
        reference=poisson_total,
        inputs=[
            (2.0, np.array([0, 0.5, 0.3, 0.2]), 4),
            (1.0, np.array([0.25, 0.5, 0.25]), 3),
            (3.0, np.array([0.1, 0.6, 0.3]), 12),
            (0.5, np.full(10, 0.1), 4),
        ],
        mistakes=[
            Mistake(
                lambda lam, f, points: poisson_total(lam, f, points) * np.exp(-lam * f[0]),
                "You started from Pr(N = 0). Claims of zero also leave the total at zero.",
            ),
            Mistake(reading_past_the_end, "When f is short, j must stop at its last entry."),
            Mistake(without_the_factor_j, "Each term of the sum needs the factor j."),
        ],
        hints=[
            "Start from g[0] = exp(lam (f[0] - 1)).",
            "g[k] is lam/k times the sum of j f[j] g[k - j].",
            "Let j run from 1 to the smaller of k and len(f) - 1, inclusive.",
        ],
    ),
    Number(
        "2.7",
        expected=lambda: warehouse_var(NegativeBinomial(6, 2)),
        quantity="money",
        mistakes=[
            Mistake(lambda: warehouse_var(Poisson(12)), "That is the figure for a Poisson count."),
            Mistake(
                lambda: warehouse_var(NegativeBinomial(4, 3)),
                "The variance divided by the mean is 1 + β, not β.",
            ),
            Mistake(
                lambda: warehouse_var(NegativeBinomial(2, 6)),
                "You have swapped r and β. Check your count's variance.",
            ),
        ],
        hints=[
            "The mean is rβ and the variance rβ(1 + β). Solve for r and β.",
            "Build f as in section 2.7, on 2,048 points, and wrap it in lm.Lattice(1, f).",
        ],
    ),
    Choice(
        "2.8",
        correct="b",
        explanations={
            "a": "That holds for independent claims. Does the price factor average out?",
            "b": "Chance variation falls to 2%, but the common 8% stays. Their squares add, "
            "so the common factor is nearly all that is left.",
            "c": "You have both sources of risk, but standard deviations do not add.",
            "d": "Growth does reduce the part of the risk that differs from claim to claim.",
        },
        hints=[
            "Without the factor, the share falls as one over the square root of the claim count.",
            "With a factor of variance v, the squared share c² becomes (1 + v) c² + v.",
        ],
    ),
]
