"""Maximum likelihood against closed forms, published fits, SciPy and 40-digit arithmetic."""

import dataclasses
import math
import pickle
import subprocess
import sys
import warnings

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import lossmodels_edu as lm

EVENTS = lm.load_catastrophes()["amount"].to_numpy()
FIRES = lm.load_danish_fire()["amount"].to_numpy()

# A member of each family, and the same family in SciPy's terms.
FAMILIES = {
    lm.Exponential(3): lambda theta: stats.expon(scale=theta),
    lm.Gamma(2.5, 2): lambda alpha, theta: stats.gamma(alpha, scale=theta),
    lm.Lognormal(1, 0.8): lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    lm.Weibull(0.8, 3): lambda tau, theta: stats.weibull_min(tau, scale=theta),
    lm.InverseGaussian(3, 5): lambda mu, theta: stats.invgauss(mu / theta, scale=theta),
    lm.Pareto(2, 5): lambda alpha, theta: stats.lomax(alpha, scale=theta),
    lm.Burr(1.2, 2.5, 3): lambda alpha, gamma, theta: stats.burr12(gamma, alpha, scale=theta),
    lm.GEV(3, 1.5, 0.3): lambda mu, sigma, xi: stats.genextreme(-xi, mu, sigma),
}


def values(mapping):
    return list(mapping.values())


def sample(truth, truncation, n=400):
    return (truth if truncation is None else truth.above(truncation)).rvs(n, rng=7)


def scipy_loglik(law, data, truncation):
    listed = 0 if truncation is None else law.logsf(truncation)
    return law.logpdf(data).sum() - len(data) * listed


@pytest.mark.parametrize(
    "family, truncation, parameters, loglik",
    [
        (lm.Lognormal, None, [1.643734, 0.882714], -76.38589),
        (lm.Gamma, None, [1.326867, 5.94689], -79.11553),
        (lm.Weibull, None, None, -79.53050),
        (lm.InverseGaussian, None, None, -75.35454),
        (lm.SingleParameterPareto, None, [0.89839, 1.7], -71.52310),
        (lm.GEV, None, None, -72.95172),
        (lm.Lognormal, 1.7, [-0.02748, 1.62463], -70.67912),
    ],
)
def test_the_26_catastrophes(family, truncation, parameters, loglik):
    fit = lm.fit(family, EVENTS, truncation)
    assert fit.loglik == approx(loglik, abs=1e-5)
    if parameters:
        assert values(fit.parameters) == approx(parameters, rel=2e-5, abs=5e-6)


def test_the_published_gev_stops_just_short_of_the_top():
    published = [2.883762, 1.78827, 1.233886]
    fit = lm.fit(lm.GEV, EVENTS)
    assert values(fit.parameters) == approx(published, abs=5e-4)
    assert 0 < fit.loglik - lm.GEV(*published).logpdf(EVENTS).sum() < 1e-5


def test_an_unbounded_likelihood_is_not_ranked():
    ranking = lm.compare_fits([1, 1, 1, 1, 2, 5, 9], families=[lm.GEV, lm.Gamma])
    assert len(ranking) == 1 and "without bound" in ranking.failures["GEV"]


def test_lognormal_has_two_parameters_and_no_location():
    fit = lm.fit(lm.Lognormal, [1, math.e, math.e**2])
    sigma = math.sqrt(2 / 3)
    assert values(fit.parameters) == approx([1, sigma], rel=1e-12)
    assert values(fit.standard_errors) == approx([sigma / 3**0.5, sigma / 6**0.5])
    assert fit.aic == approx(4 - 2 * fit.loglik)


@pytest.mark.parametrize("truncation", [None, 1.5])
@pytest.mark.parametrize("truth", FAMILIES, ids=repr)
def test_an_independent_search_finds_nothing_higher(truth, truncation):
    data, law = sample(truth, truncation), FAMILIES[truth]
    fit = lm.fit(type(truth), data, truncation)
    best = law(**fit.parameters)
    assert fit.loglik == approx(scipy_loglik(best, data, truncation), rel=1e-11)
    assert fit.ks == approx(stats.kstest(data, fit.observed.cdf).statistic)
    other = optimize.minimize(
        lambda u: -scipy_loglik(law(*np.exp(u)), data, truncation),
        np.log(dataclasses.astuple(truth)),
        method="Nelder-Mead",
    )
    assert fit.loglik >= -other.fun - 1e-9
    assert values(fit.parameters) == approx(np.exp(other.x), rel=2e-3)


