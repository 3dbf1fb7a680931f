import math

import mpmath
import pytest

import lossmodels_edu as lm


@pytest.mark.parametrize(("mu", "x"), [(4e12, 1e9), (4e12, 1e12), (4e12, 1e26), (1e7, 1e14)])
def test_inverse_gaussian_tail_where_its_two_terms_cancel(mu, x):
    with mpmath.workdps(80):
        root, ratio = mpmath.sqrt(mpmath.mpf(8) / x), mpmath.mpf(x) / mu
        reflected = mpmath.exp(mpmath.mpf(16) / mu) * mpmath.ncdf(-root * (ratio + 1))
        exact = float(mpmath.ncdf(-root * (ratio - 1)) - reflected)
    assert lm.InverseGaussian(mu, 8).sf(x) == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize("family", [lm.Gamma, lm.Weibull, lm.Pareto])
def test_moments_too_large_for_a_float_are_infinite(family):
    assert family(5, 1e100).excess_kurtosis() == math.inf
    assert family(5, 1e200).var() == math.inf
    assert lm.Compound(lm.Poisson(2), family(5, 1e100)).excess_kurtosis() == math.inf
