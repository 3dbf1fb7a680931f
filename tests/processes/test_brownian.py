import math

import mpmath
import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm

B = lm.BrownianMotion(0.5, 2)


def exact_ruin(drift, variance, u, horizon):
    with mpmath.workdps(80):
        mu, v, u, T = map(mpmath.mpf, (drift, variance, u, horizon))
        s = mpmath.sqrt(v * T)
        come_back = mpmath.exp(-2 * mu * u / v) * mpmath.ncdf((mu * T - u) / s)
        return float(mpmath.ncdf(-(u + mu * T) / s) + come_back)


@pytest.mark.parametrize(
    "case",
    [
        (0.5, 2, 4, 10),
        (0, 1, 37, 1),  # about 1e-299
        (-5, 0.1, 10, 2),  # exp(1000) times a tail that underflows
        (-1e3, 1e-3, 1e3, 1),
        (-1, 1, 1000, 400),
        (1, 1, 300, 1e4),
        (1, 1, 300, 290),
        (1e-15, 1, 1, 1e20),
        (-1e-15, 1, 1, 1e-2),
        (1e150, 1e300, 1e150, 1),
        (1e-150, 1e-300, 1e-150, 1),
    ],
)
def test_extreme_arguments_keep_their_digits(case):
    drift, variance, u, horizon = case
    expected = exact_ruin(*case)
    assert expected > 0
    found = lm.BrownianMotion(drift, variance).ruin_probability(u, horizon)
    assert found == pytest.approx(expected, rel=1e-10, abs=0)


def test_random_arguments_agree_with_mpmath():
    rng = np.random.default_rng(1)
    for _ in range(400):
        speed, variance, u, horizon = 10 ** rng.uniform(-4, 4, 4)
        drift = speed * rng.choice([-1, 0, 1])
        found = lm.BrownianMotion(drift, variance).ruin_probability(u, horizon)
        expected = exact_ruin(drift, variance, u, horizon)
        assert found == pytest.approx(expected, rel=1e-10, abs=1e-300)


@pytest.mark.parametrize("drift", [-1e300, -2, 0, 1e-300, 2, 1e300])
@pytest.mark.parametrize("variance", [1e-300, 1, 1e300])
def test_ruin_is_a_monotone_probability_across_the_floats(drift, variance):
    sizes = np.append(0, 10.0 ** np.arange(-300, 301, 23))
    psi = lm.BrownianMotion(drift, variance).ruin_probability(sizes[:, None], [*sizes, math.inf])
    assert ((psi >= 0) & (psi <= 1)).all()
    assert (np.diff(psi, axis=0) <= 1e-15).all()
    assert (np.diff(psi, axis=1) >= -1e-15).all()


def test_edges():
    assert B.ruin_probability([0, 4], 0).tolist() == [0, 0]
    assert B.ruin_probability(0, [1e-9, math.inf]).tolist() == [1, 1]
    assert lm.BrownianMotion(0, 1).ruin_probability(1e9) == 1
    assert lm.BrownianMotion(-1, 1).ruin_probability(1e9) == 1
    assert type(B.ruin_probability(4)) is float
    assert B.ruin_time(0).cdf(0) == 1


@pytest.mark.parametrize("drift", [-0.5, 0, 0.5])
def test_ruin_agrees_with_simulated_paths(drift):
    model, times = lm.BrownianMotion(drift, 2), np.linspace(0, 5, 21)
    surplus = np.maximum(2 + model.paths(times, 50_000, rng=2), 0)
    # Between heights x and y, a Brownian bridge touches zero with chance exp(-2 x y / variance dt).
    safe = -np.expm1(-2 * surplus[:, :-1] * surplus[:, 1:] / (2 * 0.25))
    ruined = 1 - safe.cumprod(axis=1)[:, 3:]
    error = ruined.mean(axis=0) - model.ruin_probability(2, times[4:])
    assert (np.abs(error) < 4 * ruined.std(axis=0) / math.sqrt(50_000)).all()