@pytest.mark.parametrize(
    "family, rival",
    [
        (lm.Gamma, stats.gamma),
        (lm.Weibull, stats.weibull_min),
        (lm.Pareto, stats.lomax),
        (lm.InverseGaussian, stats.invgauss),
        (lm.Lognormal, stats.lognorm),
    ],
)
def test_scipy_with_loc_fixed_agrees_on_the_fires(family, rival):
    theirs = rival.logpdf(FIRES, *rival.fit(FIRES, floc=0)).sum()
    assert -1e-8 < lm.fit(family, FIRES).loglik - theirs < 1e-4


@pytest.mark.parametrize("truncation", [None, 1.5])
@pytest.mark.parametrize("truth", FAMILIES, ids=repr)
def test_standard_errors_are_those_of_the_observed_information(truth, truncation):
    data = sample(truth, truncation)
    fit = lm.fit(type(truth), data, truncation)
    top = np.array(values(fit.parameters))
    steps = np.diag(1e-4 * top)

    def loglik(point):
        return scipy_loglik(FAMILIES[truth](*point), data, truncation)

    def second_difference(a, b):
        return loglik(top + a + b) - loglik(top + a - b) - loglik(top - a + b) + loglik(top - a - b)

    hessian = [[second_difference(a, b) / (4 * a.sum() * b.sum()) for a in steps] for b in steps]
    expected = np.sqrt(np.diag(-np.linalg.inv(hessian)))
    assert values(fit.standard_errors) == approx(expected, rel=1e-4)


def test_estimates_and_errors_are_right_on_a_narrow_curved_ridge():
    data = lm.Weibull(0.13, 5e-8).above(1).ppf(np.arange(0.5, 60) / 60)
    fit = lm.fit(lm.Weibull, data, truncation=1)

    def loglik(tau, log_theta):
        powers = [mp.exp(tau * (mp.log(x) - log_theta)) for x in data]
        return sum(mp.log(tau * p) - p + mp.exp(-tau * log_theta) for p in powers)

    tau, theta = values(fit.parameters)
    with mp.workdps(40):
        d = {k: float(mp.diff(loglik, (tau, mp.log(theta)), k)) for k in np.ndindex(3, 3)}
    covariance = -np.linalg.inv([[d[2, 0], d[1, 1]], [d[1, 1], d[0, 2]]])
    errors = np.sqrt(np.diag(covariance))
    assert np.all(np.abs(covariance @ [d[1, 0], d[0, 1]]) < 1e-6 * errors)
    assert values(fit.standard_errors) == approx(errors * [1, theta], rel=1e-4)


@pytest.mark.parametrize("truncation", [None, 1.5])
@pytest.mark.parametrize("truth", FAMILIES, ids=repr)
def test_the_money_unit_does_not_matter(truth, truncation):
    data, levels = sample(truth, truncation), [0.1, 0.5, 0.999]
    base = lm.fit(type(truth), data, truncation)
    for unit in (1e-3, 1e12):
        fit = lm.fit(type(truth), unit * data, truncation and unit * truncation)
        assert fit.observed.ppf(levels) / unit == approx(base.observed.ppf(levels), rel=1e-7)
        assert fit.loglik + data.size * math.log(unit) == approx(base.loglik, abs=1e-8)
        for name, error in base.standard_errors.items():
            in_money = name == "theta" or (
                name in ("mu", "sigma") and truth != lm.Lognormal(1, 0.8)
            )
            assert fit.standard_errors[name] == approx(error * unit**in_money, rel=1e-4)


