"""Chapter 11: catastrophe bonds."""

import math

import numpy as np
from scipy import optimize, stats

from lossmodels_edu.catbond import CatBond
from lossmodels_edu.classroom.exercise import Choice, Exercise, Function, Mistake, Number
from lossmodels_edu.distributions import Pareto
from lossmodels_edu.distributions.validation import FloatArray

INTACT = np.array([0.95, 0.85])
DISCOUNT = np.array([0.98, 0.95])
BUSY_HALF_YEAR = 1 + 2 / math.pi
PER_HUNDRED = "That is the price per 100 of principal. Give it per 1."


def by_scenario(a: FloatArray, P: FloatArray, recovery: float, payment: float) -> float:
    """The price, averaged over the number of coupons paid before the trigger."""
    chances = -np.diff(np.concatenate([[1], a, [0]]))
    values = payment * np.append(0, P.cumsum()) + P[-1] * np.append(np.full(a.size, recovery), 1)
    return float(chances @ values)


def coupon_at_par(a: FloatArray, P: FloatArray, recovery: float, m: int) -> float:
    return optimize.brentq(lambda coupon: by_scenario(a, P, recovery, coupon / m) - 1, -10, 10)


def any_event_over_90(years: float, trigger: str = "event") -> float:
    return CatBond(years, 90, trigger=trigger).trigger_probability(2, Pareto(2, 10))


def shares_left(losses: FloatArray, low: float, high: float) -> tuple[float, float]:
    def left_after(amounts: list[float]) -> float:
        in_layer = sum(min(x, high) - min(x, low) for x in amounts)
        return max(1 - in_layer / (high - low), 0)

    return left_after([sum(losses)]), left_after(list(losses))


def price_of_risk(price: float, discount: float) -> float:
    """The k at which a bond with a 2% chance of a total loss has this price."""
    return optimize.brentq(
        lambda k: discount * float(stats.norm.cdf(stats.norm.isf(0.02) - k)) - price, -3, 3
    )


def storm_bond(
    events: float, interest: float = 0.04, mean: float = 5, recovery: float = 0.25
) -> float:
    """A sum of n exponential losses is gamma, so the chance of a trigger is a series."""
    n = np.arange(1, 60)
    triggered = stats.poisson.pmf(n, events) @ stats.gamma.sf(15, n, scale=mean)
    return float(math.exp(-interest / 2) * (1 - (1 - recovery) * triggered))