@pytest.mark.parametrize("drift", [-30, -0.5, -1e-9, 0, 1e-9, 0.5, 30])
def test_ruin_time_is_the_law_given_ruin(drift):
    model, times = lm.BrownianMotion(drift, 2), np.geomspace(0.01, 1e4, 25)
    expected = [exact_ruin(drift, 2, 4, t) / model.ruin_probability(4) for t in times]
    assert model.ruin_time(4).cdf(times) == pytest.approx(expected, rel=1e-10, abs=0)


def test_ruin_time_moments():
    tau = B.ruin_time(3)
    assert isinstance(tau, lm.InverseGaussian)
    assert (tau.mean(), tau.var()) == pytest.approx((6, 48))


def test_ruin_time_without_drift_has_a_power_tail():
    tau = lm.BrownianMotion(0, 2).ruin_time(4)
    assert tau.mean() == math.inf
    assert tau.sf(1e40) == pytest.approx(math.erf(2e-20), rel=1e-12, abs=0)
    assert tau.ppf(0.5) == pytest.approx(8 / stats.norm.ppf(0.75) ** 2)


def test_increments_are_independent_and_normal():
    times = np.array([0.5, 0.6, 3])
    dt = np.diff(times, prepend=0)
    scores = (np.diff(B.paths(times, 20_000, rng=3), prepend=0) - 0.5 * dt) / np.sqrt(2 * dt)
    assert all(stats.kstest(column, "norm").pvalue > 0.001 for column in scores.T)
    assert np.corrcoef(scores.T) == pytest.approx(np.eye(3), abs=0.03)
    assert (B.mean(3), B.var(3)) == (1.5, 6)


def test_paths_start_at_zero_and_follow_the_seed():
    paths = B.paths([0, 1, 1, 2], 5, rng=1)
    assert paths.shape == (5, 4)
    assert (paths[:, 0] == 0).all()
    assert (paths[:, 1] == paths[:, 2]).all()
    assert (paths == B.paths([0, 1, 1, 2], 5, rng=np.random.default_rng(1))).all()


@pytest.mark.parametrize(("alpha", "psi"), [(1, 0.1757314), (0.1, 0.1417696), (0.01, 0.1360086)])
def test_scaled_surplus_approaches_the_limit(alpha, psi):
    U = lm.Surplus(1, lm.Exponential(1), premium_rate=1.5).scaled(alpha)
    assert (U.claim_rate, U.premium_rate) == pytest.approx((1 / alpha**2, 0.5 + 1 / alpha))
    assert U.ruin_probability(4) == pytest.approx(psi, abs=1e-7)
    assert U.brownian().ruin_probability(4) == pytest.approx(0.1353353, abs=5e-8)


def test_finite_time_ruin_converges_at_rate_alpha():
    U = lm.Surplus(1, lm.Exponential(1), premium_rate=1.5)
    coarse, fine = (
        U.scaled(alpha).ruin_probability(4, 5) - B.ruin_probability(4, 5) for alpha in (0.1, 0.05)
    )
    assert coarse / fine == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lm.BrownianMotion(math.nan, 1), "drift"),
        (lambda: lm.BrownianMotion(1, 0), "variance"),
        (lambda: lm.BrownianMotion(1, math.inf), "variance"),
        (lambda: B.mean(-1), "t must"),
        (lambda: B.ruin_probability(-1), "u must"),
        (lambda: B.ruin_probability(1, math.nan), "horizon"),
        (lambda: B.ruin_probability([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: B.ruin_time([1, 2]), "single number"),
        (lambda: B.ruin_time(1e200), "floating point"),
        (lambda: B.paths([2, 1], 3), "increasing"),
        (lambda: B.paths(1, 3), "list"),
        (lambda: B.paths([1, 2], 2**40), "n must"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
