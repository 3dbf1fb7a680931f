"""Each row of docs/formulas.md, written out in Python and compared with the package."""

import math
import re

import numpy as np
import pytest
import sympy
from course_files import ROOT
from numpy import exp, log, sqrt
from scipy import integrate, stats

import lossmodels_edu as lm

Phi, phi = stats.norm.cdf, stats.norm.pdf
COVERED = []


def rows(*names):
    """Say which rows of the sheet a test checks."""
    COVERED.extend(names)
    return lambda test: test


def same(formula, package, rtol=1e-9, atol=1e-12):
    np.testing.assert_allclose(formula, package, rtol=rtol, atol=atol)


def integral(function, low, high):
    return integrate.quad(function, low, high)[0]


def test_every_row_has_a_check():
    sheet = (ROOT / "docs" / "formulas.md").read_text(encoding="utf-8")
    labels = [name for name in re.findall(r"(?m)^\| (.+?) \|", sheet) if name != "Result"]
    assert len(labels) == len(COVERED)
    assert [label for label in labels if not label.startswith(tuple(COVERED))] == []


@rows("Generating", "The $(a,b,0)$", "Poisson", "Negative binomial", "Binomial", "Thinning")
@pytest.mark.parametrize(
    ("N", "pgf", "mean", "variance", "a", "b"),
    [
        (lm.Poisson(3), lambda z: exp(3 * (z - 1)), 3, 3, 0, 3),
        (lm.NegativeBinomial(4, 2), lambda z: (1 - 2 * (z - 1)) ** -4, 8, 24, 2 / 3, 3 * 2 / 3),
        (lm.Geometric(2), lambda z: 1 / (1 - 2 * (z - 1)), 2, 6, 2 / 3, 0),
        (lm.Binomial(9, 0.2), lambda z: (1 + 0.2 * (z - 1)) ** 9, 1.8, 1.44, -0.25, 10 * 0.25),
    ],
)
def test_counts(N, pgf, mean, variance, a, b):
    k, z, h = np.arange(300), 0.7, 1e-4
    same([pgf(z), z**k @ N.pmf(k)], N.pgf(z))
    same([mean, variance, a, b], [N.mean(), N.var(), N.a, N.b])
    same((a + b / k[1:]) * N.pmf(k[:-1]), N.pmf(k[1:]))
    same((pgf(1 + h) - pgf(1 - h)) / (2 * h), N.mean(), 1e-5)
    same((pgf(1 + h) - 2 + pgf(1 - h)) / h**2, k * (k - 1) @ N.pmf(k), 1e-5)
    same(pgf(1 + 0.3 * (z - 1)), N.thin(0.3).pgf(z))
    same(exp(-3) * 3**5 / math.factorial(5), lm.Poisson(3).pmf(5))


@rows("Single-parameter Pareto")
def test_single_parameter_pareto():
    X = lm.SingleParameterPareto(2.5, 3)
    assert (X.sf(7), X.mean()) == pytest.approx(((3 / 7) ** 2.5, 2.5 * 3 / 1.5))


@rows("Gamma (", "Lognormal", "Pareto", "Weibull", "Burr", "Inverse Gaussian", "GEV")
def test_sizes():
    x, alpha, theta, mu, sigma, r = 2.3, 2.5, 1.7, 0.4, 0.8, 0.2
    X = lm.Gamma(alpha, theta)
    same(x ** (alpha - 1) * exp(-x / theta) / (math.gamma(alpha) * theta**alpha), X.pdf(x))
    same([alpha * theta, alpha * theta**2], [X.mean(), X.var()])
    same((1 - theta * r) ** -alpha, X.mgf(r))
    X = lm.Lognormal(mu, sigma)
    same([Phi((log(x) - mu) / sigma), exp(3 * mu + 9 * sigma**2 / 2)], [X.cdf(x), X.moment(3)])
    X = lm.Pareto(alpha, theta)
    same([(theta / (x + theta)) ** alpha, theta / (alpha - 1)], [X.sf(x), X.mean()])
    assert X.moment(2.4) < X.moment(alpha) == math.inf
    same(exp(-((x / theta) ** 0.6)), lm.Weibull(0.6, theta).sf(x))
    same((1 + (x / theta) ** 1.3) ** -alpha, lm.Burr(alpha, 1.3, theta).sf(x))
    X = lm.InverseGaussian(mu, theta)
    same(sqrt(theta / (2 * np.pi * x**3)) * exp(-theta * (x - mu) ** 2 / (2 * mu**2 * x)), X.pdf(x))
    same([mu, mu**3 / theta], [X.mean(), X.var()])
    same(exp(-((1 + 0.3 * (x - mu) / sigma) ** (-1 / 0.3))), lm.GEV(mu, sigma, 0.3).cdf(x))


