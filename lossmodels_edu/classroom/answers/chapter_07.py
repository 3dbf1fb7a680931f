"""Chapter 7: the surplus process and ruin."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from lossmodels_edu.aggregate import Lattice, compound_fft, compound_panjer
from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.data import load_danish_fire
from lossmodels_edu.distributions import Discrete, Exponential, Geometric, Pareto, fit
from lossmodels_edu.processes import Surplus

Array = NDArray[np.float64]


def two_year_ruin(lowest_safe: int = 0, first_year_counts: bool = True) -> float:
    """List all nine futures."""
    gains = {3: 0.6, -1: 0.3, -4: 0.1}
    return sum(
        gains[first] * gains[second]
        for first, second in itertools.product(gains, gains)
        if 1 + first + second < lowest_safe or (first_year_counts and 1 + first < lowest_safe)
    )


def exponential_insurer() -> Surplus:
    return Surplus(40, Exponential(50_000), premium_rate=2.3e6)


def depth_moments() -> list[float]:
    """From the mgf of L, whose cumulants are these functions of the claims' moments."""
    mean = 6**2 / (2 * 0.2 * 6)
    return [mean, 6**3 / (3 * 0.2 * 6) + mean**2]


def adjustment(claims: Array, loading: float) -> float:
    return Surplus(1, Discrete(claims), loading=loading).adjustment_coefficient()


def ruin_on_grid(f: Array, loading: float) -> Array:
    return 1 - np.cumsum(compound_panjer(Geometric(1 / loading), Lattice(1, f)).pmf)


def without_zero_heights(f: Array, loading: float) -> Array:
    """The recursion with its term k = 0 left out."""
    psi = np.zeros(f.size)
    for j in range(f.size):
        psi[j] = (1 - f[: j + 1].sum() + f[1 : j + 1] @ psi[:j][::-1]) / (1 + loading)
    return psi


def best_share() -> float:
    def minus_coefficient(share: float) -> float:
        kept = Surplus(1, Exponential(share), premium_rate=1.2 - 1.3 * (1 - share))
        return -kept.adjustment_coefficient()

    return float(optimize.minimize_scalar(minus_coefficient, bounds=(0.34, 1)).x)


def treaty_capital(premium: float = 755, by_lundberg: bool = False) -> float:
    """Pollaczek-Khinchine on a fixed grid, or Lundberg's bound."""
    kept = fit(Pareto, load_danish_fire()["amount"], truncation=1).observed.cover(limit=100)
    insurer = Surplus(197, kept, premium_rate=premium)
    if by_lundberg:
        return math.log(200) / insurer.adjustment_coefficient()
    edges = 0.1 * (np.arange(2**14) + 0.5)
    heights = Lattice(0.1, np.diff(kept.limited_mean(edges) / kept.mean(), prepend=0).clip(0))
    depth = compound_fft(Geometric(1 / insurer.loading), heights)
    return float(np.interp(0.995, np.cumsum(depth.pmf), edges))


