"""Poisson processes, surplus and ruin, Brownian motion and interest rates."""

from .brownian import BrownianMotion
from .cir import CIR
from .cir_fitting import CIRFit
from .poisson import PoissonProcess
from .poisson_checks import dispersion_test, rescaling_test, season_test, trend_test
from .surplus import Surplus

__all__ = [
    "Surplus",
    "PoissonProcess",
    "dispersion_test",
    "rescaling_test",
    "season_test",
    "trend_test",
    "BrownianMotion",
    "CIR",
    "CIRFit",
]
