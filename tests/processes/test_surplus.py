"""The surplus model's bounds, approximations, scaling and simulation."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("loading", [1e-7, 0.2, 50])
@pytest.mark.parametrize("theta", [1e-3, 1e12])
def test_approximations_are_exact_for_exponential_claims(loading, theta):
    U, R = lm.Surplus(3, lm.Exponential(theta), loading), loading / (1 + loading) / theta
    assert U.adjustment_coefficient() == pytest.approx(R, rel=1e-7, abs=0)
    exact = math.exp(-2) / (1 + loading)
    assert [U.cramer_lundberg(2 / R), U.de_vylder(2 / R)] == pytest.approx([exact] * 2, rel=1e-4)


def test_adjustment_coefficient_for_erlang_claims():
    # (1 - R)**-2 = 1 + 2.4 R leaves a quadratic.
    R = min(np.roots([2.4, -3.8, 0.4]))
    assert lm.Surplus(1, lm.Gamma(2, 1), 0.2).adjustment_coefficient() == pytest.approx(R)


@pytest.mark.parametrize(
    "size",
    [lm.Gamma(3, 2), lm.Weibull(2, 5), lm.Discrete([1, 4]), lm.Lognormal(0, 1).cover(limit=9)],
    ids=repr,
)
def test_lundberg_bounds_ruin_and_cramer_lundberg_is_its_limit(size):
    U = lm.Surplus(2, size, 0.3)
    u = np.linspace(0, 7, 15) / U.adjustment_coefficient()
    exact = U.ruin_probability(u)
    assert np.all(exact < U.lundberg_bound(u))
    assert U.cramer_lundberg(u[-1]) == pytest.approx(exact[-1], rel=1e-4)
    assert U.de_vylder(u[6]) == pytest.approx(exact[6], rel=0.03)


def test_scaling_holds_drift_and_variance():
    U = lm.Surplus(1, lm.Exponential(1), premium_rate=1.5)
    for alpha, ruin in [(1, 0.1757314), (0.1, 0.1417696), (0.01, 0.1360086)]:
        scaled = U.scaled(alpha)
        assert (scaled.drift, scaled.variance) == pytest.approx((0.5, 2))
        assert scaled.ruin_probability(4) == pytest.approx(ruin, rel=1e-5)
    assert U.brownian().ruin_probability(4) == pytest.approx(0.1353353, rel=1e-6)


def test_a_path_rises_at_the_premium_rate_and_falls_by_claims():
    U = lm.Surplus(30, lm.Gamma(2, 1), -0.5)
    path = U.path(10, 20, rng=1)
    times, surplus = path
    assert (times[0], surplus[0], times[-1]) == (0, 10, 20)
    assert np.diff(surplus)[::2] == pytest.approx(30 * np.diff(times)[::2])
    assert stats.kstest(-np.diff(surplus)[1::2], U.size.cdf).pvalue > 0.01
    assert surplus[times < path.ruin_time].min() >= 0 > surplus[times == path.ruin_time].min()


def test_paths_have_the_drift_and_variance():
    U = lm.Surplus(5, lm.Gamma(2, 1), 0.2)
    paths = U.paths(10, [0, 1, 4], 20_000, rng=1)
    assert paths.mean(axis=0) == pytest.approx([10, 12, 18], abs=0.3)
    assert paths.var(axis=0) == pytest.approx([0, 30, 120], rel=0.05)


def test_simulated_ruin_times_follow_the_computed_law():
    U, horizons = lm.Surplus(500, lm.Exponential(1), 0.01), np.array([0.3, 1, 5])
    times, exact = U.ruin_times(30, 5, 2000, rng=1), U.ruin_probability(30, horizons)
    shares = (times[:, None] <= horizons).mean(axis=0)
    assert np.all(np.abs(shares - exact) < 4 * np.sqrt(exact * (1 - exact) / 2000))
    assert U.simulate_ruin(30, 5, 2000, rng=1).value == shares[-1]


def test_simulation_memory_does_not_grow_with_the_claims():
    tracemalloc.start()
    lm.Surplus(1000, lm.Exponential(1), 0.1).simulate_ruin(10, 10, 1000, rng=1)  # 80 MB of claims
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6


X = lm.Exponential(1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lm.Surplus(1, X), "one of loading and premium_rate"),
        (lambda: lm.Surplus(1, X, 0.1, 2), "one of loading and premium_rate"),
        (lambda: lm.Surplus(-1, X, 0.1), "claim_rate must be"),
        (lambda: lm.Surplus(1, lm.Pareto(1, 1), 0.1), "finite mean"),
        (lambda: lm.Surplus(1, X, 0.1).ruin_probability(-1), "u must be"),
        (lambda: lm.Surplus(1, X, 0.1).ruin_probability(1, math.nan), "horizon must be"),
        (lambda: lm.Surplus(1, X, 0.1).simulate_ruin(1, math.inf, 10), "horizon must be"),
        (lambda: lm.Surplus(1e9, X, 0.1).simulate_ruin(1, 1, 1000), "n must be at most"),
        (lambda: lm.Surplus(1, X, 0).adjustment_coefficient(), "ruin is certain"),
        (lambda: lm.Surplus(1, lm.Lognormal(0, 1), 0.2).lundberg_bound(1), "heavy-tailed"),
        (lambda: lm.Surplus(1, lm.InverseGaussian(1, 0.1), 5).lundberg_bound(1), "mgf .* ends"),
        (lambda: lm.Surplus(1, lm.Pareto(2, 1), 0.2).brownian(), r"finite E\[X\*\*2\]"),
        (lambda: lm.Surplus(1, lm.Pareto(3, 1), 0.2).de_vylder(1), r"finite E\[X\*\*3\]"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
