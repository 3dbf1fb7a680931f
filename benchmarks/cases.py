"""The models whose 0.999 quantile every tool must find."""

from typing import NamedTuple

LEVEL = 0.999
TOLERANCE = 1e-4


class Case(NamedTuple):
    name: str
    count: tuple[str, list[float]]  # a family of lossmodels_edu, and its parameters
    size: tuple[str, list[float]]
    roughly: float  # the answer to two figures, to place the reference's grid


def poisson_lognormal(lam: int, roughly: float) -> Case:
    return Case(f"λ = {lam:,}", ("Poisson", [lam]), ("Lognormal", [0, 2]), roughly)


LOGNORMAL = {
    lam: poisson_lognormal(lam, roughly)
    for lam, roughly in {10: 1800, 100: 5900, 1000: 21e3, 100_000: 82e4}.items()
}
CASES = [
    *LOGNORMAL.values(),
    Case("Motor", ("Poisson", [0.0922]), ("Lognormal", [14.2962, 1.1383]), 22e6),
    Case("Negative binomial-gamma", ("NegativeBinomial", [5, 10]), ("Gamma", [2, 500]), 16e4),
    Case("Infinite-mean Pareto", ("Poisson", [10]), ("Pareto", [0.8, 1]), 1e5),
]
MILLION = poisson_lognormal(1_000_000, 76e5)
