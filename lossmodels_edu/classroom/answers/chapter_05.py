"""Chapter 5: cumulants and moment approximations."""

import numpy as np
from scipy import integrate, optimize, stats

from lossmodels_edu.aggregate import Compound, approximate
from lossmodels_edu.aggregate.approximations import NormalPower, ShiftedGamma
from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.distributions import Discrete, Gamma, Lognormal, Pareto, Poisson

TWO_SIZES = Discrete([1000, 4000], [0.8, 0.2])
SMALL_BOOK = Compound(Poisson(20), TWO_SIZES)
LIABILITY_BOOK = Compound(Poisson(50), Pareto(3.5, 2.5))
REPORT = NormalPower(50, 10, 0.6)
MOTOR_CLAIM = Lognormal(14.2962, 1.1383)


def gamma_parameters(mean: float, variance: float, third: float) -> list[float]:
    """From the cumulants alpha theta**2 and 2 alpha theta**3."""
    theta = third / (2 * variance)
    return [variance / theta**2, theta, mean - variance / theta]


def motor_policies() -> float:
    def excess_skewness(policies: float) -> float:
        return Compound(Poisson(0.0922 * policies), MOTOR_CLAIM).skewness() - 0.1

    return float(optimize.brentq(excess_skewness, 1, 1e7))


def premium_ratio() -> float:
    area = integrate.quad(approximate(LIABILITY_BOOK, "gamma").sf, 250, 600, epsabs=0)[0]
    return float(area / LIABILITY_BOOK.stop_loss(250))


