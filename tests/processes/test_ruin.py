"""Computed ruin probabilities against closed forms, published values and each other."""

import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import ive

import lossmodels_edu as lm
from lossmodels_edu.processes import ruin_transform, seal
from lossmodels_edu.processes.finite_ruin import ruin_tolerance

pytestmark = pytest.mark.filterwarnings("error")


def close(expected):
    return pytest.approx(expected, rel=1e-4, abs=1e-7)


def exponential_ruin(u, income, loading):
    """Finite-time ruin for claims of mean 1, from the Bessel density of the time to ruin."""
    rate = 1 / (1 + loading)  # claims per unit of premium

    def density(t):
        z = 2 * math.sqrt(rate * t * (t + u))
        bessel = ive(0, z) - t / (t + u) * ive(2, z)
        return rate * math.exp(z - u - (1 + rate) * t) * bessel

    cuts = np.append(0, np.geomspace(min(0.1, income / 2), income, 120))
    pieces = zip(cuts, cuts[1:], strict=False)
    return sum(integrate.quad(density, a, b, epsabs=1e-13)[0] for a, b in pieces)


def unit_claim_ruin(u, income, rate):
    """Claims of 1 at `rate` per unit of premium: follow the survivors from barrier to barrier."""
    alive, now = np.ones(1), 0.0
    for most in range(math.floor(u), math.ceil(u + income)):
        until = min(most + 1 - u, income)
        arrivals = stats.poisson.pmf(np.arange(most + 1), rate * (until - now))
        alive, now = np.convolve(alive, arrivals)[: most + 1], until
    return 1 - alive.sum()


def test_published_finite_time_values():
    U = lm.Surplus(5, lm.Exponential(5), loading=0.3)
    assert U.ruin_probability(1, [1, 10]) == pytest.approx([0.6108132, 0.7276915], abs=1e-6)


def test_ultimate_ruin_with_pareto_claims():
    U = lm.Surplus(1, lm.Pareto(2, 1), loading=0.1)
    expected = [0.6271279, 0.1648591, 0.01134434]
    assert U.ruin_probability([10, 100, 1000]) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("loading", [1e-4, 0.05, 3])
@pytest.mark.parametrize("unit", [1e-3, 1e12])
def test_ultimate_ruin_with_exponential_claims(loading, unit):
    R = loading / (1 + loading) / unit
    u = np.append(np.linspace(0, 20 / R, 30), 1e-6 * unit)
    found = lm.Surplus(7, stats.expon(scale=unit), loading).ruin_probability(u)
    assert found == close(np.exp(-R * u) / (1 + loading))


def test_ultimate_ruin_with_constant_claims():
    rho = mpmath.mpf("0.8")

    def exact(u):
        terms = (
            (rho * (k - u)) ** k / math.factorial(k) * mpmath.exp(rho * (u - k))
            for k in range(int(u) + 1)
        )
        return float(1 - (1 - rho) * sum(terms))

    u = [0.3, 1, 1.001, 2, 5.5, 10]
    assert lm.Surplus(1, lm.Discrete([1]), 0.25).ruin_probability(u) == close(list(map(exact, u)))


@pytest.mark.parametrize("seed", range(16))
def test_finite_time_ruin_with_exponential_claims(seed):
    rng = np.random.default_rng(seed)
    claims, unit, horizon = 10 ** rng.uniform([-2, -3, -1], [6, 12, 2])
    loading = [0.0, rng.uniform(0, 1), 10 ** rng.uniform(-3, -1), rng.uniform(-0.3, 0)][seed % 4]
    spread = 1 + min(math.sqrt(claims), 1 / loading if loading > 0 else math.inf)
    u = np.append([0, 0.01], max(-loading, 0) * claims + spread * np.array([0.3, 2, 6]))
    U = lm.Surplus(claims / horizon, lm.Exponential(unit), loading)
    exact = [exponential_ruin(capital, (1 + loading) * claims, loading) for capital in u]
    assert U.ruin_probability(u * unit, horizon) == close(exact)


