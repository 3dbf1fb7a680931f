"""The quantile by aggregate. Without a grid, it chooses its own."""

import math

import numpy as np
from aggregate import Aggregate
from aggregate.constants import reset_warn_once
from interpolation import interpolated_quantile

COUNTS = {
    "Poisson": lambda lam: dict(freq_name="poisson", exp_en=lam),
    "NegativeBinomial": lambda r, beta: dict(freq_name="negbin", exp_en=r * beta, freq_a=1 + beta),
}
SIZES = {
    "Lognormal": lambda mu, sigma: dict(sev_name="lognorm", sev_a=sigma, sev_scale=math.exp(mu)),
    "Gamma": lambda alpha, theta: dict(sev_name="gamma", sev_a=alpha, sev_scale=theta),
    "Pareto": lambda alpha, theta: dict(sev_name="lomax", sev_a=alpha, sev_scale=theta),
}


def quantile(
    count: list,
    size: list,
    level: float,
    points: int = 0,
    end: float = 0,
    method: str = "",
    padding: int = 1,
    start: float = 0,
) -> float:
    """`start` is where the grid begins, as a share of where it ends."""
    model = Aggregate("S", **COUNTS[count[0]](*count[1]), **SIZES[size[0]](*size[1]))
    if not points:
        reset_warn_once()  # or only the first case could warn
        model.update()
        return model.q(level)
    step = (1 - start) * end / points
    x = step * (round(start * end / step) + np.arange(points))
    # update() would first estimate a grid of its own.
    model.update_work(x, padding=padding, sev_calc=method, normalize=False, x_min=x[0])
    return interpolated_quantile(x, np.cumsum(model.agg_density), level)
