"""The continuous families against SciPy, closed forms and high-precision arithmetic."""

import math

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import lossmodels_edu as lm

LEVELS = np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 0.9999])


def pairs(unit):
    return [
        (lm.Exponential(unit), stats.expon(scale=unit)),
        (lm.Gamma(0.4, unit), stats.gamma(0.4, scale=unit)),
        (lm.Lognormal(math.log(unit), 1.2), stats.lognorm(1.2, scale=unit)),
        (lm.Weibull(0.6, unit), stats.weibull_min(0.6, scale=unit)),
        (lm.Pareto(4.5, unit), stats.lomax(4.5, scale=unit)),
        (lm.SingleParameterPareto(5, unit), stats.pareto(5, scale=unit)),
        (lm.Burr(2, 3, unit), stats.burr12(3, 2, scale=unit)),
        (lm.InverseGaussian(unit, 2 * unit), stats.invgauss(0.5, scale=2 * unit)),
        (lm.GEV(9 * unit, unit, 0.2), stats.genextreme(-0.2, 9 * unit, unit)),
        (lm.GEV(unit, unit, 0), stats.gumbel_r(unit, unit)),
        (lm.GEV(unit, unit, -0.3), stats.genextreme(0.3, unit, unit)),
    ]


each_family = pytest.mark.parametrize("i", range(11), ids=[repr(X) for X, _ in pairs(1)])


@each_family
@pytest.mark.parametrize("unit", [1e-3, 1e12])
def test_against_scipy(i, unit):
    X, theirs = pairs(unit)[i]
    x = theirs.ppf(LEVELS)
    assert X.ppf(LEVELS) == approx(x, rel=1e-8, abs=0)
    for method in ("cdf", "sf", "pdf"):
        assert getattr(X, method)(x) == approx(getattr(theirs, method)(x), rel=1e-7, abs=0)
    shape = [X.mean(), X.var(), X.skewness(), X.excess_kurtosis()]
    assert shape == approx(theirs.stats("mvsk"), rel=1e-8, abs=0)


@each_family
def test_integrals_and_draws(i):
    X, theirs = pairs(1)[i]
    d = float(theirs.ppf(0.8))
    excess = integrate.quad(theirs.sf, d, theirs.support()[1])[0]
    assert X.stop_loss(d) == approx(excess, rel=1e-7)
    assert X.limited_mean([d, np.inf]) == approx([theirs.mean() - excess, theirs.mean()], rel=1e-7)
    laplace = integrate.quad(lambda x: math.exp(-x / 2) * theirs.pdf(x), X.ppf(1e-30), 90)[0]
    assert X.mgf(-0.5) == approx(laplace)
    assert stats.kstest(X.rvs(2000, rng=1), theirs.cdf).pvalue > 1e-3
    assert list(X.cdf([-np.inf, np.inf])) == [0, 1]
    assert list(X.pdf([-np.inf, np.inf])) == [0, 0]
    assert isinstance(X.sf(1), float) and X.sf([[1, 2]]).shape == (1, 2)


def test_far_tails_keep_their_digits():
    X = lm.InverseGaussian(1, 1000)
    assert X.cdf(1) == approx(0.506306255528, abs=1e-12)
    with mp.workdps(50):
        root = mp.sqrt(mp.mpf(1000) / 2)
        exact = mp.ncdf(-root) - mp.exp(2000) * mp.ncdf(-3 * root)
    assert X.sf(2) == approx(float(exact), rel=1e-11, abs=0)
    assert lm.Exponential(1).isf(1e-200) == approx(200 * math.log(10))
    assert lm.Exponential(1).stop_loss(600) == approx(math.exp(-600), rel=1e-8, abs=0)
    assert lm.Pareto(3, 1).stop_loss(1e120) == approx(5e-241, rel=1e-8, abs=0)
    assert lm.Pareto(1.01, 1).stop_loss(0) == approx(100, rel=1e-9)


def test_infinite_moments_are_infinite():
    X = lm.Pareto(0.5, 1)
    assert [X.mean(), X.var(), X.skewness(), X.stop_loss(5), X.mgf(1e-9)] == [math.inf] * 5
    assert X.ppf(0.99) == approx(9999)
    assert X.limited_mean(99) == approx(18)
    assert lm.Burr(1, 2, 1).var() == lm.GEV(0, 1, 1).mean() == lm.Lognormal(0, 1).mgf(1) == math.inf


def test_moment_generating_functions():
    assert lm.Gamma(3, 2).mgf([0.25, 0.5, 1]) == approx([8, math.inf, math.inf])
    assert lm.InverseGaussian(1, 2).mgf([1, 1.001]) == approx([math.exp(2), math.inf])
    rayleigh = 1 + math.exp(0.25) * math.sqrt(math.pi) / 2 * (1 + math.erf(0.5))
    assert lm.Weibull(2, 1).mgf(1) == approx(rayleigh, rel=1e-9)


def test_a_narrow_spread_is_not_lost_beside_a_large_mean():
    X = lm.Lognormal(20, 1e-4)
    assert X.std() == approx(X.mean() * math.sqrt(math.expm1(1e-8)), rel=1e-8)
    assert [X.skewness(), X.excess_kurtosis()] == approx([3e-4, 16e-8], abs=1e-8)
    assert lm.Gamma(1e4, 1).cover(1).excess_kurtosis() == approx(6e-4, abs=1e-8)
    assert lm.Discrete([1e9, 1e9 + 1]).var() == 0.25
    assert lm.GEV(1e6, 1, 0.1).skewness() == approx(stats.genextreme(-0.1).stats("s"))
    assert lm.GEV(-np.euler_gamma, 1, 0).mean() == approx(0, abs=1e-10)
    shape = lm.SingleParameterPareto(30, 1e6).excess_kurtosis()
    assert shape == approx(stats.pareto(30).stats("k"), rel=1e-8)
