"""The quantile by gemact. Without a grid, it gets its defaults and a step of 1."""

import math

import twiggy
from gemact import Frequency, LossModel, Severity
from interpolation import interpolated_quantile

twiggy.emitters["*"].min_level = twiggy.levels.WARNING  # progress messages would cost it time

COUNTS = {
    "Poisson": lambda lam: ("poisson", {"mu": lam}),
    "NegativeBinomial": lambda r, beta: ("nbinom", {"n": r, "p": 1 / (1 + beta)}),
}
SIZES = {
    "Lognormal": lambda mu, sigma: ("lognormal", {"shape": sigma, "scale": math.exp(mu)}),
    "Gamma": lambda alpha, theta: ("gamma", {"a": alpha, "scale": theta}),
    "Pareto": lambda alpha, theta: ("pareto2", {"shape": alpha, "scale": theta}),
}


def quantile(
    count: list,
    size: list,
    level: float,
    points: int = 0,
    end: float = 0,
    method: str = "",
    tilt: float = 0,
) -> float:
    frequency = Frequency(*COUNTS[count[0]](*count[1]))
    severity = Severity(*SIZES[size[0]](*size[1]))
    if not points:
        model = LossModel(severity, frequency, aggr_loss_dist_method="fft", sev_discr_step=1)
        return model.ppf(level)
    model = LossModel(severity, frequency)  # computing afterwards saves pricing from the grid
    model.dist_calculate(
        aggr_loss_dist_method="fft",
        n_aggr_dist_nodes=points,
        n_sev_discr_nodes=points,
        sev_discr_step=end / points,
        sev_discr_method=method,
        tilt=True,
        tilt_value=tilt / points,
    )
    return interpolated_quantile(model.dist[0].nodes, model.dist[0].cumprobs, level)
