"""Claim counts, claim sizes, cover and fitting."""

from .counts import Binomial, ClaimCount, Geometric, NegativeBinomial, Poisson
from .cover import Cover, Scaled, Truncated
from .discrete import Discrete
from .extreme import GEV
from .families import (
    Burr,
    Exponential,
    Gamma,
    InverseGaussian,
    Lognormal,
    Pareto,
    SingleParameterPareto,
    Weibull,
)
from .fit_results import Fit, FitComparison
from .fitting import compare_fits, fit
from .from_scipy import as_claim_size
from .mixture import Mixture
from .size import ClaimSize
from .validation import AccuracyWarning

__all__ = [
    "GEV",
    "AccuracyWarning",
    "Binomial",
    "Burr",
    "ClaimCount",
    "ClaimSize",
    "Cover",
    "Discrete",
    "Exponential",
    "Fit",
    "FitComparison",
    "Gamma",
    "Geometric",
    "InverseGaussian",
    "Lognormal",
    "Mixture",
    "NegativeBinomial",
    "Pareto",
    "Poisson",
    "Scaled",
    "SingleParameterPareto",
    "Truncated",
    "Weibull",
    "as_claim_size",
    "compare_fits",
    "fit",
]