@rows("Payment per loss", "Likelihood of $n$", "AIC")
def test_cover_and_likelihood():
    X, d, limit = lm.Lognormal(1, 0.8), 2, 5
    same(X.limited_mean(d + limit) - X.limited_mean(d), X.cover(d, limit).mean())
    same(integral(X.sf, d, d + limit), X.cover(d, limit).mean())
    losses = X.above(1).rvs(200, rng=1)
    fit = lm.fit(lm.Lognormal, losses, truncation=1)
    loglik = log(fit.distribution.pdf(losses)).sum() - 200 * log(fit.distribution.sf(1))
    same([loglik, 2 * 2 - 2 * loglik], [fit.loglik, fit.aic])


@rows("Compound mean", "Compound generating", "Convolution", "Panjer", "Standard error")
def test_collective_risk():
    N, k = lm.NegativeBinomial(2, 0.5), np.arange(200)
    f = np.pad([0.2, 0.5, 0.3], (0, 197))
    X, g = lm.Discrete(k[:3], f[:3]), lm.compound_fft(N, lm.Lattice(1, f)).pmf
    S = lm.Compound(N, X)
    same(N.mean() * X.mean(), [k @ g, S.mean()])
    same(N.mean() * X.var() + N.var() * X.mean() ** 2, S.var())
    same([N.pgf(0.6**k @ f), N.pgf(X.mgf(0.1))], [0.6**k @ g, S.mgf(0.1)])
    power, total = np.eye(200)[0], np.zeros(200)
    for m in range(60):
        total, power = total + N.pmf(m) * power, np.convolve(power, f)[:200]
    same(total, g)
    j = np.arange(1, 6)
    same([N.pgf(f[0]), (N.a + N.b * j / 5) * f[j] @ g[5 - j] / (1 - N.a * f[0])], g[[0, 5]])
    q, shares = S.sf(2), (S.rvs(100 * 2000, rng=1).reshape(2000, 100) > 2).mean(axis=1)
    same(sqrt(q * (1 - q) / 100), shares.std(), 0.06)


@rows("The DFT", "Characteristic", "Convolution theorem", "Padding", "Butterfly")
def test_fourier():
    n, h, k = 8, 0.5, np.arange(8)
    f, u = np.random.default_rng(1).dirichlet(np.ones(n), size=2)
    omega = exp(-2j * np.pi / n)
    f_hat = omega ** np.outer(k, k) @ f
    same(f_hat, np.fft.fft(f))
    same(omega ** -np.outer(k, k) @ f_hat / n, f)
    same(exp(1j * (-2 * np.pi * 3 / (n * h)) * k * h) @ f, f_hat[3])
    same(np.fft.fft([f @ u[(each - k) % n] for each in k]), f_hat * np.fft.fft(u))
    same(np.fft.ifft(np.fft.fft(f, 8 + 5 - 1) * np.fft.fft(u[:5], 12)), np.convolve(f, u[:5]))
    E, twisted = np.fft.fft(f[::2]), omega ** k[:4] * np.fft.fft(f[1::2])
    same([*(E + twisted), *(E - twisted)], f_hat)


@rows("Rounding", "Mean-preserving", "Bounds", "Value at risk", "Stop-loss", "Tail value")
def test_grids_and_risk_measures():
    N, X, h, k = lm.Poisson(2), lm.Gamma(2, 1), 0.25, np.arange(1, 20)
    F, L = X.cdf, X.limited_mean
    same([F(h / 2), *(F(k * h + h / 2) - F(k * h - h / 2))], lm.discretize(X, h, 512).pmf[:20])
    preserving = [1 - L(h) / h, *((2 * L(k * h) - L(k * h - h) - L(k * h + h)) / h)]
    same(preserving, lm.discretize(X, h, 512, "mean-preserving").pmf[:20])
    S = lm.Compound(N, X)
    up, down = (lm.compound_fft(N, lm.discretize(X, h, 512, way)) for way in ("up", "down"))
    assert up.cdf(6) < S.cdf(6) < down.cdf(6)
    var = up.ppf(0.9)
    assert up.cdf(var - h) < 0.9 <= up.cdf(var)
    same(S.mean() - integral(S.sf, 0, 6), S.stop_loss(6), 1e-4)
    same(S.ppf(0.9) + S.stop_loss(S.ppf(0.9)) / 0.1, S.tvar(0.9), 1e-5)