EXERCISES: list[Exercise] = [
    # INTACT and DISCOUNT at two half-yearly dates, recovery 0.3, coupon 12% a year.
    Number(
        "11.1",
        expected=lambda: by_scenario(INTACT, DISCOUNT, 0.3, 0.06),
        mistakes=[
            Mistake(lambda: 100 * by_scenario(INTACT, DISCOUNT, 0.3, 0.06), PER_HUNDRED),
            Mistake(
                lambda: by_scenario(INTACT, DISCOUNT, 0.3, 0.12),
                "12% is the rate for a year. How much is each half-yearly coupon?",
            ),
            Mistake(
                lambda: by_scenario(INTACT, DISCOUNT, 0, 0.06),
                "A triggered bond still repays its recovery.",
            ),
            Mistake(
                lambda: by_scenario(INTACT, DISCOUNT, 0.7, 0.06),
                "The recovery is the share that is repaid, not the share that is lost.",
            ),
            Mistake(
                lambda: by_scenario(INTACT, DISCOUNT, 0.3, 0) + 0.06 * DISCOUNT.sum(),
                "A coupon is paid only if the bond is intact on its date.",
            ),
            Mistake(
                lambda: by_scenario(INTACT, DISCOUNT, 0.3, 0),
                "That is the principal alone. Add the coupons.",
            ),
            Mistake(
                lambda: by_scenario(INTACT[1:], DISCOUNT[1:], 0.3, 0.12),
                "Half of the year's coupon is paid after six months.",
            ),
            Mistake(
                lambda: by_scenario(INTACT.cumprod(), DISCOUNT, 0.3, 0.06),
                "0.85 is already the chance of lasting the whole year. Do not multiply by 0.95.",
            ),
        ],
        hints=[
            "Value the principal and each of the two coupons separately.",
            "Each is worth its expected payment times the discount factor for its date.",
        ],
    ),
    # Two Pareto(2, 10) events a year, for three years.
    Number(
        "11.2",
        expected=lambda: any_event_over_90(3),
        quantity="probability",
        mistakes=[
            Mistake(lambda: any_event_over_90(1), "That is for one year. The bond runs for three."),
            Mistake(
                lambda: 6 * Pareto(2, 10).sf(90),
                "That is the expected number of large events, not the chance of at least one.",
            ),
            Mistake(
                lambda: any_event_over_90(3, "aggregate"),
                "That is the chance that the total passes 90. Each event is tested alone.",
            ),
            Mistake(
                lambda: Pareto(2, 10).sf(90),
                "That is the chance for one event. How many events does the bond face?",
            ),
            Mistake(
                lambda: 1 - Pareto(2, 10).cdf(90) ** 6,
                "That is for exactly six events. Their number is Poisson.",
            ),
        ],
        hints=[
            "Keep only the events above 90. What kind of process do they form?",
            "Their count is Poisson. Find its mean, and then the chance that it is not zero.",
        ],
    ),
    # repaid(losses, D, E).
    Function(
        "11.3",
        reference=shares_left,
        inputs=[
            (np.array([12.0, 3.0]), 10.0, 20.0),
            (np.array([2.0, 3.0]), 10.0, 20.0),
            (np.array([60.0, 70.0, 5.0]), 50.0, 150.0),
            (np.array([18.0, 17.0]), 10.0, 20.0),
        ],
        atol=1e-9,
        mistakes=[
            Mistake(
                lambda x, low, high: tuple(1 - share for share in shares_left(x, low, high)),
                "Those are the shares lost. Return the shares repaid.",
            ),
            Mistake(
                lambda x, low, high: (
                    shares_left(x, low, high)[0],
                    shares_left(np.sort(x)[-1:], low, high)[1],
                ),
                "Every event that reaches the layer counts, not only the largest.",
            ),
            Mistake(
                lambda x, low, high: (
                    shares_left(x, low, high)[0],
                    1 - np.sum(np.clip(x, low, high) - low) / (high - low),
                ),
                "Investors cannot lose more than the principal. Cap the sum of the parts too.",
            ),
            Mistake(
                lambda x, low, high: tuple(
                    (high - low) * share for share in shares_left(x, low, high)
                ),
                "Those are amounts of the layer. Divide by its width to get shares.",
            ),
        ],
        hints=[
            "The part of an amount x in the layer is x - D, kept between 0 and E - D.",
            "Aggregate: add, then take that part. Per event: take the parts, add, and cap again.",
        ],
    ),
    # fair_coupon(a, P, recovery, m).
    Function(
        "11.4",
        reference=coupon_at_par,
        inputs=[
            (np.array([0.9]), np.array([0.95]), 0.0, 1),
            (INTACT, DISCOUNT, 0.3, 2),
            (np.array([0.99, 0.97, 0.94, 0.9]), np.array([0.99, 0.98, 0.97, 0.95]), 0.5, 4),
        ],
        mistakes=[
            Mistake(
                lambda a, P, recovery, m: coupon_at_par(a, P, recovery, 1),
                "That is the size of one payment. Return the rate for a year.",
            ),
            Mistake(
                lambda a, P, recovery, m: m * (1 - by_scenario(a, P, recovery, 0)) / P.sum(),
                "The coupons are at risk too. Weight each by the chance that it is paid.",
            ),
            Mistake(
                lambda a, P, recovery, m: coupon_at_par(a, P, 0, m),
                "A triggered bond still repays its recovery.",
            ),
        ],
        hints=[
            "Set the boxed formula of section 11.3 equal to 1.",
            "It reads principal + C × annuity = 1, where the annuity is the sum of P × a, over m.",
        ],
    ),
    # A price of 0.912, with a discount factor of 0.96.
    Number(
        "11.5",
        expected=lambda: price_of_risk(0.912, 0.96),
        mistakes=[
            Mistake(
                lambda: price_of_risk(0.912, 1),
                "Part of the discount from 1 is interest. Take that out first.",
            ),
            Mistake(
                lambda: (1 - 0.912 / 0.96) / 0.02,
                "That is the multiple. The k of the transform is a difference of normal quantiles.",
            ),
        ],
        hints=[
            "What trigger probability q* would make the price right with no reward for risk?",
            "Solve q* = Φ(Φ⁻¹(0.02) + k) for k.",
        ],
    ),
    # Six months of intensity 2 + 2 sin(2πt), threshold 15, recovery 0.25, interest 4%.
    Number(
        "11.6",
        expected=lambda: storm_bond(BUSY_HALF_YEAR),
        mistakes=[
            Mistake(lambda: storm_bond(1), "These six months are busier than the yearly average."),
            Mistake(lambda: storm_bond(BUSY_HALF_YEAR, 0), "Discount the payment."),
            Mistake(lambda: 100 * storm_bond(BUSY_HALF_YEAR), PER_HUNDRED),
            Mistake(
                lambda: storm_bond(BUSY_HALF_YEAR, mean=1 / 5),
                "lm.Exponential takes the mean, not its reciprocal.",
            ),
            Mistake(
                lambda: storm_bond(BUSY_HALF_YEAR, recovery=0.5),
                "You have used a recovery of 0.5, which is CatBond's default.",
            ),
        ],
        hints=[
            "The count is Poisson, and its mean is the integral of the intensity from 0 to 0.5.",
            "lm.PoissonProcess takes a function of time, and CatBond.price a constant rate.",
        ],
    ),
    # The listed or the grossed-up rate, with the observed or the ground-up law.
    Choice(
        "11.7",
        correct="c",
        explanations={
            "a": "That law gives many losses below 1.7. Were any of the 26 so small?",
            "b": "That rate counts the unlisted events too, and this law makes them all large.",
            "c": "The count, the law and the contract all describe events of at least 1.7.",
            "d": "That is a consistent model of all events. Which events does the index add up?",
        },
        hints=[
            "Which events does the rate 26/24 count?",
            "The count and the claim size must describe the same events as the contract does.",
        ],
    ),
]
