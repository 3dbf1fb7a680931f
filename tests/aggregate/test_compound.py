"""Compound against published values, closed forms and the faults that other tools have had."""

import math

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm
from tests.exact_laws import (
    CappedExponentialSeries,
    GammaSeries,
    LevySeries,
    poisson_discrete_atoms,
)

pytestmark = pytest.mark.filterwarnings("error")


def assert_probabilities(found, exact, rtol=1e-5):
    allowed = rtol * np.minimum(exact, 1 - exact) + 1e-12
    assert np.all(np.abs(found - exact) <= allowed)


@pytest.mark.parametrize(
    ("lam", "quantile"), [(10, 1779.158), (100, 5853.06), (1000, 21149.39), (1e5, 822350)]
)
def test_lognormal_benchmark_quantiles(lam, quantile):
    S = lm.Compound(lm.Poisson(lam), lm.Lognormal(0, 2))
    assert S.ppf(0.999) == pytest.approx(quantile, rel=2e-6)


@pytest.mark.parametrize("unit", [1e-3, 1e6, 1e12])
def test_money_unit_does_not_matter(unit):
    S = lm.Compound(lm.Poisson(1000), lm.Lognormal(math.log(unit), 2))
    assert S.ppf(0.999) / unit == pytest.approx(21149.39, rel=1e-5)


@pytest.mark.parametrize("lam", [0.01, 3, 1e3, 1e6])
def test_whole_curves_against_the_gamma_series(lam):
    count = lm.Poisson(lam)
    S, exact = lm.Compound(count, lm.Gamma(0.7, 3)), GammaSeries(count, 0.7, 3)
    x = S.mean() + (S.std() + 1) * np.linspace(-4, 9, 14)
    x = x[x > 0]
    assert_probabilities(S.sf(x), exact.sf(x))
    assert_probabilities(S.cdf(x), 1 - exact.sf(x))
    assert S.pdf(x) == pytest.approx(exact.pdf(x), rel=1e-5, abs=1e-10 / S.std())
    premiums = exact.stop_loss(x)
    assert S.stop_loss(x) == pytest.approx(premiums, rel=1e-5, abs=1e-11 * S.mean())
    assert S.limited_mean(x) == pytest.approx(S.mean() - premiums, rel=1e-5)


def test_geometric_exponential_closed_form():
    S, x = lm.Compound(lm.Geometric(4), lm.Exponential(10)), np.geomspace(1e-6, 1000, 60)
    assert_probabilities(S.sf(x), 0.8 * np.exp(-x / 50))
    assert S.tvar(0.99) == pytest.approx(50 * math.log(80) + 50, rel=1e-5)


def test_tighter_tolerance_is_met():
    count = lm.NegativeBinomial(3, 4)
    S, exact = lm.Compound(count, lm.Gamma(2, 1), rtol=1e-9), GammaSeries(count, 2, 1)
    assert S.ppf(0.99) == pytest.approx(exact.ppf(0.99, 60), rel=1e-9)


def test_unit_claims_give_the_count():
    S, k = lm.Compound(lm.Poisson(1000), lm.Discrete([1], [1])), np.arange(2000)
    assert S.pmf(1000) == pytest.approx(0.0126146113, abs=1e-10)
    assert S.cdf(1000) == pytest.approx(0.5084093672, abs=1e-10)
    assert S.cdf(999.99) == S.cdf(999)
    assert S.pmf(k).min() >= 0 and np.diff(S.cdf(k)).min() >= 0
    assert np.array_equal(S.ppf(S.cdf(k[850:1150])), k[850:1150])


def test_nothing_wraps_onto_zero():
    S = lm.Compound(lm.Poisson(60), lm.Discrete([1], [1]))
    assert S.cdf(0) == pytest.approx(math.exp(-60), rel=1e-12, abs=0)


def test_lattice_too_long_to_hold():
    S = lm.Compound(lm.NegativeBinomial(2, 5e5), lm.Discrete([3], [1]))
    exact, k = stats.nbinom(2, 1 / (1 + 5e5)), np.array([2e5, 1.5e6, 4e6])
    assert_probabilities(S.sf(3 * k + 2), exact.sf(k))
    assert S.ppf(0.99) == pytest.approx(3 * exact.ppf(0.99), rel=1e-5)


