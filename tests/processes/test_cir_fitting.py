"""CIR fits against known values, a second optimiser and the spread of simulated fits."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import lossmodels_edu as lm

BILLS = lm.load_bill_rates()
METHODS = ["mle", "moments"]


def estimates(fit):
    return np.array(list(fit.parameters.values()))


def errors(fit):
    return np.array(list(fit.standard_errors.values()))


def scipy_loglik(parameters, r, dt):
    alpha, beta, sigma = parameters
    c = sigma**2 * (1 - np.exp(-alpha * dt)) / (4 * alpha)
    shift = r[:-1] * np.exp(-alpha * dt) / c
    return stats.ncx2.logpdf(r[1:], 4 * alpha * beta / sigma**2, shift, scale=c).sum()


def test_the_bill_rate_by_likelihood():
    fit = lm.CIR.fit(BILLS, 1 / 4)
    assert estimates(fit).round(6).tolist() == [0.039718, 0.039847, 0.066660]
    assert round(fit.loglik, 4) == 715.7552
    assert (fit.model.r0, fit.n, fit.warning) == (0.0012, 203, None)
    assert "maximum likelihood to 203 rates" in repr(fit)


def test_likelihood_errors_match_a_plain_hessian_of_scipys_density():
    fit = lm.CIR.fit(BILLS, 1 / 4)
    top, r = estimates(fit), BILLS.to_numpy()
    steps = np.diag(top / 1000)

    def bend(a, b):
        signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
        total = sum(i * j * scipy_loglik(top + i * a + j * b, r, 1 / 4) for i, j in signs)
        return total / (4 * a.sum() * b.sum())

    information = -np.array([[bend(a, b) for a in steps] for b in steps])
    assert errors(fit) == pytest.approx(np.sqrt(np.diag(np.linalg.inv(information))), rel=1e-3)


@pytest.mark.parametrize("truth", [(0.5, 0.05, 0.05), (0.4, 0.03, 0.3), (3, 0.002, 0.04)])
def test_another_optimiser_finds_nothing_higher(truth):
    r = lm.CIR(*truth, truth[1]).paths(np.arange(2000) / 4, 1, rng=1)[0]
    other = optimize.minimize(
        lambda u: -scipy_loglik(np.exp(u), r, 1 / 4), np.log(truth), method="Nelder-Mead"
    )
    fit = lm.CIR.fit(r, 1 / 4)
    assert fit.loglik == pytest.approx(-other.fun, abs=1e-5)
    assert (abs(estimates(fit) - truth) < 3.5 * errors(fit)).all()


def test_moments_match_the_sample():
    model = lm.CIR.fit(BILLS, 1 / 4, "moments").model
    x = BILLS - BILLS.mean()
    assert model.stationary().mean() == pytest.approx(BILLS.mean())
    assert model.stationary().var() == pytest.approx(BILLS.var())
    assert math.exp(-model.alpha / 4) == pytest.approx((x * x.shift()).sum() / (x * x).sum())


def test_moment_errors_match_the_spread_of_simulated_fits():
    paths = lm.CIR(1, 0.04, 0.15, 0.04).paths(np.arange(2000) / 4, 400, rng=2)
    fits = [lm.CIR.fit(r, 1 / 4, "moments") for r in paths]
    spread = np.std([estimates(fit) for fit in fits], axis=0)
    assert np.mean([errors(fit) for fit in fits], axis=0) == pytest.approx(spread, rel=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_percent_and_a_wrong_step_are_noticed_and_only_rescale(method):
    with pytest.warns(lm.AccuracyWarning) as caught:
        wrong = lm.CIR.fit(100 * BILLS, 1 / 365, method)
    step, percent = (str(warning.message) for warning in caught)
    assert "0.25 years apart" in step
    assert "percent" in percent
    factors = np.array([365 / 4, 100, 10 * math.sqrt(365 / 4)])
    assert estimates(wrong) == pytest.approx(factors * estimates(lm.CIR.fit(BILLS, 1 / 4, method)))


def wobbling(curve):
    return curve * np.exp(np.random.default_rng(3).normal(0, 0.01, curve.size))


@pytest.mark.parametrize(
    ("r", "method", "reason"),
    [
        (wobbling(np.geomspace(0.01, 0.1, 60)), "mle", "no mean reversion"),
        (wobbling(np.geomspace(0.01, 0.1, 60)), "moments", "no mean reversion"),
        (wobbling(np.linspace(0.1, 0.02, 60)), "mle", "beta runs to 0"),
        (wobbling(np.tile([0.03, 0.04], 30)), "mle", "alpha runs to infinity"),
    ],
)
def test_a_boundary_is_reported(r, method, reason):
    with pytest.warns(lm.AccuracyWarning, match=reason):
        fit = lm.CIR.fit(r, 1 / 4, method)
    assert reason in fit.warning
    assert np.isnan(errors(fit)).all()
    assert 0.8 < fit.model.discount(1) < 1


def test_rates_that_are_not_positive_are_counted_and_located():
    rates = BILLS.copy()
    rates.iloc[[4, 9]] = [-0.001, 0]
    with pytest.raises(ValueError, match=r"2 zero or negative.*-0.001, on 1960-01-01.*sqrt\(r\)"):
        lm.CIR.fit(rates, 1 / 4)
    with pytest.raises(ValueError, match="at position 4"):
        lm.CIR.fit(rates.tolist(), 1 / 4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.01, 0.02], 1), "5 or more"),
        ((BILLS.to_frame(), 1 / 4), "one column"),
        (([0.01] * 9, 1), "must vary"),
        ((pd.Series([0.01, None, 0.02, 0.03, 0.02]), 1), "1 missing or infinite rate among 5"),
        ((["0.01", "."] * 5, 1), "only numbers"),
        ((BILLS[::-1], 1 / 4), "oldest first"),
        ((BILLS, 0), "dt must be in"),
        ((BILLS, 1 / 4, "ols"), "method must be"),
        (([0.01, 0.02] * 5, 1, "moments"), "autocorrelation of -0.9"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        lm.CIR.fit(*arguments)
