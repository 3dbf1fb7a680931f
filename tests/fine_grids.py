"""Brute-force references: plain methods on very fine grids, sharing no code with the package."""

import math
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
from scipy import fft

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass
class Claims:
    """A claim size, by the survival function below its limit and the amounts where that breaks."""

    sf: Any
    mean: float
    breaks: Any = ()
    span: float | None = None  # every atom is a multiple of this

    def step(self, wanted):
        """A step no larger than wanted, with the atoms on grid points."""
        return self.span / math.ceil(self.span / wanted) if self.span else wanted

    def cell_averages(self, step, cells):
        """P(X > k steps) after the mean-preserving move onto the grid."""
        graded = np.geomspace(1e-14, 200, 900)
        inner = np.concatenate([graded, np.asarray(self.breaks) / step])
        knots = np.union1d(np.arange(cells + 1), inner[inner < cells])
        half = np.diff(knots) / 2
        heights = self.sf(step * (knots[:-1] + half + half * _NODES[:, None]))
        return np.bincount(knots[:-1].astype(int), _WEIGHTS @ heights * half, cells)


def compound_tails(log_pgf, tails):
    """P(S > k steps) from the claims' tails; `log_pgf` takes z - 1."""
    n = 4 * tails.size
    damping = np.exp(-24 / n * np.arange(tails.size))
    one_minus_z = -np.expm1(-(24 + 2j * np.pi * np.arange(n // 2 + 1)) / n)
    transform = -np.expm1(log_pgf(-one_minus_z * fft.rfft(tails * damping, n))) / one_minus_z
    return fft.irfft(transform)[: tails.size] / damping


class FineGrid:
    """S up to `top`, on about `cells` points."""

    def __init__(self, log_pgf, expected_count, claims, top, cells):
        self.step, self.mean = claims.step(top / cells), expected_count * claims.mean
        cells = fft.next_fast_len(int(top / self.step) + 4, real=True)
        self.tails = compound_tails(log_pgf, claims.cell_averages(self.step, cells))
        self.middles = self.step * (np.arange(cells) + 0.5)

    def sf(self, x):
        return np.interp(x, self.middles, self.tails)

    def ppf(self, p):
        return np.interp(p - 1, -np.minimum.accumulate(self.tails), self.middles)

    def limited_mean(self, x):
        areas = self.step * np.append(0, np.cumsum(self.tails[:-1]))
        return np.interp(x, self.middles - self.step / 2, areas)

    def tvar(self, p):
        return self.ppf(p) + (self.mean - self.limited_mean(self.ppf(p))) / (1 - p)


def ultimate_ruin(claims, loading, u, cells):
    """Ladder heights rounded to the grid; the geometric sum's tails are read at midpoints."""
    step = u / (cells - 0.5)
    areas = np.cumsum(claims.cell_averages(step / 2, 2 * cells)) * step / 2
    return compound_tails(lambda v: -np.log(1 - v / loading), 1 - areas[::2] / claims.mean)[-1]


def finite_ruin(claims, expected_count, step, capital, periods):
    """Follow the survivors' total claims, one step of premium at a time; all in whole steps."""
    cells = capital + periods + 1
    tails = claims.cell_averages(step, cells)
    one_period = -np.diff(compound_tails(lambda v: expected_count / periods * v, tails), prepend=1)
    n = fft.next_fast_len(2 * cells, real=True)
    kernel, alive = fft.rfft(one_period, n), np.ones(1)
    for period in range(periods):
        alive = fft.irfft(fft.rfft(alive, n) * kernel, n)[: capital + period + 1]
    return 1 - alive.sum()


def cir_discount(alpha, beta, sigma, r0, t):
    """The textbook formula, in enough digits to survive its cancellations."""
    with mpmath.workdps(60):
        alpha, beta, sigma, t = map(mpmath.mpf, (alpha, beta, sigma, t))
        h = mpmath.sqrt(alpha**2 + 2 * sigma**2)
        growth = mpmath.expm1(h * t)
        denominator = 2 * h + (alpha + h) * growth
        a = (2 * h * mpmath.exp((alpha + h) * t / 2) / denominator) ** (2 * alpha * beta / sigma**2)
        return float(a * mpmath.exp(-2 * growth / denominator * r0))
