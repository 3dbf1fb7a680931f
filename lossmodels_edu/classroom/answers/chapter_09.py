"""Chapter 9: Itô integrals, Itô's formula and the moments of the CIR rate."""

import math
from functools import partial
from itertools import pairwise

import numpy as np
from scipy import integrate, stats

from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.distributions import Lognormal
from lossmodels_edu.distributions.validation import FloatArray
from lossmodels_edu.processes import CIR

FALLING = CIR(0.5, 0.03, 0.1, 0.07)
LONG_RUN = CIR(0.25, 0.05, 0.1, 0.05).stationary()


def cube_coefficients() -> list[float]:
    """X(1) / X(0) is lognormal: a is the growth rate of its third moment."""
    growth = Lognormal(0.1 - 0.4**2 / 2, 0.4)
    return [math.log(growth.moment(3)), 3 * growth.sigma]


def chi_square_moments(model: CIR, t: float) -> list[float]:
    """The mean and standard deviation of r(t), from its transition law."""
    kept = math.exp(-model.alpha * t)
    c = model.sigma**2 * (1 - kept) / (4 * model.alpha)
    law = stats.ncx2(4 * model.alpha * model.beta / model.sigma**2, model.r0 * kept / c, scale=c)
    return [float(law.mean()), float(law.std())]


def winnings(stakes: FloatArray, prices: FloatArray) -> float:
    moves = (after - before for before, after in pairwise(prices))
    return float(sum(stake * move for stake, move in zip(stakes, moves, strict=False)))


def vasicek_below_zero(
    alpha: float, beta: float, sigma: float, r0: float, t: float, fading: float = 2
) -> float:
    """A shock's share of the variance fades at the rate `fading` times alpha."""
    variance = integrate.quad(lambda age: sigma**2 * math.exp(-fading * alpha * age), 0, t)[0]
    return math.erfc(CIR(alpha, beta, 0, r0).mean(t) / math.sqrt(2 * variance)) / 2


def vasicek_with_scale(alpha: float, beta: float, r0: float, t: float, scale: float) -> float:
    return float(stats.norm.cdf(0, CIR(alpha, beta, 0, r0).mean(t), scale))


def euler_below_zero(drift: float, variance: float) -> float:
    return math.erfc((0.005 + drift) / math.sqrt(2 * variance)) / 2


