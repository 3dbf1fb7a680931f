"""Claim counts against their defining sums and SciPy."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import lossmodels_edu as lm
from lossmodels_edu.distributions.counts import as_claim_count

K = np.arange(400)
PAIRS = {
    lm.Poisson(3.5): stats.poisson(3.5),
    lm.NegativeBinomial(2.5, 3): stats.nbinom(2.5, 0.25),
    lm.Geometric(3): stats.geom(0.25, loc=-1),
    lm.Binomial(12, 0.7): stats.binom(12, 0.7),
}
each_count = pytest.mark.parametrize("N", PAIRS, ids=repr)


@each_count
def test_against_scipy(N):
    theirs = PAIRS[N]
    for method in ("pmf", "logpmf", "cdf", "sf"):
        assert getattr(N, method)(K[:40]) == approx(getattr(theirs, method)(K[:40]), rel=1e-10)
    assert N.ppf([0.01, 0.5, 0.999]) == approx(theirs.ppf([0.01, 0.5, 0.999]))
    assert [N.mean(), N.var(), N.skewness(), N.excess_kurtosis()] == approx(theirs.stats("mvsk"))
    assert abs(N.rvs(20_000, rng=1).mean() - N.mean()) < 4 * N.std() / math.sqrt(20_000)


@each_count
def test_recursion_and_generating_functions(N):
    p = N.pmf(K)
    assert p[1:] == approx((N.a + N.b / K[1:]) * p[:-1], abs=1e-14)
    for z in (0, 0.3, -1, 1.1, 0.6 - 0.7j):
        assert N.pgf(z) == approx(p @ z ** K.astype(float), abs=1e-12)
    assert N.mgf(0.1) == approx(p @ np.exp(0.1 * K))
    assert N._others().pmf(K[:-1]) == approx(K[1:] * p[1:] / N.mean())
    assert N.sf(N._ceiling(1e-12)) <= 1e-12


@each_count
def test_thinning_keeps_each_claim_independently(N):
    kept = stats.binom.pmf(K[:10, None], K, 0.3) @ N.pmf(K)
    assert N.thin(0.3).pmf(K[:10]) == approx(kept)


@each_count
def test_extreme_arguments(N):
    assert list(N.pmf([-np.inf, -1, 0.5, np.inf])) == [0, 0, 0, 0]
    assert list(N.cdf([-np.inf, np.inf])) == [0, 1]
    assert N.mgf(1000) == math.inf
    nothing = N.thin(0)
    assert (nothing.pmf(0), nothing.ppf(1), nothing.pgf(0.5)) == (1, 0, 1)


def test_extreme_parameters():
    assert lm.Poisson(1000).pmf(1000) == approx(0.0126146113, abs=1e-10)
    assert lm.Poisson(1000).cdf(1000) == approx(0.5084093672, abs=1e-10)
    assert lm.NegativeBinomial(2, 1e-14).sf(0) == approx(2e-14, rel=1e-9, abs=0)
    assert lm.Binomial(3, 1).pgf([0, 0.5]) == approx([0, 0.125])
    assert lm.Geometric(1).pgf(2) == math.inf


def test_scipy_counts_are_recognised():
    assert as_claim_count(stats.nbinom(2, p=0.25)) == lm.NegativeBinomial(2, 3)
    assert as_claim_count(stats.binom(5, 0.5)) == lm.Binomial(5, 0.5)
    with pytest.raises(ValueError, match="claim count"):
        as_claim_count(stats.poisson(2, loc=1))
