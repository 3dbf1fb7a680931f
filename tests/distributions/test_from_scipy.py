"""SciPy's distributions as claim sizes."""

import math

import pytest
from pytest import approx
from scipy import stats

import lossmodels_edu as lm

INF = math.inf


@pytest.mark.parametrize(
    "frozen, tail_index, mgf_limit",
    [
        (stats.gamma(3, scale=2e9), INF, 5e-10),
        (stats.lognorm(0.1), INF, 0),
        (stats.weibull_min(0.99), INF, 0),
        (stats.weibull_min(1.01), INF, INF),
        (stats.gompertz(1), INF, INF),
        (stats.beta(0.5, 0.5), INF, INF),
        (stats.triang(0.3), INF, INF),
        (stats.genpareto(0.1), 10, 0),
        (stats.fisk(1.1), 1.1, 0),
        (stats.fisk(1.5), 1.5, 0),
        (stats.mielke(2, 3, scale=1e6), 3, 0),
        (stats.invgamma(1.2, scale=1e-3), 1.2, 0),
        (stats.betaprime(2, 1.5), 1.5, 0),
    ],
    ids=lambda value: getattr(getattr(value, "dist", None), "name", ""),
)
def test_tails_are_recognised_and_integrated(frozen, tail_index, mgf_limit):
    X = lm.as_claim_size(frozen)
    assert (X.tail_index, X.mgf_limit) == approx((tail_index, mgf_limit), abs=0, rel=1e-6)
    assert X.stop_loss(0) == approx(frozen.mean(), rel=1e-6)
    assert X.var() == (approx(frozen.var(), rel=1e-6) if tail_index > 2 else INF)


def test_infinite_means():
    assert lm.as_claim_size(stats.levy()).mean() == INF
    X = lm.as_claim_size(stats.halfcauchy())
    assert X.mean() == INF
    assert X.limited_mean(1) == approx(0.5 + math.log(2) / math.pi)


@pytest.mark.parametrize(
    "frozen",
    [
        stats.poisson(2, loc=0.1),
        stats.poisson(1e5),
        stats.binom(n=10, p=0.3),
        stats.geom(0.01),
        stats.randint(1, 7, 2),
        stats.rv_discrete(values=([1, 5], [0.25, 0.75])),
        stats.rv_discrete(values=([1, 5], [0.25, 0.75]))(loc=3),
        stats.rv_histogram(([1, 0, 3], [0, 1, 2, 3]), density=False),
        stats.norm(100, 1),
    ],
)
def test_discrete_and_other_laws(frozen):
    X = lm.as_claim_size(frozen)
    assert [X.mean(), X.var(), X.ppf(0.4)] == approx([frozen.mean(), frozen.var(), frozen.ppf(0.4)])


def test_negative_amounts_need_a_cover():
    with pytest.raises(ValueError, match="negative with probability 0.5"):
        lm.as_claim_size(stats.norm())
    assert lm.Cover(stats.norm()).mean() == approx(1 / math.sqrt(2 * math.pi))


@pytest.mark.parametrize("frozen", [stats.zipf(2.5), stats.zipf(6), stats.yulesimon(4)])
def test_a_discrete_power_tail_is_refused_rather_than_cut(frozen):
    with pytest.raises(ValueError, match="longer tail"):
        lm.as_claim_size(frozen)
