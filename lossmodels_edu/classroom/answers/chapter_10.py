"""Chapter 10: fitting the CIR model, and discounting with it."""

import math

import numpy as np
from scipy import integrate, optimize

from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.distributions.validation import FloatArray
from lossmodels_edu.processes import CIR

NAMES = ["α", "β", "σ"]
RATES = CIR(0.15, 0.06, 0.15, 0.02)
YEARS = np.array([1.0, 2.0, 5.0, 10.0])
PAYMENTS = np.array([40.0, 30.0, 20.0, 10.0])


def matching(mean: float, std: float, correlation: float, dt: float) -> list[float]:
    """The parameters that give this long-run mean, spread and lag-1 autocorrelation."""
    alpha = optimize.brentq(lambda a: math.exp(-a * dt) - correlation, 1e-9, 100)
    return [alpha, mean, std / CIR(alpha, 1, 1, 1).std(math.inf) / math.sqrt(mean)]


def mended() -> list[float]:
    """Recover the statistics of the weekly data from the analyst's fit, and fit them afresh."""
    std_in_percent = 0.11 * math.sqrt(4.2 / (2 * 0.006))
    return matching(4.2 / 100, std_in_percent / 100, math.exp(-0.006), 1 / 52)


def extended_to_nine_percent(at_two: float, at_five: float) -> float:
    return at_five + (at_five - at_two) * (9 - 5) / (5 - 2)


def normal_steps(
    alpha: float, beta: float, variances: FloatArray, r: FloatArray, dt: float
) -> float:
    surprises = np.diff(r) - alpha * (beta - r[:-1]) * dt
    return float(-np.sum(surprises**2 / variances + np.log(2 * np.pi * variances)) / 2)


def value_by_riccati() -> float:
    def slopes(_: float, state: FloatArray) -> list[float]:
        b = state[1]
        return [RATES.alpha * RATES.beta * b, 1 - RATES.alpha * b - (RATES.sigma * b) ** 2 / 2]

    a, b = integrate.solve_ivp(slopes, (0, 10), [0.0, 0.0], t_eval=YEARS, rtol=1e-9, atol=1e-12).y
    return float(PAYMENTS @ np.exp(-a - b * RATES.r0))


def pricing_speed(sigma: float) -> float:
    """The speed at which the long yield is 5%, if the drift at zero stays at 0.3 × 0.04."""
    return optimize.brentq(lambda a: CIR(a, 0.012 / a, sigma, 0).yields(math.inf) - 0.05, 0.1, 1)