EXERCISES: list[Exercise] = [
    Number(
        "7.1",
        expected=two_year_ruin,
        quantity="probability",
        mistakes=[
            Mistake(lambda: two_year_ruin(lowest_safe=1), "A surplus of exactly 0 is not ruin."),
            Mistake(
                lambda: two_year_ruin(first_year_counts=False),
                "That is the chance of ending year 2 below zero. Ruin in year 1 counts even if "
                "the surplus recovers.",
            ),
            Mistake(lambda: 0.1, "That is ruin in the first year alone. Add the second."),
            Mistake(lambda: 0.3 * 0.4, "That is ruin in the second year alone. Add the first."),
        ],
        hints=[
            "List the three possible surpluses after one year, with their probabilities.",
            "Set aside the ruined one. From each of the others, which losses lead below zero?",
        ],
    ),
    Number(
        "7.2",
        expected=lambda: exponential_insurer().required_capital(0.01),
        quantity="money",
        mistakes=[
            Mistake(
                lambda: math.log(100) / exponential_insurer().adjustment_coefficient(),
                "That is the capital by Lundberg's bound. The exact formula has a factor in front.",
            ),
            Mistake(
                lambda: math.log(100 / 1.15) * 50_000 / 0.15,
                "Check the exponent: its denominator holds 1 + loading as well as the mean.",
            ),
        ],
        hints=[
            "Compare the premium with the expected claims to find the loading.",
            "Set the closed form of section 7.3 equal to 0.01, and take logarithms.",
        ],
    ),
    Number(
        "7.3",
        expected=depth_moments,
        labels=["the mean", "the variance"],
        mistakes=[
            Mistake(
                lambda: [5 * 6, 30 * 6**2],
                "A ladder height is not a claim. Its density is Pr(X > y) / E[X].",
            ),
            Mistake(
                lambda: [depth_moments()[0], math.sqrt(depth_moments()[1])],
                "The second is the standard deviation. The question asks for the variance.",
            ),
            Mistake(lambda: [5 * 3, 5 * 12], "The number of records is geometric, not Poisson."),
            Mistake(lambda: [5 * 3, 5 * 3], "The number of records varies too."),
            Mistake(lambda: [6 * 3, 6 * 3 + 30 * 9], "The number of records can be 0."),
        ],
        hints=[
            "L is a compound sum of ladder heights. Sketch their density, Pr(X > y) / E[X].",
            "The count K has mean q / (1 - q) and variance q / (1 - q)², with q = 1 / 1.2.",
            "Var(L) = E[K] Var(H) + Var(K) E[H]².",
        ],
    ),
    Function(
        "7.4",
        reference=adjustment,
        inputs=[
            (np.array([1.0, 2.0, 6.0]), 0.2),
            (np.array([0.01, 0.01, 0.05]), 0.5),
            (np.array([2e3, 5e3, 9e3, 8e4]), 0.1),
        ],
        rtol=1e-4,
        mistakes=[
            Mistake(lambda claims, loading: 0.0, "Zero is always a root. Find the other one."),
            Mistake(
                lambda claims, loading: 2 * loading * claims.mean() / np.mean(claims**2),
                "That is the upper bound. Search below it for the root.",
            ),
            Mistake(
                lambda claims, loading: loading / ((1 + loading) * claims.mean()),
                "That formula holds only for exponential claims.",
            ),
        ],
        hints=[
            "The mgf at r is the average of exp(r * claims).",
            "Give optimize.brentq the mgf less the line, between a thousandth of the bound and "
            "the bound itself.",
        ],
    ),
    Function(
        "7.5",
        reference=ruin_on_grid,
        inputs=[
            (np.array([0.2, 0.5, 0.3]), 0.25),
            (np.array([0.0, 0.4, 0.3, 0.1, 0.05]), 0.1),
            (0.1 * 0.9 ** np.arange(40), 0.5),
        ],
        mistakes=[
            Mistake(
                without_zero_heights,
                "A ladder height of 0 puts psi[j] on both sides of the equation. Solve for it.",
            ),
            Mistake(
                lambda f, loading: 1 - ruin_on_grid(f, loading),
                "Those are the probabilities of survival.",
            ),
        ],
        hints=[
            "With probability q there is a first record. It exceeds j steps, or it is k steps "
            "and the later ones must exceed j - k.",
            "psi[j] = q (Pr(H > j steps) + the sum over k = 0..j of f[k] psi[j - k]).",
            "Move the term k = 0 to the left-hand side, and divide by 1 - q f[0].",
        ],
    ),
    Number(
        "7.6",
        expected=best_share,
        quantity="rate",
        mistakes=[
            Mistake(lambda: 1 - best_share(), "That is the reinsurer's share. Give your own."),
            Mistake(
                lambda: 1.0,
                "Keeping everything earns the most, but is not the safest. The claims that you "
                "keep shrink with the share too.",
            ),
            Mistake(lambda: 1 / 3, "That share leaves no profit, so ruin is certain."),
        ],
        hints=[
            "What you keep of a claim is exponential with mean a. What premium is left to you?",
            "For exponential claims, R = 1 / mean - claim rate / premium. The rate cancels.",
            "Set the derivative of 1 / a - 1 / (1.3 a - 0.1) to zero.",
        ],
    ),
    Choice(
        "7.7",
        correct="b",
        explanations={
            "a": "The loss per policy is steadier, but the capital has to meet the total.",
            "b": "It is the same process at twice the speed, so one new year is two old ones.",
            "c": "The profit doubles too. Where is the claim rate in Pollaczek-Khinchine?",
            "d": "The paths visit the same depths, but do they reach them at the same times?",
        },
        hints=[
            "Compare the new surplus at time t with the old one at time 2t.",
            "Which of the two probabilities cares when the ruin happens?",
        ],
    ),
    Number(
        "7.8",
        expected=treaty_capital,
        quantity="money",
        mistakes=[
            Mistake(lambda: treaty_capital(800), "The reinsurer's fee comes out of your premium."),
            Mistake(
                lambda: treaty_capital(by_lundberg=True),
                "That is the capital by Lundberg's bound. Find the exact one.",
            ),
        ],
        hints=[
            "You keep X.cover(limit=100), and the premium less the fee.",
            "Give lm.Surplus a premium_rate, and call its required_capital.",
        ],
    ),
]
