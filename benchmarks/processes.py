"""Ruin, CIR paths and bond prices, at two sizes: `python -m benchmarks.processes`."""

import math
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

import lossmodels_edu as lm
from benchmarks import page
from lossmodels_edu.aggregate import window

RATES = lm.CIR(0.17097, 0.037765, 0.07639, r0=0.0016)


def ruin_curve(capitals: int = 200, claim_rate: int = 10, horizon: float = math.inf) -> object:
    surplus = lm.Surplus(claim_rate, lm.Lognormal(0, 1), loading=0.2)
    return surplus.ruin_probability(np.linspace(0, 100, capitals), horizon)


def rate_paths(paths: int) -> object:
    return RATES.paths(np.linspace(0, 10, 121), paths, rng=1)


def discount_curve(maturities: int) -> object:
    return RATES.discount(np.linspace(0, 30, maturities))


def bond_price(maturity: int = 3, thresholds: int = 1, paths: int = 0) -> object:
    model = lm.PoissonProcess(26 / 24), lm.Lognormal(1.643734, 0.882714), RATES
    bonds = [lm.CatBond(maturity, level, coupon=0.1) for level in np.linspace(50, 5, thresholds)]
    if paths:
        return [bond.simulate_price(*model, n=paths, rng=1) for bond in bonds]
    return [bond.price(*model) for bond in bonds]


# The task, the argument that grows tenfold, and its usual value.
TASKS = [
    ("Ruin curve, infinite horizon", ruin_curve, "capitals", 200),
    ("Ruin curve, 10 years", partial(ruin_curve, horizon=10), "capitals", 200),
    ("Ruin curve, 10 years", partial(ruin_curve, horizon=10), "claim_rate", 10),
    ("CIR paths, 120 monthly steps", rate_paths, "paths", 10_000),
    ("CIR zero-coupon prices", discount_curve, "maturities", 120),
    ("CAT bond price, quarterly coupons", bond_price, "maturity", 3),
    ("CAT bond prices, 3 years", bond_price, "thresholds", 10),
    ("CAT bond price by simulation, 3 years", bond_price, "paths", 50_000),
]


def cpu_seconds(task: Callable[[], object]) -> float:
    """The least of up to five runs, each from scratch."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        window._SMALL_CIRCLES.clear()
        began = time.process_time()
        task()
        times.append(time.process_time() - began)
    return min(times)


def main() -> None:
    warnings.simplefilter("error", lm.AccuracyWarning)  # only a right answer has a time
    rows = []
    for name, task, argument, usual in TASKS:
        times = [cpu_seconds(partial(task, **{argument: n})) for n in (usual, 10 * usual)]
        rows.append([name, f"{argument.replace('_', ' ')}: {usual:,}", *map(page.duration, times)])
    header = ["Task", "Usual size", "Time", "At ten times the size"]
    page.publish("processes", page.table(header, rows), page.conditions())


if __name__ == "__main__":
    main()