@pytest.mark.parametrize("horizon", [0.1, 4, 10 / 3, 50])
def test_finite_time_ruin_with_constant_claims(horizon):
    u = [0, 0.4, 0.999, 1, 2, 3.3, 10]
    U = lm.Surplus(1, lm.Discrete([1]), premium_rate=1.25)
    exact = [unit_claim_ruin(capital, 1.25 * horizon, 0.8) for capital in u]
    assert U.ruin_probability(u, horizon) == close(exact)


@pytest.mark.parametrize(
    "size",
    [
        lm.Lognormal(0, 1.5),
        lm.Pareto(0.8, 1),
        lm.SingleParameterPareto(1.3, 1),
        lm.Gamma(0.3, 5),
        lm.Lognormal(0, 1.5).cover(0.5, 4),
    ],
    ids=repr,
)
def test_both_methods_and_simulation_agree(size):
    u, income = np.array([0.7, 5, 30]), 52 * size.limited_mean(200)
    found = lm.Surplus(40, size, premium_rate=income).ruin_probability(u, 1)
    for method in (seal.seal_ruin, ruin_transform.transform_ruin):
        assert method(40, income, size, u, ruin_tolerance).value == close(found)
    estimate = lm.Surplus(40, size, premium_rate=income).simulate_ruin(u, 1, 20_000, rng=1)
    assert np.all(np.abs(estimate.value - found) < 4 * estimate.standard_error + 1e-4)


def test_a_long_horizon_reaches_the_ultimate_value():
    U, u = lm.Surplus(3, lm.Gamma(2, 1), 0.2), [0, 1, 30]
    assert U.ruin_probability(u, 1e7) == close(U.ruin_probability(u))


def test_no_loading_means_certain_ruin_in_the_end():
    for loading in (0, -0.2, -1):
        U = lm.Surplus(2, lm.Gamma(2, 1), loading)
        assert U.ruin_probability([0, 1e6]).tolist() == [1, 1]
        assert 0 < U.ruin_probability(5, 1) < 1
        assert U.required_capital(0.01) == math.inf
    assert U.ruin_probability(5, 1) == close(lm.Compound(lm.Poisson(2), U.size).sf(5))


def test_shapes_and_ends():
    U = lm.Surplus(1, lm.Lognormal(0, 1), 0.2)
    assert U.ruin_probability(0) == 1 / 1.2
    table = U.ruin_probability([[0], [3], [math.inf]], [0, 1, 5, math.inf])
    assert table.shape == (3, 4) and not table[:, 0].any() and not table[2].any()
    assert np.all(np.diff(table[:2], axis=1) > 0)
    assert U.ruin_probability([1e-12, 1e30], 1) == close([table[0, 1], 0])


@pytest.mark.parametrize("horizon", [1, math.inf])
def test_required_capital_gives_the_target(horizon):
    U = lm.Surplus(20, lm.Pareto(1.8, 1e6), 0.2)
    assert U.ruin_probability(U.required_capital(0.005, horizon), horizon) == close(0.005)
    assert U.required_capital(0.9, horizon) == 0


def test_a_grid_too_small_for_the_tolerance_warns(monkeypatch):
    monkeypatch.setattr(seal, "_MAX_CELLS", 600)
    monkeypatch.setattr(ruin_transform, "_MAX_WORK", 2**16)
    with pytest.warns(lm.AccuracyWarning, match="with an error of about"):
        lm.Surplus(1, lm.Discrete([1, math.pi]), 0.2).ruin_probability(math.pi, 0.5)


@pytest.mark.parametrize(
    "size",
    [lm.Lognormal(0, 1.5).cover(limit=4), lm.Discrete([1, 2.37, 30.1], [0.6, 0.39, 0.01])],
    ids=repr,
)
def test_claims_with_atoms_agree_across_the_change_of_method(size):
    U, u = lm.Surplus(1, size, 0.1), size.mean() * np.array([0.5, 4, 20, 60])
    assert U.ruin_probability(u, 300) == close(U.ruin_probability(u, 300 - 1e-9))