EXERCISES: list[Exercise] = [
    # Monthly rates with mean 0.045, standard deviation 0.02 and autocorrelation 0.975.
    Number(
        "10.1",
        expected=lambda: matching(0.045, 0.02, 0.975, 1 / 12),
        labels=NAMES,
        mistakes=[
            Mistake(
                lambda: matching(0.045, 0.02, 0.975, 1),
                "Those are per month. The step is 1/12 of a year.",
            ),
            Mistake(lambda: matching(4.5, 2, 0.975, 1 / 12), "Turn percent into decimals first."),
            Mistake(
                lambda: matching(0.045, math.sqrt(0.02), 0.975, 1 / 12),
                "0.02 is the standard deviation. The formula for σ needs the variance.",
            ),
            Mistake(
                lambda: np.power(matching(0.045, 0.02, 0.975, 1 / 12), [1, 1, 2]),
                "The last number is σ². Take its square root.",
            ),
            Mistake(
                lambda: matching(0.045, 0.02, 0.975, math.log(10) / 12),
                "Use the natural logarithm, not the one to base 10.",
            ),
            Mistake(
                lambda: matching(0.045, 0.02, math.exp(-(1 - 0.975)), 1 / 12),
                "1 - α Δt is only Euler's approximation to the autocorrelation. Use the exact one.",
            ),
        ],
        hints=[
            "The autocorrelation is exp(-α Δt), with Δt in years.",
            "The long-run mean is β, and the long-run variance is βσ²/(2α).",
        ],
    ),
    # (0.006, 4.2, 0.11), fitted to weekly percentages with a step of 1.
    Number(
        "10.2",
        expected=mended,
        labels=NAMES,
        mistakes=[
            Mistake(
                lambda: np.divide(mended(), [1, 1, 10]),
                "σ multiplies the square root of the rate, so it does not scale as β does.",
            ),
            Mistake(
                lambda: np.multiply(mended(), [1, 1, math.sqrt(52)]),
                "It is σ², not σ, that scales with time as α does.",
            ),
            Mistake(
                lambda: np.divide(mended(), [52**2, 1, 52]),
                "The time factor is upside down. More happens in a year than in a week.",
            ),
            Mistake(
                lambda: np.divide(mended(), [1, 1, math.sqrt(52)]),
                "The time step changes σ as well as α.",
            ),
        ],
        hints=[
            "Mend one slip at a time. The data fix α Δt and σ² Δt, and the true Δt is 1/52.",
            "Multiplying the rates by 100 multiplies β by 100 and σ by 10. Undo that.",
        ],
    ),
    # Five-year prices are 0.88 at a rate of 2% and 0.80 at 5%. The yield at 9%.
    Number(
        "10.3",
        expected=lambda: extended_to_nine_percent(-math.log(0.88) / 5, -math.log(0.80) / 5),
        quantity="rate",
        mistakes=[
            Mistake(
                lambda: -math.log(extended_to_nine_percent(0.88, 0.80)) / 5,
                "The price is not a straight line in today's rate. Its logarithm is.",
            ),
            Mistake(
                lambda: math.exp(extended_to_nine_percent(math.log(0.88), math.log(0.80))),
                "That is the price. Now turn it into a yield.",
            ),
            Mistake(
                lambda: extended_to_nine_percent(-math.log(0.88), -math.log(0.80)),
                "That is for all five years. A yield is a rate for one year.",
            ),
            Mistake(
                lambda: math.expm1(extended_to_nine_percent(-math.log(0.88), -math.log(0.80)) / 5),
                "That is compounded once a year. Section 10.6 compounds continuously.",
            ),
        ],
        hints=[
            "The price is exp(-A - B r0), with the same A and B in all three cases.",
            "The ratio of the two prices gives B. The yield is -log(price) / 5.",
        ],
    ),
    # euler_loglik(alpha, beta, sigma, r, dt).
    Function(
        "10.4",
        reference=lambda a, b, s, r, dt: normal_steps(a, b, s**2 * r[:-1] * dt, r, dt),
        inputs=[
            (0.2, 0.04, 0.1, np.array([0.03, 0.035]), 0.25),
            (0.5, 0.05, 0.08, np.array([0.06, 0.055, 0.058, 0.049]), 1 / 12),
            (0.1, 0.03, 0.2, np.array([0.01, 0.02, 0.005]), 1.0),
        ],
        mistakes=[
            Mistake(
                lambda a, b, s, r, dt: normal_steps(a, b, s**2 * r[1:] * dt, r, dt),
                "The variance of a step depends on the rate at its start, not at its end.",
            ),
            Mistake(
                lambda a, b, s, r, dt: normal_steps(a, b, (s**2 * r[:-1] * dt) ** 2, r, dt),
                "SciPy's scale is the standard deviation. You have given it the variance.",
            ),
        ],
        hints=[
            "r[:-1] holds the start of every step, and r[1:] its end.",
            "Add up stats.norm.logpdf(end, mean, standard deviation) over the steps.",
        ],
    ),
    # The value of PAYMENTS at YEARS under RATES, in USD million.
    Number(
        "10.5",
        expected=value_by_riccati,
        rtol=1e-4,
        quantity="money",
        mistakes=[
            Mistake(
                lambda: PAYMENTS @ np.exp(-RATES.r0 * YEARS),
                "You have discounted at today's rate, but the rate is expected to rise.",
            ),
            Mistake(
                lambda: PAYMENTS @ np.exp(-RATES.mean(YEARS) * YEARS),
                "Discounting depends on the whole path, not on the rate at the payment date.",
            ),
            Mistake(
                lambda: PAYMENTS @ CIR(RATES.alpha, RATES.beta, 0, RATES.r0).discount(YEARS),
                "You have discounted along the expected path, which leaves out convexity.",
            ),
            Mistake(
                lambda: PAYMENTS @ np.exp(-RATES.beta * YEARS),
                "You have discounted at the level β, but the rate starts far below it.",
            ),
        ],
        hints=[
            "Treat each payment as a zero-coupon bond.",
            "lm.CIR(...).discount takes a list of maturities.",
        ],
    ),
    # The theta that takes the long yield of CIR(0.3, 0.04, 0.1) to 5%.
    Number(
        "10.6",
        expected=lambda: 0.3 - pricing_speed(0.1),
        mistakes=[
            Mistake(lambda: pricing_speed(0.1), "That is α*. The question asks for θ."),
            Mistake(
                lambda: 0.3 - pricing_speed(0),
                "You have set β* to 5%. Convexity puts the long yield below the level.",
            ),
        ],
        hints=[
            "The long yield is 2αβ/(h + α), with h² = α² + 2σ². Put stars on α, β and h.",
            "The numerator does not depend on θ, so you know h* + α*. Solve for α*.",
        ],
    ),
    # Daily readings in place of monthly ones improve (a) all, (b) sigma, (c) alpha, (d) nothing.
    Choice(
        "10.7",
        correct="b",
        explanations={
            "a": "That holds for independent observations. Does the rate revert any more often?",
            "b": "Frequent readings measure the noise. Only more years measure the drift.",
            "c": "Try the slider of section 10.3 with more readings a year.",
            "d": "Think of quadratic variation. What do many small steps reveal?",
        },
        hints=[
            "Over one day, which is larger: the drift or the noise?",
            "The standard error of α is roughly the square root of 2α/T, for T years of data.",
        ],
    ),
]
