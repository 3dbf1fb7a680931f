"""Claim sizes built from others: covers, thresholds, scaling, atoms and mixtures."""

import math

import numpy as np
import pytest
from pytest import approx

import lossmodels_edu as lm


def random_loss(rng, unit):
    shape = rng.uniform(0.5, 3)
    parts = [
        lm.Gamma(shape, unit),
        lm.Pareto(shape + 1, 2 * unit),
        lm.Lognormal(math.log(unit), shape / 2),
        lm.Discrete(unit * np.array([0, 0.5, 2, 7])),
    ]
    return lm.Mixture(parts, rng.dirichlet(np.ones(4)))


def test_exponential_layer_in_closed_form():
    Y = lm.Exponential(1000).cover(deductible=100, limit=1000)
    reached, exhausted = math.exp(-0.1), math.exp(-1.1)
    assert Y.mean() == approx(1000 * (reached - exhausted), rel=1e-10)
    assert Y.moment(2) == approx(2e6 * (reached - 2 * exhausted), rel=1e-10)
    assert Y.pmf([0, 500, 1000]) == approx([1 - reached, 0, exhausted])
    assert Y.cdf([-1, 0, 1000]) == approx([0, 1 - reached, 1])
    assert list(Y.ppf([0.05, 0.9])) == [0, 1000]
    assert Y.mgf(0.001) == approx(1 + reached, rel=1e-10)


def test_remote_layers_and_thresholds():
    assert lm.Pareto(0.5, 1).cover(1e12, 1).mean() == approx(1e-6, rel=1e-9, abs=0)
    assert lm.Pareto(0.5, 1).cover(10).mean() == math.inf
    per_payment = lm.Exponential(1).cover(50).above(0)
    assert [per_payment.mean(), per_payment.cdf(1)] == approx([1, 1 - math.exp(-1)])
    excess, known = lm.Pareto(3, 2).above(5).cover(5), lm.Pareto(3, 7)
    assert [excess.var(), excess.ppf(0.9)] == approx([known.var(), known.ppf(0.9)], rel=1e-9)
    assert lm.Discrete([1, 2]).cover(5).mean() == 0


@pytest.mark.parametrize("seed", range(5))
def test_identities_hold_in_any_money_unit(seed):
    rng = np.random.default_rng(seed)
    unit = 10.0 ** [-3, 0, 4, 9, 12][seed]
    X = random_loss(rng, unit)
    d, limit = unit * rng.uniform(0.1, 1.5), unit * rng.uniform(2, 9)
    layer = X.cover(d, limit)
    assert X.limited_mean(d) + X.stop_loss(d) == approx(X.mean(), rel=1e-9)
    assert layer.mean() == approx(X.limited_mean(d + limit) - X.limited_mean(d), rel=1e-9)
    assert X.above(d).mean() == approx(d + X.stop_loss(d) / X.sf(d), rel=1e-9)

    x = unit * np.linspace(-1, 10, 37)
    for one, other in [
        (layer.cover(unit, 20 * unit), X.cover(d + unit, limit - unit)),
        (layer.scale(1.1), X.scale(1.1).cover(1.1 * d, 1.1 * limit)),
        (layer.above(0), X.above(d).cover(d, limit)),
    ]:
        assert one.cdf(x) == approx(other.cdf(x), abs=1e-12)
        assert one.cdf(x) + one.sf(x) == approx(1, abs=1e-12)
        assert one.std() == approx(other.std(), rel=1e-8)
        levels = rng.random(20)
        quantiles = one.ppf(levels)
        assert np.all(one.cdf(quantiles + 1e-9 * unit) >= levels)
        assert np.all(one.cdf(quantiles - 1e-9 * unit) <= levels)

    draws = layer.rvs(20_000, rng)
    assert abs(draws.mean() - layer.mean()) < 4 * layer.std() / math.sqrt(draws.size)


def test_quantiles_stop_at_their_atom():
    assert lm.Discrete(range(5)).ppf(0.75) == 3
    assert lm.Discrete([1, 2, 3], [0.1, 0.7, 0.2]).ppf(0.8) == 2
    many = lm.Discrete(np.arange(1, 100_001))
    assert list(many.ppf([0.1, 0.3, 0.5, 0.9])) == [10_000, 30_000, 50_000, 90_000]
    assert list(lm.Discrete([1, 2, 3]).above(1).ppf([0, 0.5, 0.51])) == [2, 2, 3]


def test_mixture_with_atoms():
    X = lm.Mixture([lm.Exponential(2), lm.Discrete([1, 0, 1]), lm.Pareto(0.5, 1)], [0.4, 0.6, 0])
    assert X.pmf([0, 1]) == approx([0.2, 0.4])
    assert X.pdf(2) == approx(0.2 / math.e)
    assert [X.mean(), X.moment(2)] == approx([1.2, 3.6])
    assert X.mgf(0.25) == approx(0.8 + 0.2 + 0.4 * math.exp(0.25))
    assert list(X.ppf([0.1, 0.5])) == [0, 1]


@pytest.mark.parametrize("limit, r", [(math.inf, 0.99), (1000, 1.0)])
def test_an_mgf_beyond_floating_point_says_so(limit, r):
    with pytest.warns(lm.AccuracyWarning, match="at least"):
        lm.Exponential(1).cover(1, limit).mgf(r)