@rows("The FFT method", "Tilting")
@pytest.mark.parametrize("t", [0, 2])
def test_wrap_around(t):
    N, f = lm.Poisson(4), np.pad([0.2, 0.5, 0.3], (0, 125))
    laps = lm.compound_panjer(N, lm.Lattice(1, f)).pmf.reshape(16, 8)
    with pytest.warns(lm.AccuracyWarning):
        same(exp(-t * np.arange(16)) @ laps, lm.compound_fft(N, lm.Lattice(1, f[:8]), t).pmf)


@rows("Compound Poisson cumulants", "Skewness", "Normal", "Edgeworth", "Normal power")
@rows("Gamma, shifted", "Inverse Gaussian, shifted", "Gamma-IG")
def test_approximations():
    X = lm.Lognormal(0, 0.7)
    S, x, y = lm.Compound(lm.Poisson(20), X), 40, stats.norm.ppf(0.99)
    mean, variance, k3, k4 = (20 * X.moment(j) for j in (1, 2, 3, 4))
    sd = sqrt(variance)
    g1, g2, z = k3 / sd**3, k4 / sd**4, (x - mean) / sd
    same([mean, sd, g1, g2], [S.mean(), S.std(), S.skewness(), S.excess_kurtosis()])
    H2, H3, H5 = z**2 - 1, z**3 - 3 * z, z**5 - 10 * z**3 + 15 * z
    gamma = lm.Gamma(4 / g1**2, sd * g1 / 2).cdf(x - (mean - 2 * sd / g1))
    ig = lm.InverseGaussian(3 * sd / g1, 27 * sd / g1**3).cdf(x - (mean - 3 * sd / g1))
    w = 10 - 6 * g2 / g1**2
    cdfs = {
        "normal": Phi(z),
        "edgeworth": Phi(z) - phi(z) * (g1 / 6 * H2 + g2 / 24 * H3 + g1**2 / 72 * H5),
        "normal-power": Phi(-3 / g1 + sqrt(9 / g1**2 + 1 + 6 * z / g1)),
        "gamma": gamma,
        "inverse-gaussian": ig,
        "gamma-ig": w * gamma + (1 - w) * ig,
    }
    same(list(cdfs.values()), [lm.approximate(S, method).cdf(x) for method in cdfs])
    same(mean + sd * y, lm.approximate(S, "normal").ppf(0.99))
    same(mean + sd * (y + g1 / 6 * (y**2 - 1)), lm.approximate(S, "normal-power").ppf(0.99))


@rows("Mean function", "Arrival times", "Compound Poisson process", "Likelihood of an intensity")
@rows("Laplace", "Rayleigh")
def test_poisson_processes():
    process, T = lm.PoissonProcess(lambda t: 3 + t), 10
    same(integral(process.intensity, 0, 4), process.mean(4), 1e-7)
    same(process.mean(4) - process.mean(1), process.count(1, 4).lam, 1e-7)
    count, X = lm.PoissonProcess(3).count(0, 2), lm.Gamma(2, 5)
    same([exp(-3 * 2), lm.Gamma(4, 1 / 3).cdf(2)], [count.pmf(0), count.sf(3)])
    S = lm.Compound(count, X)
    same([3 * 2 * X.mean(), 3 * 2 * X.moment(2)], [S.mean(), S.var()])
    t = process.times(T, rng=1)
    fit = lm.PoissonProcess.fit(t, 0, T, model="trend")
    same(log(fit.model.intensity(t)).sum() - fit.model.mean(T), fit.loglik, 1e-7)
    same((t.mean() - T / 2) / (T / sqrt(12 * t.size)), lm.trend_test(t, 0, T).statistic)
    rayleigh = 2 / t.size * (np.cos(2 * np.pi * t).sum() ** 2 + np.sin(2 * np.pi * t).sum() ** 2)
    season = lm.season_test(t, 0, T)
    same([rayleigh, stats.chi2.sf(rayleigh, 2)], [season.statistic, season.pvalue], 1e-7)


def exponential_ruin(u, eta, theta):
    return exp(-eta * u / ((1 + eta) * theta)) / (1 + eta)