EXERCISES: list[Exercise] = [
    # Skewness and excess kurtosis of SMALL_BOOK.
    Number(
        "5.1",
        expected=lambda: [SMALL_BOOK.skewness(), SMALL_BOOK.excess_kurtosis()],
        labels=["the skewness", "the excess kurtosis"],
        mistakes=[
            Mistake(
                lambda: [TWO_SIZES.skewness(), TWO_SIZES.excess_kurtosis()],
                "Those describe one claim. The question is about the total.",
            ),
            Mistake(
                lambda: [TWO_SIZES.skewness() / 20**0.5, TWO_SIZES.excess_kurtosis() / 20],
                "That would hold for exactly 20 claims. A Poisson count calls for raw moments.",
            ),
            Mistake(
                lambda: [SMALL_BOOK.skewness(), SMALL_BOOK.excess_kurtosis() - 3],
                "The fourth cumulant gives the excess directly. There is no 3 to subtract.",
            ),
            Mistake(
                lambda: [SMALL_BOOK.skewness(), SMALL_BOOK.excess_kurtosis() + 3],
                "The second number is the kurtosis. The question asks for its excess over 3.",
            ),
            Mistake(
                lambda: [SMALL_BOOK.skewness() * 20**0.5, SMALL_BOOK.excess_kurtosis() * 20],
                "The expected count is missing. It multiplies every cumulant, and does not cancel.",
            ),
        ],
        hints=[
            "The j-th cumulant of a compound Poisson loss is λ E[X^j].",
            "Divide the third cumulant by the standard deviation cubed, and the fourth by the "
            "variance squared.",
        ],
    ),
    # The 99% VaR of REPORT.
    Number(
        "5.2a",
        expected=lambda: REPORT.ppf(0.99),
        quantity="money",
        mistakes=[
            Mistake(lambda: stats.norm.ppf(0.99, 50, 10), "That leaves out the skewness."),
            Mistake(lambda: REPORT.ppf(0.99) + 1, "The correction uses y² - 1, not y²."),
        ],
        hints=[
            "Correct the normal quantile y first, then return to money.",
            "The standardised quantile is y + skewness × (y² - 1) / 6.",
        ],
    ),
    # Pr(S > 73) for REPORT.
    Number(
        "5.2b",
        expected=lambda: REPORT.sf(73),
        quantity="probability",
        rtol=3e-3,  # a normal table's four decimals
        mistakes=[
            Mistake(lambda: stats.norm.sf(2.3), "That is the plain normal approximation."),
            Mistake(
                lambda: stats.norm.sf(2.3 + 0.1 * (2.3**2 - 1)),
                "The correction went the wrong way. You know z, and must solve for y.",
            ),
        ],
        hints=["Standardise 73 to get z.", "Solve z = y + 0.1 (y² - 1) for the larger root y."],
    ),
    # The shifted gamma for the sum of two independent portfolios.
    Number(
        "5.3",
        expected=lambda: gamma_parameters(100, 100, 6**3 + 8**3 / 2),
        labels=["the shape", "the scale", "the shift"],
        mistakes=[
            Mistake(
                lambda: gamma_parameters(100, 100, 1500),
                "Skewnesses do not add. Third cumulants do.",
            ),
            Mistake(
                lambda: gamma_parameters(100, 100, 750),
                "The total's skewness is not the average of the two. Add the third cumulants.",
            ),
            Mistake(
                lambda: gamma_parameters(100, 14**2, 6**3 + 8**3 / 2),
                "Standard deviations do not add. Variances do.",
            ),
            Mistake(
                lambda: np.power(gamma_parameters(100, 100, 6**3 + 8**3 / 2), [1, -1, 1]),
                "The second number is the rate, 1 / θ. The question asks for the scale.",
            ),
        ],
        hints=[
            "Cumulants of independent risks add. The third is skewness × std³.",
            "With the total's mean, standard deviation and skewness, use section 5.5.",
        ],
    ),
    # gamma_stop_loss(mean, std, skewness, d).
    Function(
        "5.4",
        reference=lambda mean, std, g, d: ShiftedGamma(mean, std, g).stop_loss(d),
        inputs=[(18.0, 6.0, 0.5, 24.0), (50.0, 10.0, 0.6, 73.0), (100.0, 10.0, 2.5, 80.0)],
        quantity="money",
        mistakes=[
            Mistake(
                lambda mean, std, g, d: ShiftedGamma(2 * std / g, std, g).stop_loss(d),
                "The shift is missing. S exceeds d when the gamma part exceeds d - b.",
            ),
            Mistake(
                lambda mean, std, g, d: ShiftedGamma(mean, std, g).sf(d),
                "That is the chance of a payment, not its expected amount.",
            ),
        ],
        hints=[
            "Split the integral of (x - c) f(x) from c upwards into two integrals.",
            "The first is αθ times the survival function with shape α + 1. Use c = d - b.",
        ],
    ),
    # weight(alpha) for a Poisson count and gamma claims.
    Function(
        "5.5a",
        reference=lambda a: approximate(Compound(Poisson(7), Gamma(a, 3)), "gamma-ig").weight,
        inputs=[(1.0,), (0.5,), (4.0,)],
        mistakes=[
            Mistake(lambda a: 1.0, "That is the weight for one claim. Use the total's cumulants."),
            Mistake(lambda a: 6 / (a + 2) - 3, "That is the weight on the inverse Gaussian."),
        ],
        hints=[
            "Start from w = 10 - 6 × excess kurtosis / skewness², with cumulants λ E[X^j].",
            "λ and θ cancel in E[X⁴] E[X²] / E[X³]², and so do most factors in α.",
        ],
    ),
    # That mixture is proper (a) always, (b) for large counts, (c) never, (d) for alpha = 1.
    Choice(
        "5.5b",
        correct="c",
        explanations={
            "a": "Matching moments does not keep a density positive. What values does w take?",
            "b": "That can rescue a negative weight. Is this one negative?",
            "c": "The weight always exceeds 1, so the density is negative wherever the inverse "
            "Gaussian has started and the gamma has not.",
            "d": "Work out the weight at α = 1. Which part is then subtracted?",
        },
        hints=["Find the range of w over all α > 0.", "Which of the two parts starts first?"],
    ),
    # The number of motor policies at which the skewness is 0.1.
    Number(
        "5.6",
        expected=motor_policies,
        mistakes=[
            Mistake(
                lambda: 0.0922 * motor_policies(),
                "That is the expected number of claims. How many policies produce it?",
            ),
            Mistake(
                lambda: (MOTOR_CLAIM.skewness() / 0.1) ** 2 / 0.0922,
                "You used the skewness of one claim. A Poisson count calls for raw moments.",
            ),
        ],
        hints=[
            "With n policies the count is Poisson with mean λ = 0.0922 n.",
            "The skewness is E[X³] / (E[X²]^1.5 √λ). Set it to 0.1 and solve for λ.",
        ],
    ),
    # The gamma's stop-loss premium over the exact one, for Pareto claims.
    Number(
        "5.7a",
        expected=premium_ratio,
        mistakes=[
            Mistake(lambda: 1 / premium_ratio(), "The ratio is upside down."),
            Mistake(
                lambda: approximate(LIABILITY_BOOK, "gamma").sf(250) / LIABILITY_BOOK.sf(250),
                "That compares the chances of a payment. A premium is its expected amount.",
            ),
        ],
        hints=[
            'Build the total with lm.Compound, and pass it to lm.approximate with "gamma".',
            "Both have a stop_loss method. Do not be put off by a tiny ratio.",
        ],
    ),
]
