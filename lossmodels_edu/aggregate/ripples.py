"""Ripples that a coarse grid hides.

When claims bunch at one amount, S bunches at its multiples. Grids too coarse to show that would
all agree on the wrong answer, so the ripples count as error until a grid is fine enough.
"""

import math
from typing import NamedTuple

import numpy as np

from ..distributions import ClaimSize
from .band import Band


class Ripple(NamedTuple):
    """A wave in the density of S. At amount x its relative height is at most 2 exp(-fading x)."""

    period: float
    fading: float


def find_ripples(size: ClaimSize, finest: float) -> list[Ripple]:
    """The ripples, longer than `finest`, from the claims' main atoms and narrow peaks."""
    values, probabilities = size.atoms
    peaks = size._peaks
    if values.size:
        heaviest = values[np.argsort(-probabilities * (values / values[-1]) ** 2)[:4]]
        peaks = np.unique([*peaks, *heaviest, *values[np.argsort(-probabilities)[:2]]])
    ripples = []
    for peak in peaks:
        # Each claim multiplies a ripple by the modulus of its characteristic function.
        masses = -np.diff(size._total_sf((np.arange(4097) - 0.5) * peak / 64))
        moduli = np.abs(np.fft.rfft(masses.reshape(64, 64).sum(axis=0)))[1:9]
        per_claim = -np.log(np.clip(moduli, 1e-300, 1))
        # A total of x takes x / mean claims, give or take a factor of 2.
        fading = per_claim / (2 * size.limited_mean(64 * peak))
        ripples += [Ripple(peak / j, float(rate)) for j, rate in enumerate(fading, 1)]
    return [ripple for ripple in ripples if ripple.period > finest]


def hidden_height(ripples: list[Ripple], band: Band, cells: int, integrations: int) -> float:
    """What this grid hides, per unit of density, in a curve that integrates it so many times."""
    if band.is_exact:
        return 0.0
    lowest, step = band.origin + band.width / 8, band.width / cells
    total = 0.0
    for period, fading in ripples:
        height = 2 * math.exp(-fading * lowest)
        # The grid itself fades a ripple, a little with each claim.
        claims = (band.origin + band.width) / period
        if height > 1e-12 and period > 4 * step * max(claims / 8, 1) ** 0.25:
            return 0.0  # once one shows, the grids disagree by themselves about the shorter ones
        total += height * (period / (2 * math.pi)) ** integrations
    return total