def test_risk_measures_at_an_atom():
    S = lm.Compound(lm.Binomial(1, 1), lm.Discrete(range(5), [0.2] * 5))
    assert S.ppf([0, 0.2, 0.4, 0.75, 0.8, 0.81, 1]).tolist() == [0, 0, 1, 3, 3, 4, 4]
    assert S.tvar([0, 0.75, 1]) == pytest.approx([2, 3.8, 4])


@pytest.mark.parametrize(
    "values", [[0.1, 0.2, 0.7], [1, math.sqrt(2), math.pi], [1000.37, 25000.11, 1e6]]
)
def test_discrete_claims_are_exact_on_and_between_their_atoms(values):
    probabilities = [0.5, 0.3, 0.2]
    S = lm.Compound(lm.Poisson(4), lm.Discrete(values, probabilities))
    totals, weights = poisson_discrete_atoms(4, values, probabilities)
    x = totals[weights > 1e-3]
    for side in (1 + 1e-13, 1 - 1e-7):
        exact = np.array([weights[totals > amount * side * (1 + 1e-13)].sum() for amount in x[1:]])
        assert S.sf(x[1:] * side) == pytest.approx(exact, abs=1e-11)
    assert S.ppf(0.99) == pytest.approx(totals[np.cumsum(weights) >= 0.99][0], rel=1e-12)
    assert S.stop_loss(x[5]) == pytest.approx(weights @ np.maximum(totals - x[5], 0), rel=1e-9)


@pytest.mark.parametrize(("lam", "limit"), [(2, 1.5), (0.02682843, 0.305276)])
def test_atoms_at_a_policy_limit(lam, limit):
    count = lm.Poisson(lam)
    S = lm.Compound(count, lm.Exponential(1).cover(limit=limit))
    x = limit * np.array([0.5, 1 - 1e-9, 1, 1.001, 2 - 1e-9, 2, 3, 3.3])
    assert_probabilities(S.sf(x), CappedExponentialSeries(count, limit).sf(x))
    assert S.pmf(2 * limit) == pytest.approx(count.pmf(2) * math.exp(-2 * limit), rel=1e-9)
    assert S.ppf(S.cdf(limit) - S.pmf(limit) / 2) == limit


def test_deductible_thins_the_count():
    S = lm.Compound(lm.Binomial(50, 0.4), lm.Exponential(100).cover(deductible=150))
    exact, x = GammaSeries(lm.Binomial(50, 0.4 * math.exp(-1.5)), 1, 100), np.array([0, 300, 2000])
    assert_probabilities(S.sf(x), exact.sf(x))


def test_nearly_constant_claims_make_a_comb():
    count = lm.NegativeBinomial(0.8, 35)
    S, exact = lm.Compound(count, lm.Gamma(2300, 1)), GammaSeries(count, 2300, 1)
    x = 2300 * np.array([1.01, 30.2, 150.25, 250.3])
    assert_probabilities(S.sf(x), exact.sf(x))


def test_uniform_claims_from_scipy():
    S, x = lm.Compound(stats.binom(2, 1.0), stats.uniform(0, 1)), np.array([0.2, 1, 1.7, 2])
    assert_probabilities(S.cdf(x), np.where(x < 1, x**2 / 2, 1 - (2 - x) ** 2 / 2))


def test_infinite_mean_has_finite_quantiles():
    count = lm.Poisson(20)
    S, exact = lm.Compound(count, stats.levy()), LevySeries(count, 1)
    assert S.mean() == S.var() == S.tvar(0.9) == S.stop_loss(100) == math.inf
    for p in (0.01, 0.5, 0.999):
        assert S.ppf(p) == pytest.approx(exact.ppf(p, S.ppf(p)), rel=1e-5)
    assert lm.Compound(count, lm.Pareto(0.5, 1)).tvar(0.5) == math.inf


def test_infinite_variance_keeps_its_tail_premium():
    S = lm.Compound(lm.Poisson(5), lm.Pareto(1.5, 1))
    assert S.var() == math.inf
    # Far out, one large claim decides: the others only shift it by their mean.
    assert S.stop_loss(1e7) == pytest.approx(5 * 2 / math.sqrt(1e7 - 10), rel=1e-5)


