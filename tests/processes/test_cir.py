"""CIR against known values, 60-digit arithmetic, quadrature and simulation."""

import dataclasses
import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import lossmodels_edu as lm

USUAL = lm.CIR(0.2, 0.04, 0.08, 0.01)
NOT_FELLER = lm.CIR(0.1, 0.042, 0.3, 0.02)


def random_models(n, seed):
    rng = np.random.default_rng(seed)
    for _ in range(n):
        yield lm.CIR(*10 ** rng.uniform([-2, -2.5, -2, -3], [1, -1, -0.3, -1]))


@pytest.mark.parametrize(
    ("parameters", "t", "price", "digits"),
    [
        ((0.1, 0.05, 1e-10, 0.03), 10, 0.6882687528, 10),
        ((0.1, 0.05, 0, 0.03), 10, 0.6882687528, 10),
        ((25, 0.05, 0.1, 0.03), 30, 0.2233114086, 10),
        ((0.1, 0.042, 0.3, 0.02), 5, 0.9037814981, 10),
        ((0.17097, 0.037765, 0.07639, 0.0016), 3, 0.9720877, 7),
    ],
)
def test_known_prices(parameters, t, price, digits):
    assert round(lm.CIR(*parameters).discount(t), digits) == price


@mp.workdps(80)
def test_prices_and_moments_match_the_textbook_formulas_at_extremes():
    grid = itertools.product([1e-12, 1e-4, 0.3, 1e4], [1e-12, 0.1, 5], [0, 0.03], [1e-9, 1, 500])
    for alpha, sigma, r0, t in grid:
        model = lm.CIR(alpha, 0.05, sigma, r0)
        a, b, s = map(mp.mpf, (alpha, 0.05, sigma))
        h, e = mp.sqrt(a**2 + 2 * s**2), mp.exp(-a * t)
        below = 2 * h + (a + h) * mp.expm1(h * t)
        log_price = 2 * a * b / s**2 * mp.log(2 * h * mp.exp((a + h) * t / 2) / below)
        log_price -= 2 * mp.expm1(h * t) / below * r0
        variance = s**2 / a * (r0 * (e - e**2) + b / 2 * (1 - e) ** 2)
        assert model.discount(t) == pytest.approx(float(mp.exp(log_price)), rel=1e-13, abs=0)
        assert model.yields(t) == pytest.approx(float(-log_price / t), rel=0, abs=1e-16)
        assert model.mean(t) == pytest.approx(float(b + (r0 - b) * e), rel=1e-13, abs=0)
        assert model.var(t) == pytest.approx(float(variance), rel=1e-13, abs=0)


def test_the_two_ends_of_time():
    ends = [0, math.inf]
    assert USUAL.discount(ends).tolist() == [1, 0]
    assert USUAL.mean(ends).tolist() == [0.01, 0.04]
    assert USUAL.std(ends) == pytest.approx([0, USUAL.stationary().std()])
    assert USUAL.yields(ends) == pytest.approx([0.01, USUAL.yields(1e9)])


def test_prices_fall_with_maturity_and_exceed_the_price_without_noise():
    t = np.linspace(0.5, 60, 120)
    for model in random_models(50, seed=1):
        assert (np.diff(model.discount(t)) < 0).all()
        assert (model.discount(t) > dataclasses.replace(model, sigma=0).discount(t)).all()


def test_known_transition_values():
    assert round(NOT_FELLER.transition_cdf(0.02, 0.001, 1), 7) == 0.4870904
    assert round(lm.CIR(2, 0.05, 0.005, 0.05).transition_logpdf(0.05, 0.05, 1), 9) == 6.579623922


@mp.workdps(60)
def test_log_density_matches_the_bessel_formula():
    grid = itertools.product([1e-6, 0.3, 2], [0.02, 0.05, 0.2, 3], [1e-9, 0.04], [0.02, 1, 30])
    for alpha, sigma, r0, dt in grid:
        model = lm.CIR(alpha, 0.05, sigma, r0)
        a, s = mp.mpf(alpha), mp.mpf(sigma)
        c, q = 2 * a / (s**2 * -mp.expm1(-a * dt)), 2 * a * 0.05 / s**2 - 1
        for r in (model.mean(dt) / 3, model.mean(dt), model.mean(dt) + 4 * model.std(dt)):
            u, v = c * r0 * mp.exp(-a * dt), c * r
            bessel = mp.besseli(q, 2 * mp.sqrt(u * v), maxterms=10**6)
            exact = float(mp.log(c * bessel) - u - v + q / 2 * mp.log(v / u))
            assert model.transition_logpdf(r0, r, dt) == pytest.approx(exact, rel=1e-9, abs=1e-8)