@pytest.mark.parametrize("data, truncation", [(EVENTS, None), (EVENTS, 1.7), (FIRES[::4], 1)])
def test_rankings_and_boundaries_are_the_same_in_any_unit(data, truncation):
    base = lm.compare_fits(data, truncation)
    for unit in (1e-3, 1e12):
        ranking = lm.compare_fits(unit * data, truncation and unit * truncation)
        assert [fit.warning for fit in ranking] == [fit.warning for fit in base]
        shifted = [fit.loglik + data.size * math.log(unit) for fit in ranking]
        assert shifted == approx([fit.loglik for fit in base], abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_no_family_does_worse_than_one_it_contains_or_tends_to(seed):
    rng = np.random.default_rng(seed)
    truncation = [None, 1.7][seed % 2]
    ranking = lm.compare_fits(rng.choice(EVENTS, EVENTS.size), truncation)
    loglik = {type(fit.distribution): fit.loglik for fit in ranking}
    pairs = [(large, lm.Exponential) for large in (lm.Gamma, lm.Weibull, lm.Pareto)]
    pairs += [(lm.Burr, small) for small in (lm.Pareto, lm.Weibull, lm.SingleParameterPareto)]
    for large, small in pairs:
        assert loglik[large] > loglik[small] - 0.01


@pytest.mark.parametrize(
    "family, data, truncation, reason",
    [
        (lm.Pareto, np.arange(1.0, 30), None, "turns into Exponential"),
        (lm.Gamma, FIRES, 1, "alpha runs to 0"),
        (lm.InverseGaussian, FIRES, 1, "run to 0"),
        (lm.NegativeBinomial, [3, 4, 3, 5, 4, 4], None, "turns into Poisson"),
        (lm.NegativeBinomial, [2, 2, 2], None, "turns into Poisson"),
        (lm.NegativeBinomial, [0, 2], None, "turns into Poisson"),
        (lm.Burr, EVENTS, None, "turns into SingleParameterPareto"),
        (lm.Burr, np.arange(1.0, 30), None, "turns into Weibull"),
        (lm.Lognormal, [1.01, 1.02, 1.05, 1.1, 1.3, 90], 1, "turns into SingleParameterPareto"),
        (lm.Weibull, [1.01, 1.02, 1.05, 1.1, 1.3, 90], 1, "turns into SingleParameterPareto"),
        (lm.GEV, [1, 1, 1, 1, 2, 5, 9], None, "without bound"),
        (lm.GEV, [1, 6, 8, 9, 9.5, 9.9, 10], None, "without bound"),
        (lm.GEV, lm.GEV(9, 1, -0.7).rvs(300, rng=1), None, "below -0.5"),
        (lm.GEV, EVENTS, 1.7, "generalised Pareto"),
    ],
)
def test_a_missing_maximum_is_reported(family, data, truncation, reason):
    with pytest.warns(lm.AccuracyWarning, match=reason) as caught:
        fit = lm.fit(family, data, truncation)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.isnan(values(fit.standard_errors)).all()
    assert reason in fit.warning and math.isfinite(fit.loglik)


def test_single_parameter_pareto_counts_theta_only_if_it_is_estimated():
    free, given = (lm.fit(lm.SingleParameterPareto, EVENTS, cut) for cut in (None, 1.7))
    assert free.distribution == given.distribution
    assert (free.aic, given.aic) == approx((4 - 2 * free.loglik, 2 - 2 * free.loglik))
    assert values(given.standard_errors) == approx([given.distribution.alpha / 26**0.5, 0])
    assert math.isnan(free.standard_errors["theta"])
    assert lm.fit(lm.SingleParameterPareto, EVENTS, 1.5).distribution.theta == 1.5


def test_values_on_the_threshold_count():
    fit = lm.fit(lm.Exponential, [5, 5, 8], truncation=5)
    assert (fit.distribution.theta, fit.loglik) == approx((1, -3))
    assert fit.observed == fit.distribution.above(5)


def test_counts():
    counts = lm.NegativeBinomial(3, 2).rvs(200, rng=1)
    mean, n = counts.mean(), counts.size
    poisson, geometric = lm.fit(lm.Poisson, counts), lm.fit(lm.Geometric, counts)
    assert (poisson.distribution.lam, geometric.distribution.beta) == approx((mean, mean))
    assert poisson.standard_errors["lam"] == approx(math.sqrt(mean / n))
    assert geometric.standard_errors["beta"] == approx(math.sqrt(mean * (1 + mean) / n))
    k = np.arange(100)
    gaps = (counts[:, None] <= k).mean(axis=0) - stats.poisson.cdf(k, mean)
    assert poisson.ks == approx(np.abs(gaps).max())

    def score(r):
        return np.mean(special.digamma(counts + r)) - special.digamma(r) - math.log1p(mean / r)

    r = optimize.brentq(score, 0.1, 100)
    information = np.sum(special.polygamma(1, r) - special.polygamma(1, counts + r))
    information -= n * mean / (r * (r + mean))
    fit = lm.fit(lm.NegativeBinomial, counts)
    assert values(fit.parameters) == approx([r, mean / r], rel=1e-7)
    assert fit.standard_errors["r"] == approx(information**-0.5)


def test_pooling_a_long_list_does_not_move_the_estimates():
    data = lm.Mixture([lm.Lognormal(0, 1), lm.Gamma(1e4, 1)], [0.7, 0.3]).rvs(200_000, rng=1)
    logs = np.log(data)
    assert values(lm.fit(lm.Lognormal, data).parameters) == approx([logs.mean(), logs.std()])
    alpha, _, theta = stats.gamma.fit(data, floc=0)
    assert values(lm.fit(lm.Gamma, data).parameters) == approx([alpha, theta])


def test_nearly_constant_data():
    data = lm.Gamma(1e5, 1).rvs(200, rng=1)
    alpha = stats.gamma.fit(data, floc=0)[0]
    fit = lm.fit(lm.Gamma, data)
    assert fit.distribution.alpha == approx(alpha, rel=1e-4)
    assert fit.standard_errors["alpha"] == approx(alpha * math.sqrt(2 / 200), rel=1e-3)


def test_comparison_ranks_and_reports_without_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ranking = lm.compare_fits(EVENTS, 1.7)
        partial = lm.compare_fits([0, 1, 2, 3, 5, 9, 20])
    assert len(ranking) == 9
    assert [fit.aic for fit in ranking] == sorted(fit.aic for fit in ranking)
    assert len(partial) + len(partial.failures) == 9
    assert "positive" in partial.failures["Lognormal"]
    for show in (repr, lambda table: table._repr_html_()):
        assert "alpha runs to 0" in show(ranking)
        assert "Lognormal was not fitted" in show(partial)
        assert "1.6246" in show(lm.fit(lm.Lognormal, EVENTS, 1.7))


def test_a_fit_is_immutable_and_can_be_pickled():
    fit = lm.fit(lm.Gamma, EVENTS)
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.aic = 0
    with pytest.raises(TypeError):
        fit.standard_errors["alpha"] = 0
    assert pickle.loads(pickle.dumps(fit)) == fit


@pytest.mark.parametrize(
    "arguments, message",
    [
        ((lm.Gamma(1, 2), [1, 2]), "without brackets"),
        ((stats.gamma, [1, 2]), "family must be one of"),
        ((lm.Binomial, [1, 2]), "number of risks"),
        ((lm.Gamma, []), "one list"),
        ((lm.Gamma, [[1, 2], [3, 4]]), "one list"),
        ((lm.Gamma, [1, math.nan]), "nan"),
        ((lm.Gamma, [1, math.inf]), "inf"),
        ((lm.Gamma, ["1", "2"]), "real numbers"),
        ((lm.Gamma, [0, 1, 2]), "positive"),
        ((lm.Gamma, [2, 2, 2]), "2 different"),
        ((lm.Gamma, [1, 2, 3], 1.5), "at most the smallest"),
        ((lm.Gamma, [1, 2, 3], -1), "truncation"),
        ((lm.Exponential, [2, 2], 2), "above 2"),
        ((lm.Exponential, [1000, 1001], 1000), "fit the excesses"),
        ((lm.Poisson, [1, 2.5]), "whole numbers"),
        ((lm.Poisson, [0, 0]), "at least one claim"),
        ((lm.Poisson, [1, 2], 1), "for claim sizes"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        lm.fit(*arguments)


@pytest.mark.parametrize(
    "families, message",
    [
        ([], "must be a list"),
        (lm.Gamma, "must be a list"),
        ([lm.Gamma, lm.Poisson], "all counts or all sizes"),
        ([lm.Poisson], "No family"),
    ],
)
def test_bad_families(families, message):
    with pytest.raises(ValueError, match=message):
        lm.compare_fits([1.5, 2], families=families)


def test_fitting_needs_no_pandas():
    script = (
        "import sys, lossmodels_edu as lm\n"
        "repr(lm.compare_fits([1, 2, 3, 5, 9]))\n"
        "assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
