"""Poisson processes, surplus and ruin, Brownian motion and interest rates."""

from .cir import CIR
from .cir_fitting import CIRFit

__all__ = [
    "CIR",
    "CIRFit",
]