@rows("Premium rate", "Ruin with exponential", "Adjustment", "Lundberg", "Cramér-Lundberg")
@rows("Ladder", "Pollaczek", "De Vylder", "Subexponential")
def test_ultimate_ruin():
    X, eta, u = lm.Gamma(2, 1.5), 0.25, 30
    U = lm.Surplus(3, X, loading=eta)
    R, psi, H = U.adjustment_coefficient(), U.ruin_probability(u), U.ladder_height()
    same((1 + eta) * 3 * X.mean(), U.premium_rate)
    exponential = lm.Surplus(3, lm.Exponential(4), loading=eta)
    same(exponential_ruin(u, eta, 4), exponential.ruin_probability(u), 1e-4)
    same(1 + (1 + eta) * X.mean() * R, X.mgf(R))
    assert psi < exp(-R * u) == pytest.approx(U.lundberg_bound(u))
    slope = (X.mgf(R + 1e-6) - X.mgf(R - 1e-6)) / 2e-6
    C = eta * X.mean() / (slope - (1 + eta) * X.mean())
    same(C * exp(-R * u), [psi, U.cramer_lundberg(u)], 1e-4)
    same([X.sf(2) / X.mean(), X.limited_mean(2) / X.mean()], [H.pdf(2), H.cdf(2)])
    q = 1 / (1 + eta)
    same(lm.Compound(lm.Geometric(q / (1 - q)), H).sf(u), psi, 1e-4)
    theta = X.moment(3) / (3 * X.moment(2))
    same(exponential_ruin(u, 2 * theta * X.mean() / X.moment(2) * eta, theta), U.de_vylder(u))
    heavy = lm.Surplus(3, lm.Pareto(2, 1), loading=1.0)
    same(heavy.ladder_height().sf(2000) / 1.0, heavy.ruin_probability(2000), 0.02)


@rows("Ruin with no capital", "Seal")
def test_finite_ruin():
    U = lm.Surplus(1, lm.Exponential(1), loading=0.25)
    c, u, T, n = U.premium_rate, 2, 3, np.arange(1, 50)

    # With these claims, S(t) is a Poisson mixture of gammas.
    def sf(t, x):
        return stats.poisson.pmf(n, t) @ stats.gamma.sf(x, n)

    def pdf(t, x):
        return stats.poisson.pmf(n, t) @ stats.gamma.pdf(x, n)

    def psi_0(t):
        limited = n * stats.gamma.cdf(c * t, n + 1) + c * t * stats.gamma.sf(c * t, n)
        return stats.poisson.pmf(n, t) @ limited / (c * t)

    same([1 / 1.25, psi_0(T)], [U.ruin_probability(0), U.ruin_probability(0, T)], 1e-4)
    recovered = c * integral(lambda t: pdf(t, u + c * t) * (1 - psi_0(T - t)), 0, T)
    same(sf(T, u + c * T) + recovered, U.ruin_probability(u, T), 1e-4)


@rows("Drift", "Claims $X=", "Brownian ruin, ever", "Brownian ruin, by", "Time of ruin")
def test_brownian_limit():
    Y, alpha, u, T = lm.Gamma(2, 1.5), 0.1, 9, 4
    U = lm.Surplus(3, Y, premium_rate=11)
    B, mu, variance = U.brownian(), 11 - 3 * Y.mean(), 3 * Y.moment(2)
    same([mu, variance], [B.drift, B.variance])
    same(variance / (alpha**2 * Y.moment(2)), U.scaled(alpha).claim_rate)
    same(mu + variance * Y.mean() / (alpha * Y.moment(2)), U.scaled(alpha).premium_rate)
    ever, s = exp(-2 * mu * u / variance), sqrt(variance * T)
    same(ever, B.ruin_probability(u))
    same(Phi(-(u + mu * T) / s) + ever * Phi(-(u - mu * T) / s), B.ruin_probability(u, T))
    same([u / mu, u * variance / mu**3], [B.ruin_time(u).mean(), B.ruin_time(u).var()])


