"""The atoms of an aggregate loss, found exactly, because no grid can interpolate a jump.

Write A(z) for the generating function of the claims' atoms. The years in which every claim is an
atom contribute P_N(A). In the years with just one other claim, the atoms add up to P_N'(A).
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import fft

from ..distributions import ClaimCount
from ..distributions.size import NO_ATOMS, Atoms
from ..distributions.validation import ComplexArray, FloatArray, Numbers
from .window import Window

SAME = 1e-12  # amounts this close, relatively, are equal: 0.1 + 0.2 is 0.3
NEGLIGIBLE = 1e-17
_MAX_CLAIMS, _MAX_SUMS, _MAX_WORK = 2000, 300_000, 2_000_000


class AtomSums(NamedTuple):
    """Sums of the claims' atoms, as a part of a distribution."""

    atoms: Atoms
    mass: float  # of these atoms and of any that lie beyond the window
    transform: Callable[[Numbers, Window], Numbers]  # of all that mass, given A(z) - A(1)
    complete: bool = True


NO_SUMS = AtomSums(NO_ATOMS, 0.0, lambda u, window: 0.0)


def common_span(values: FloatArray) -> float | None:
    """The largest amount of which all these positive amounts are multiples, if it is not tiny."""
    span = float(values[0])
    while span > values[0] / 2**20:
        ratios = values / span
        misfits = ratios[np.abs(ratios - np.rint(ratios)) > 2e-13 * ratios]
        if not misfits.size:
            return span
        span /= max(Fraction(misfits[0]).limit_denominator(2**20).denominator, 2)
    return None


def sums_on_lattice(
    count: ClaimCount, claims: Atoms, others: float, span: float, origin: float, width: float
) -> AtomSums:
    """P_N(A) by an FFT whose grid points are the atoms. `others` is 1 - A(1)."""
    cells = 2 * fft.next_fast_len(int(width / span / 2) + 8, real=True)
    window = Window(span, int(origin / span), cells)
    mass = math.exp(count._log_pgf(np.array(-others)))

    def transform(u: ComplexArray, window: Window) -> Numbers:
        return np.exp(count._log_pgf(u - others) + window.log_shift)

    u = window.pgf_minus_one(claims.above((np.arange(window.reach) + 0.5) * span))
    tails = window.invert((mass - transform(u, window)) / window.one_minus_z)
    tails = np.minimum.accumulate(np.clip(np.append(mass, tails), 0, mass))  # undo round-off
    probabilities = -np.diff(tails)
    kept = np.flatnonzero(probabilities > NEGLIGIBLE)
    amounts = (window.start + kept).astype(float) * span
    return AtomSums(Atoms(amounts, probabilities[kept]), mass, transform)


def sums_by_listing(count: ClaimCount, claims: Atoms, others: float) -> AtomSums:
    """P_N(A) by listing the sums of 0, 1, 2, ... atoms for as long as the list stays short."""
    with np.errstate(divide="ignore"):
        mass = math.exp(count._log_pgf(np.array(-others)))
    if not claims.values.size:  # only the year without claims
        return AtomSums(
            Atoms(np.zeros(1), np.array([mass])),
            mass,
            lambda u, window: mass if not window.start else 0.0,
        )
    share = claims.probabilities.sum()
    ceiling = count._ceiling()
    counts = np.arange(min(ceiling, _MAX_CLAIMS) + 1)
    weights = count.pmf(counts) * share**counts
    needed = np.flatnonzero(weights > NEGLIGIBLE)
    if not needed.size:
        return NO_SUMS._replace(complete=mass < 1e-14)

    sums, parts, work = Atoms(np.zeros(1), np.ones(1)), [], 0
    for n in range(needed[-1] + 1):
        parts.append((sums.values, weights[n] * sums.probabilities))
        size = sums.values.size * claims.values.size
        work += size
        if size > _MAX_SUMS or work > _MAX_WORK:
            break
        sums = _pool(
            np.add.outer(sums.values, claims.values).ravel(),
            np.outer(sums.probabilities, claims.probabilities / share).ravel(),
        )
    weights, first = weights[: len(parts)], int(needed[0])

    def transform(u: ComplexArray, window: Window) -> Numbers:
        ratio = 1 + u / share
        power, total = np.exp(first * np.log(ratio) + window.log_shift), 0.0
        for weight in weights[first:]:
            power, total = power * ratio, total + weight * power
        return total

    atoms = _pool(*np.concatenate(parts, axis=1))
    return AtomSums(atoms, weights.sum(), transform, complete=mass - weights.sum() < 1e-13)


def _pool(values: FloatArray, probabilities: FloatArray) -> Atoms:
    """Sort the amounts and join those that differ by round-off alone."""
    kept = np.flatnonzero(probabilities > NEGLIGIBLE**1.5)
    if not kept.size:
        return NO_ATOMS
    order = kept[np.argsort(values[kept])]
    values = values[order]
    firsts = np.flatnonzero(np.diff(values, prepend=-1.0) > SAME * values)
    return Atoms(values[firsts], np.add.reduceat(probabilities[order], firsts))