@pytest.mark.parametrize("sigma", [1e-9, 5e-5, 9e-4, 1.1e-3, 2e-3, 0.02])
@pytest.mark.parametrize("r0", [0, 0.03])
def test_density_integrates_to_the_cdf_and_the_moments(sigma, r0):
    model = lm.CIR(0.5, 0.05, sigma, r0)
    z = np.linspace(-10, 14, 2401)
    r = model.mean(1) + model.std(1) * z
    density = np.exp(model.transition_logpdf(r0, r, 1)) * model.std(1)
    moments = [integrate.simpson(z**k * density, x=z) for k in range(3)]
    assert moments == pytest.approx([1, 0, 1], abs=1e-7)
    cdf = integrate.cumulative_simpson(density, x=z, initial=0)
    assert model.transition_cdf(r0, r[::50], 1) == pytest.approx(cdf[::50], abs=1e-7)


def test_the_transition_law_forgets_its_start():
    r = np.array([0.001, 0.03, 0.2])
    for model in random_models(20, seed=2):
        law = model.stationary()
        assert model.transition_cdf(0.07, r, 1e5) == pytest.approx(law.cdf(r))
        assert np.exp(model.transition_logpdf(0.07, r, 1e5)) == pytest.approx(law.pdf(r))


def test_edges_of_the_support():
    assert USUAL.transition_cdf(0.01, [-1, 0, math.inf], 1).tolist() == [0, 0, 1]
    assert (USUAL.transition_logpdf(0.01, [-1, 0, math.inf], 1) == -math.inf).all()
    assert NOT_FELLER.transition_logpdf(0.01, 0, 1) == math.inf
    assert USUAL.transition_logpdf([[0.01], [0.02]], [0.01, 0.02, 0.03], 1).shape == (2, 3)


@pytest.mark.parametrize("model", [USUAL, NOT_FELLER, lm.CIR(1, 0.03, 0.2, 0)])
def test_exact_paths_follow_the_transition_law(model):
    paths = model.paths([0, 0.1, 0.1, 0.1 + 2e-17, 1, 4], 5000, rng=3)
    assert (paths[:, 0] == model.r0).all()
    assert paths.min() >= 0
    assert paths[:, 3] == pytest.approx(paths[:, 1], abs=1e-7)
    assert stats.kstest(model.transition_cdf(model.r0, paths[:, -1], 4), "uniform").pvalue > 0.01
    last_step = model.transition_cdf(paths[:, -2], paths[:, -1], 3)
    assert stats.kstest(last_step, "uniform").pvalue > 0.01


@pytest.mark.parametrize("method", ["exact", "euler"])
def test_simulated_discounting_gives_the_price(method):
    t = np.linspace(0, 5, 101)
    factors = np.exp(-np.trapezoid(USUAL.paths(t, 10_000, rng=4, method=method), t))
    assert abs(factors.mean() - USUAL.discount(5)) < 3 * stats.sem(factors)


def test_euler_shows_its_negative_values():
    below = NOT_FELLER.paths([1], 20_000, rng=5, method="euler") < 0
    assert below.mean() == pytest.approx(stats.norm.cdf(0, 0.0222, 0.3 * 0.02**0.5), abs=0.01)


def test_without_noise_the_rate_is_its_mean():
    model = dataclasses.replace(USUAL, sigma=0)
    assert model.paths([1, 3], 1)[0] == pytest.approx(model.mean([1, 3]))
    assert model.transition_cdf(0.04, [0.039, 0.041], 1).tolist() == [0, 1]
    with pytest.raises(ValueError, match="no density"):
        model.stationary()


def test_a_seed_repeats():
    assert (USUAL.paths([1, 2], 3, rng=1) == USUAL.paths([1, 2], 3, rng=1)).all()


def test_percent_gets_a_warning_at_the_callers_line():
    with pytest.warns(lm.AccuracyWarning, match="percent") as caught:
        lm.CIR(5.2004, 3.7765, 4.2131, 0.16)
    assert caught[0].filename == __file__


def test_the_table_reports_fellers_condition():
    assert "holds" in USUAL._repr_html_()
    assert "fails" in NOT_FELLER._repr_html_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lm.CIR(0, 0.04, 0.1, 0.01), "alpha must be in"),
        (lambda: lm.CIR(1, 0.04, -0.1, 0.01), "sigma must be in"),
        (lambda: lm.CIR(1, math.nan, 0.1, 0.01), "beta must be in"),
        (lambda: dataclasses.replace(USUAL, r0=-0.01), "r0 must not be negative.*sqrt"),
        (lambda: USUAL.discount(-1), "t must be in"),
        (lambda: USUAL.transition_cdf(-0.01, 0.01, 1), "r_from must be in"),
        (lambda: USUAL.transition_logpdf(0.01, 0.01, 0), "dt must be in"),
        (lambda: USUAL.paths([2, 1], 5), "increasing order"),
        (lambda: USUAL.paths(3, 5), "times must be a list"),
        (lambda: USUAL.paths([1, 2], 2**40), "n must be a whole number"),
        (lambda: USUAL.paths([1], 5, method="milstein"), "method must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