@rows("Itô integral", "Itô's formula")
def test_ito():
    W = lm.BrownianMotion(0, 1).paths(np.linspace(0, 1, 101), 10_000, rng=1)
    ito = (W[:, :-1] * np.diff(W)).sum(axis=1)
    same([0, 1 / 2], [ito.mean(), (ito**2).mean()], atol=0.05)
    # With f = t r**2, the expected df/dt must be the slope of E[f].
    t, r = sympy.symbols("t r")
    f, a, b_squared = t * r**2, 0.3 * (0.05 - r), 0.1**2 * r
    drift = sympy.Poly((f.diff(t) + f.diff(r) * a + b_squared * f.diff(r, 2) / 2).subs(t, 2), r)
    rates, times = lm.CIR(0.3, 0.05, 0.1, 0.02), np.array([1.9999, 2, 2.0001])
    second = rates.var(times) + rates.mean(times) ** 2
    expected = np.array(drift.all_coeffs(), float) @ [second[1], rates.mean(2), 1]
    same(expected, np.gradient(times * second, times)[1], 1e-6)


@rows("CIR mean", "CIR variance", "Transition", "Stationary", "Feller", "Discount", "Yield")
def test_cir():
    alpha, beta, sigma, r0, t = 0.3, 0.05, 0.1, 0.02, 4
    rates, e = lm.CIR(alpha, beta, sigma, r0), exp(-alpha * t)
    same(beta + (r0 - beta) * e, rates.mean(t))
    same(sigma**2 / alpha * (r0 * e * (1 - e) + beta / 2 * (1 - e) ** 2), rates.var(t))
    c, nu = sigma**2 * (1 - e) / (4 * alpha), 4 * alpha * beta / sigma**2
    same(stats.ncx2.cdf(0.03 / c, nu, r0 * e / c), rates.transition_cdf(r0, 0.03, t))
    law = rates.stationary()
    same([2 * alpha * beta / sigma**2, sigma**2 / (2 * alpha)], [law.alpha, law.theta])
    for factor in (0.9, 1.1):  # the density piles up at zero just when the condition fails
        model = lm.CIR(alpha, beta, factor * sqrt(2 * alpha * beta), r0)
        nearer, near = model.transition_logpdf(r0, [1e-12, 1e-9], t)
        assert (nearer > near) == (factor > 1)
    h = sqrt(alpha**2 + 2 * sigma**2)
    B = 2 * (1 - exp(-h * t)) / (h + alpha + (h - alpha) * exp(-h * t))
    y = (h + alpha) * exp((h - alpha) * t / 2) + (h - alpha) * exp(-(h + alpha) * t / 2)
    A = 2 * alpha * beta / sigma**2 * log(y / (2 * h))
    same(exp(-A - B * r0), rates.discount(t))
    same([-log(rates.discount(t)) / t, 2 * alpha * beta / (alpha + h)], rates.yields([t, np.inf]))


@rows("Likelihood of a path", "Fit by moments")
def test_fitting_cir():
    r, dt = lm.load_bill_rates().to_numpy(), 1 / 4
    fit, x = lm.CIR.fit(r, dt, method="moments"), r - r.mean()
    alpha = -log(x[1:] @ x[:-1] / (x @ x)) / dt
    estimates = [alpha, r.mean(), sqrt(2 * alpha * r.var(ddof=1) / r.mean())]
    same(estimates, [fit.model.alpha, fit.model.beta, fit.model.sigma])
    same(fit.model.transition_logpdf(r[:-1], r[1:], dt).sum(), fit.loglik)


@rows("Aggregate trigger", "Per-event", "A layer", "Price", "Floating", "Wang")
def test_bonds():
    lam, X, rates = 1.5, lm.Gamma(2, 3), lm.CIR(0.3, 0.05, 0.1, 0.02)
    D, E, rho, C, m, t = 15, 25, 0.4, 0.06, 2, np.array([0.5, 1, 1.5, 2])
    totals, P = [lm.Compound(lm.Poisson(lam * each), X) for each in t], rates.discount(t)

    def formula(a):
        return P[-1] * (a[-1] + rho * (1 - a[-1])) + C / m * P @ a

    def price(k=0.0, **terms):
        return lm.CatBond(2, D, rho, C, m, **terms).price(lam, X, rates, market_price_of_risk=k)

    a = np.array([S.cdf(D) for S in totals])
    layer = np.array([1 - (S.stop_loss(D) - S.stop_loss(E)) / (E - D) for S in totals])
    same(formula(a), price(), 2e-5)
    same(formula(exp(-lam * t * X.sf(D))), price(trigger="event"), 2e-5)
    same(formula(layer), price(exhaustion=E), 2e-5)
    same(formula(a) + (rates.discount(t - 1 / m) - P) @ a, price(floating=True), 2e-5)
    same(formula(1 - Phi(stats.norm.ppf(1 - a) + 0.3)), price(k=0.3), 2e-5)