@pytest.mark.parametrize("count", [lm.Poisson(3), lm.NegativeBinomial(2, 1.5), lm.Binomial(9, 0.3)])
def test_moments_against_direct_convolution(count):
    f, g, power = np.array([0.1, 0.5, 0, 0.4]), np.zeros(400), np.ones(1)
    for n in range(120):
        g[: power.size] += count.pmf(n) * power
        power = np.convolve(power, f)
    exact = stats.rv_discrete(values=(np.arange(400), g))
    S = lm.Compound(count, lm.Discrete(range(4), f))
    assert [S.mean(), S.var(), S.skewness(), S.excess_kurtosis()] == pytest.approx(
        exact.stats(moments="mvsk"), rel=1e-9
    )
    assert S.mgf(0.02) == pytest.approx(g @ np.exp(0.02 * np.arange(400)))


def test_simulation_follows_the_law_and_the_seed():
    S = lm.Compound(lm.Poisson(600), lm.Gamma(2, 1))
    draws = S.rvs(4000, rng=1)  # several batches of claims
    assert stats.kstest(draws, S.cdf).pvalue > 0.01
    assert np.array_equal(S.rvs(5, rng=2), S.rvs(5, rng=2))
    rare = lm.Compound(lm.Poisson(0.1), lm.Exponential(1)).rvs(20_000, rng=3)
    assert np.mean(rare == 0) == pytest.approx(math.exp(-0.1), abs=0.007)


@pytest.mark.parametrize(
    "S",
    [
        lm.Compound(lm.Poisson(0), lm.Pareto(0.5, 1)),
        lm.Compound(lm.Poisson(5), lm.Discrete([0], [1])),
        lm.Compound(lm.Poisson(5), lm.Discrete([1], [1]).cover(deductible=2)),
    ],
)
def test_a_total_that_is_always_zero(S):
    assert (S.mean(), S.cdf(0), S.sf(3), S.ppf(0.99), S.tvar(0.99)) == (0, 1, 0, 0, 0)
    assert S.cdf_bounds(1) == (1, 1) and S.ppf_bounds(0.5) == (0, 0)


def test_shapes_and_ends():
    S = lm.Compound(lm.Poisson(2), lm.Exponential(1))
    for method in (S.cdf, S.sf, S.pdf, S.pmf, S.ppf, S.tvar, S.stop_loss, S.limited_mean):
        assert type(method(0.5)) is float
        assert method(np.full((2, 3), 0.5)) == pytest.approx(np.full((2, 3), method(0.5)))
        assert method([]).shape == (0,)
    assert S.cdf([-math.inf, -1, 0, 1e200, math.inf]).tolist() == [0, 0, math.exp(-2), 1, 1]
    assert S.ppf([0, 0.1, 1]).tolist() == [0, 0, math.inf]
    assert S.stop_loss([0, math.inf]).tolist() == [2, 0]
    assert lm.Compound(lm.Poisson(2), lm.Pareto(2, 1)).sf(math.inf) == 0


def test_answer_beyond_reach_warns_at_the_callers_line():
    S = lm.Compound(lm.Poisson(100), lm.Exponential(1))
    with pytest.warns(lm.AccuracyWarning, match=r"ppf\(1e-14\).*error is about") as caught:
        S.ppf(1e-14)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda S: S.cdf(math.nan), "x must be"),
        (lambda S: S.ppf(99), r"p must be in \[0, 1\]; got 99"),
        (lambda S: S.stop_loss(-1), "d must be"),
        (lambda S: S.cdf_bounds(1, points=2**40), "points must be"),
        (lambda S: S.rvs(2**40), "n must be"),
        (lambda S: lm.Compound(S.size, S.count), "count must be a claim count"),
        (lambda S: lm.Compound(S.count, stats.norm()), "negative with probability 0.5"),
        (lambda S: lm.Compound(S.count, S.size, rtol=0), "rtol must be"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call(lm.Compound(lm.Poisson(2), lm.Exponential(1)))


def test_a_geometric_count_too_large_to_tell_a_from_1():
    beta = 1e20  # S is exponential with mean 1 + beta, given a loss
    S = lm.Compound(lm.Geometric(beta), lm.Exponential(1))
    assert S.sf(beta) == pytest.approx(np.exp(-1), rel=1e-5)
