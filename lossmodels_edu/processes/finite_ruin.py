"""Ruin by a finite horizon: which of the two methods to use, and to what tolerance."""

import numpy as np

from ..aggregate import Compound
from ..aggregate.engine import Answer
from ..aggregate.ripples import find_ripples
from ..distributions import ClaimSize, Poisson
from ..distributions.validation import FloatArray
from .ruin_transform import transform_ruin
from .seal import seal_ruin

# Seal's formula slows as the claims grow in number, while the transform needs enough of them to
# make psi smooth. That takes many more if they are all multiples of one amount.
_ENOUGH_CLAIMS, _ENOUGH_BUNCHED_CLAIMS = 300, 2000


def ruin_tolerance(probability: FloatArray) -> FloatArray:
    """The error allowed in a ruin probability."""
    return np.maximum(1e-4 * np.abs(probability), 1e-7)


def finite_ruin(claims: float, income: float, size: ClaimSize, u: FloatArray) -> Answer:
    """psi(u, T) for finite u >= 0, given the expected claim count and the income up to T."""
    total = Compound(Poisson(claims), size)
    if income == 0 or total.sf(0) == 0:  # the surplus never rises, so only the end matters
        return Answer(np.asarray(total.sf(u)), np.zeros(u.size))
    if size.cdf(0) > 0:
        claims, size = claims * size.sf(0), size.above(0)

    value, error = np.zeros(u.size), np.where(u > 0, np.inf, 0.0)
    if (u == 0).any():  # Takács's formula
        value[u == 0] = total.limited_mean(income) / income
    bunched = any(ripple.fading * income < 14 for ripple in find_ripples(size, finest=0))
    smooth = claims >= (_ENOUGH_BUNCHED_CLAIMS if bunched else _ENOUGH_CLAIMS)
    methods = [transform_ruin, seal_ruin] if smooth else [seal_ruin, transform_ruin]
    for method in methods:
        rough = np.flatnonzero(error > ruin_tolerance(value))
        if not rough.size:
            break
        found, found_error = method(claims, income, size, u[rough], ruin_tolerance)
        if method is transform_ruin and (bunched or (size.atoms.values.size and not smooth)):
            # Bunched claims put small corners into psi, one a claim, which the transform smooths.
            found_error = np.maximum(found_error, 0.2 * found / max(claims, 1))
        better = found_error < error[rough]
        value[rough[better]], error[rough[better]] = found[better], found_error[better]
    return Answer(value, error)