EXERCISES: list[Exercise] = [
    # The variance of the integral of t W dW over [0, 2].
    Number(
        "9.1",
        expected=lambda: integrate.quad(lambda t: stats.norm.var(0, t**1.5), 0, 2)[0],
        quantity="variance",
        mistakes=[
            Mistake(lambda: 2**3 / 3, "Square both factors of t W(t), and use E[W(t)²] = t."),
            Mistake(lambda: 0, "That is the mean. The variance comes from the isometry."),
            Mistake(lambda: 2**3, "That is E[H²] at the end. Integrate it over the two years."),
        ],
        hints=[
            "The variance of the integral of H dW is the integral of E[H(t)²] dt.",
            "t is not random, so E[(t W(t))²] = t² E[W(t)²].",
        ],
    ),
    # dX = 0.1 X dt + 0.4 X dW and Y = X³: dY = a Y dt + b Y dW.
    Number(
        "9.2",
        expected=cube_coefficients,
        labels=["a", "b"],
        mistakes=[
            Mistake(lambda: [0.3, 1.2], "That is the ordinary chain rule. Add the curvature term."),
            Mistake(lambda: [0.3 + 6 * 0.4**2, 1.2], "The curvature term has a factor of 1/2."),
            Mistake(lambda: [0.3 + 3 * 0.4, 1.2], "(dX)² holds the square of the noise, 0.4 X."),
        ],
        hints=[
            "Use df = f' dX + f'' (dX)² / 2 with f(x) = x³.",
            "(dX)² = (0.4 X)² dt. Every term then holds X³, which is Y.",
        ],
    ),
    # The mean and standard deviation of FALLING after two years.
    Number(
        "9.3",
        expected=lambda: chi_square_moments(FALLING, 2),
        labels=["the mean", "the standard deviation"],
        quantity="rate",
        mistakes=[
            Mistake(
                lambda: [FALLING.mean(2), FALLING.var(2)],
                "The second number is the variance. Take its square root.",
            ),
            Mistake(
                lambda: [FALLING.mean(2), FALLING.std(math.inf)],
                "That is the long-run standard deviation. After two years the start still matters.",
            ),
        ],
        hints=[
            "Work out q = exp(-αt) first. Today's rate is 0.07, not 7.",
            "The mean is r0 q + β(1 - q). The variance is (σ²/α) [r0 q (1 - q) + β (1 - q)² / 2].",
        ],
    ),
    # ito_sum(H, W).
    Function(
        "9.4",
        reference=winnings,
        inputs=[
            (np.array([1.0, 2.0, 4.0]), np.array([0.0, 1.0, -1.0])),
            (np.array([3.0, 5.0]), np.array([0.0, 0.5])),
            (np.array([0.0, 0.3, -0.2, 0.6, 1.0]), np.array([0.0, 0.3, -0.2, 0.6, 1.0])),
        ],
        mistakes=[
            Mistake(
                lambda h, w: winnings(h[1:], w),
                "You have used the right end of each step. The stake is fixed before the move.",
            ),
            Mistake(
                lambda h, w: winnings((h[1:] + h[:-1]) / 2, w),
                "You have averaged the two ends of each step. Itô's sum uses only one of them.",
            ),
            Mistake(lambda h, w: h @ w, "Multiply H by the steps of W, not by its values."),
            Mistake(
                lambda h, w: winnings(w, w), "The heights come from H. W gives only the steps."
            ),
        ],
        hints=[
            "np.diff(W) gives the steps of the path: one fewer than there are times.",
            "Multiply each step by the value of H at its start, and add up.",
        ],
    ),
    # chance_negative(alpha, beta, sigma, r0, t) in Vasicek's model.
    Function(
        "9.5",
        reference=vasicek_below_zero,
        inputs=[
            (0.2, 0.04, 0.02, 0.01, 5),
            (1.0, 0.02, 0.03, 0.0, 0.5),
            (0.1, 0.03, 0.01, 0.05, 30),
        ],
        quantity="probability",
        mistakes=[
            Mistake(
                partial(vasicek_below_zero, fading=0),
                "σ²t is the variance of a Brownian motion. Here the pull makes old shocks fade.",
            ),
            Mistake(
                partial(vasicek_below_zero, fading=1),
                "The isometry squares the integrand, which doubles the exponent.",
            ),
            Mistake(
                lambda a, b, s, r0, t: vasicek_with_scale(a, b, r0, t, s / math.sqrt(2 * a)),
                "That uses the long-run variance. Integrate from 0 to t only.",
            ),
            Mistake(
                lambda a, b, s, r0, t: vasicek_with_scale(
                    a, b, r0, t, s**2 * -math.expm1(-2 * a * t) / (2 * a)
                ),
                "Standardise by the standard deviation, not by the variance.",
            ),
        ],
        hints=[
            "Apply Itô's formula to r exp(αt), as in section 9.5. The mean is the same as there.",
            "The random part of r(t) is σ times the integral of exp(-α(t - s)) dW(s).",
            "That integrand is not random, so r(t) is normal. The isometry gives its variance.",
        ],
    ),
    # One Euler step of 0.25 from 0.005, for alpha 0.5, beta 0.04 and sigma 0.18.
    Number(
        "9.6",
        expected=lambda: euler_below_zero(0.5 * 0.035 / 4, 0.18**2 * 0.005 / 4),
        quantity="probability",
        mistakes=[
            Mistake(lambda: 0, "The model stays positive, but an Euler step is normal."),
            Mistake(
                lambda: euler_below_zero(0, 0.18**2 * 0.005 / 4),
                "You have left out the drift, which lifts the mean of the step.",
            ),
            Mistake(
                lambda: euler_below_zero(0.5 * 0.035 / 4, 0.18**2 * 0.005 / 16),
                "The standard deviation of ΔW is the square root of Δt, not Δt.",
            ),
            Mistake(
                lambda: euler_below_zero(0.5 * 0.035 / 4, 0.18**2 / 4),
                "The noise is σ times the square root of the rate, not σ alone.",
            ),
        ],
        hints=[
            "After one Euler step the rate is normal. Find its mean and variance.",
            "The mean is r + α(β - r)Δt, and the variance is σ² r Δt.",
        ],
    ),
    # The long-run third moment, for alpha 0.25, beta 0.05 and sigma 0.1.
    Number(
        "9.7",
        expected=lambda: LONG_RUN.moment(3),
        mistakes=[
            Mistake(lambda: 0.05**3, "That is E[r]³, which would be right only without noise."),
            Mistake(
                lambda: 0.05 * LONG_RUN.moment(2),
                "You have left out Itô's curvature term in the drift of r³.",
            ),
            Mistake(
                lambda: LONG_RUN.moment(3) / LONG_RUN.moment(2) * LONG_RUN.var(),
                "You have used the variance for E[r²]. Add the square of the mean.",
            ),
            Mistake(
                lambda: LONG_RUN.moment(3) / LONG_RUN.moment(2) * 0.05**2,
                "You have used E[r]² for E[r²]. Add the variance.",
            ),
            Mistake(
                lambda: (0.05 + 2 * 0.1**2 / 0.25) * LONG_RUN.moment(2),
                "The curvature term has a factor of 1/2.",
            ),
        ],
        hints=[
            "The drift of f(r) is α(β - r) f'(r) + σ² r f''(r) / 2.",
            "Setting its mean to zero links E[r³] to E[r²].",
            "In the long run E[r²] = β² + βσ²/(2α).",
        ],
    ),
    # Reflected Euler steps overshoot the mean: (a) the formula needs Feller's condition,
    # (b) sampling error, (c) reflection is biased, (d) discard the negative paths.
    Choice(
        "9.8",
        correct="c",
        explanations={
            "a": "Go through the derivation of the mean. Does any step need 2αβ ≥ σ²?",
            "b": "Sampling error is as likely to be down as up. Is the colleague's repair?",
            "c": "The repair only ever pushes upwards. The exact scheme needs no repair.",
            "d": "The paths that go negative are the low ones. What is the average without them?",
        },
        hints=[
            "Before the repair, an Euler step has very nearly the right mean.",
            "What does taking the absolute value do to a mean?",
        ],
    ),
]
