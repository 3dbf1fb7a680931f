"""The moment approximations, against algebra, SciPy, high precision and the exact law."""

import dataclasses
import math
import warnings
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, stats

import lossmodels_edu as lm

METHODS = ["normal", "normal-power", "edgeworth", "gamma", "inverse-gaussian", "gamma-ig"]
CATASTROPHE = lm.Lognormal(1.643734, 0.882714)
THREE_YEARS = lm.Compound(lm.Poisson(3.25), CATASTROPHE)


@pytest.fixture(autouse=True)
def strict():
    warnings.simplefilter("error")


@pytest.fixture
def _unclipped(strict):
    warnings.simplefilter("ignore", lm.AccuracyWarning)


unclipped = pytest.mark.usefixtures("_unclipped")


def moments(g, k=0.0, mean=0.0, var=1.0):
    return SimpleNamespace(
        mean=lambda: mean, var=lambda: var, skewness=lambda: g, excess_kurtosis=lambda: k
    )


def mixture(g, w):
    return lm.approximate(moments(g, (10 - w) * g**2 / 6), "gamma-ig")


def test_the_weight_follows_from_the_two_cumulant_generating_functions():
    r, w, k = sp.symbols("r w k")
    g = sp.Symbol("g", positive=True)
    alpha, scale, mu, theta = 4 / g**2, g / 2, 3 / g, 27 / g**3
    gamma = -2 / g * r - alpha * sp.log(1 - scale * r)
    ig = -mu * r + theta / mu * (1 - sp.sqrt(1 - 2 * mu**2 * r / theta))

    def cumulants(K):
        return [sp.cancel(K.diff(r, j, simplify=False).subs(r, 0)) for j in (1, 2, 3, 4)]

    assert cumulants(gamma) == [0, 1, g, 3 * g**2 / 2]
    assert cumulants(ig) == [0, 1, g, 5 * g**2 / 3]
    # With mean 0 and variance 1 the fourth moment is the kurtosis plus 3, and moments mix.
    fourth = w * (cumulants(gamma)[3] + 3) + (1 - w) * (cumulants(ig)[3] + 3)
    (weight,) = sp.solve(fourth - 3 - k, w, simplify=False, check=False)
    assert sp.cancel(weight - (10 - 6 * k / g**2)) == 0
    found = lm.approximate(moments(0.7, 0.9), "gamma-ig").weight
    assert found == pytest.approx(float(weight.subs({g: 0.7, k: 0.9})))


def test_normal_power_inverts_edgeworth_to_first_order():
    y, g = sp.symbols("y g")
    z = y + g * (y**2 - 1) / 6
    cdf = (1 + sp.erf(z / sp.sqrt(2))) / 2
    cdf -= sp.exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi) * g * (z**2 - 1) / 6
    assert sp.cancel(cdf.diff(g).subs(g, 0)) == 0


def test_turning_points_of_the_density_ratio():
    z, g = sp.symbols("z g")
    s, t = 1 + g * z / 2, 1 + g * z / 3
    log_ratio = (4 / g**2 - 1) * sp.log(s) - 2 * z / g + z**2 / (2 * t) + 3 * sp.log(t) / 2
    assert sp.cancel(log_ratio.diff(z) - g**2 * z * (3 + g * z - z**2) / (36 * s * t**2)) == 0


@unclipped
def test_edgeworth_is_the_derivative_series():
    z, g, k = sp.Symbol("z"), 0.9, 1.7
    normal = (1 + sp.erf(z / sp.sqrt(2))) / 2
    series = normal - g / 6 * normal.diff(z, 3) + k / 24 * normal.diff(z, 4)
    series += g**2 / 72 * normal.diff(z, 6)
    x = np.linspace(-4, 5, 19)
    expected = list(map(sp.lambdify(z, series, "math"), x))
    assert lm.approximate(moments(g, k), "edgeworth").cdf(x) == pytest.approx(expected)


@pytest.mark.parametrize("g", [0.05, 0.5, 2, 7])
def test_shifted_laws_are_scipys_with_the_stated_parameters(g):
    S, x = moments(g, mean=50, var=100), np.linspace(1, 150, 40)
    gamma, ig = lm.approximate(S, "gamma"), lm.approximate(S, "inverse-gaussian")
    a, b = gamma.parameters, ig.parameters
    for ours, theirs in [
        (gamma, stats.gamma(a["alpha"], a["shift"], a["theta"])),
        (ig, stats.invgauss(b["mu"] / b["theta"], b["shift"], b["theta"])),
    ]:
        assert theirs.stats("mvs") == pytest.approx((50, 100, g))
        for name in ("cdf", "sf", "pdf"):
            assert getattr(ours, name)(x) == pytest.approx(getattr(theirs, name)(x), 1e-8, 0)
        assert ours.ppf([0, 0.3, 0.995, 1]) == pytest.approx(theirs.ppf([0, 0.3, 0.995, 1]))


def test_normal_power_quantiles_and_atom():
    A, y = lm.approximate(moments(1.5, mean=10), "normal-power"), stats.norm.ppf(0.995)
    assert A.ppf(0.995) == pytest.approx(10 + y + 1.5 * (y**2 - 1) / 6)
    assert A.ppf([0, 0.01]) == pytest.approx([8.75, 8.75])
    assert A.cdf([8.7499, 8.75]) == pytest.approx([0, stats.norm.cdf(-2)])
    assert lm.approximate(moments(0), "normal-power").sf(2) == pytest.approx(stats.norm.sf(2))


@unclipped
@pytest.mark.parametrize("method", METHODS)
def test_the_five_functions_agree(method):
    rng = np.random.default_rng(5)
    for g, ratio in rng.uniform([0.1, 1], [1.9, 2.5], (4, 2)):
        A = lm.approximate(moments(g, ratio * g**2, mean=20, var=9), method)
        x = np.array([19.0, 22, 30])
        assert A.cdf(x) + A.sf(x) == pytest.approx(1)
        assert A.pdf(x) == pytest.approx((A.sf(x - 1e-5) - A.sf(x + 1e-5)) / 2e-5, 1e-6)
        assert A.cdf(A.ppf([0.2, 0.9, 0.999])) == pytest.approx([0.2, 0.9, 0.999], 1e-12)
        for d in (1, 19, 28):
            grid = np.linspace(d, 150, 40_001)
            area = integrate.simpson(A.sf(grid), x=grid)
            assert A.stop_loss(d) == pytest.approx(area, 2e-5)


@pytest.mark.parametrize("g", [0.1, 0.0064, 0.0063, 1e-4, 1e-8])
def test_tiny_skewness_against_high_precision(g):
    gamma, ig = (lm.approximate(moments(g, mean=16), m) for m in ("gamma", "inverse-gaussian"))
    with mpmath.workdps(35):
        G = mpmath.mpf(g)
        alpha = 4 / G**2
        constant = mpmath.log(2 / G) - mpmath.loggamma(alpha)

        def gamma_density(z):
            y = alpha + 2 * z / G
            return mpmath.exp((alpha - 1) * mpmath.log(y) - y + constant)

        def ig_density(z):
            return mpmath.npdf(z / mpmath.sqrt(1 + G * z / 3)) / (1 + G * z / 3) ** 1.5

        def area(f, a, b):
            return float(mpmath.quad(f, [a, b], method="gauss-legendre", maxdegree=4))

        for A, f in [(gamma, gamma_density), (ig, ig_density)]:
            assert A.pdf(19) == pytest.approx(float(f(3)), 1e-10, 0)
            assert A.cdf(10) == pytest.approx(area(f, -12, -6), 1e-10, 0)
            assert A.sf(22) == pytest.approx(area(f, 6, 14), 1e-10, 0)
            premium = area(lambda z, f=f: (z - 3) * f(z), 3, 12)
            assert A.stop_loss(19) == pytest.approx(premium, 1e-10, 0)


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_million_claims_against_the_exact_series(method):
    S, n = lm.Compound(lm.Poisson(1e6), lm.Exponential(1)), np.arange(990_000, 1_010_000)
    x = S.mean() + 3 * S.std()
    exact = stats.poisson.pmf(n, 1e6) @ stats.gamma.sf(x, n)
    tolerance = 1e-7 if method in ("edgeworth", "gamma-ig") else 1e-5
    assert lm.approximate(S, method).sf(x) == pytest.approx(exact, tolerance)


def test_the_papers_weight_comes_from_the_claim_sizes():
    x = lm.load_catastrophes()["amount"].to_numpy()
    z = (x - x.mean()) / x.std(ddof=1)
    sample = moments(np.mean(z**3), np.mean(z**4) - 3)
    assert lm.approximate(sample, "gamma-ig").weight == pytest.approx(3.241587, abs=5e-7)


@pytest.mark.parametrize("lam", [0.0902778, 3.25, 1e6, 1e12])
def test_the_compound_weight_does_not_depend_on_the_count(lam):
    A = lm.approximate(lm.Compound(lm.Poisson(lam), CATASTROPHE), "gamma-ig")
    assert A.weight == pytest.approx(-3.07816, abs=5e-6)


def test_the_three_year_mixture_falls_and_says_so():
    A = lm.approximate(THREE_YEARS, "gamma-ig")
    with pytest.warns(lm.AccuracyWarning, match="not a distribution at cdf") as caught:
        assert A.cdf([2.1, 5]) == pytest.approx([0.1684, 0.1498], abs=5e-5)
    assert caught[0].filename == __file__
    assert not A.is_proper()
    assert A.cdf(50) == pytest.approx(0.90577, abs=1e-5)  # and no warning here
    with pytest.warns(lm.AccuracyWarning, match="repeatedly"):
        assert A.ppf(0.16) < 2.1


@pytest.mark.parametrize("name", ["cdf", "sf", "pdf", "stop_loss"])
def test_a_rising_cdf_below_zero_is_reported(name):
    A = lm.approximate(moments(1, 1.5, mean=10), "edgeworth")
    with pytest.warns(lm.AccuracyWarning):
        getattr(A, name)(A.negative_density()[0][1] + 0.01)


@unclipped
def test_negative_density_matches_a_search_and_ppf_takes_the_first_crossing():
    rng, z = np.random.default_rng(1), np.linspace(-8, 25, 5001)
    for g, w in rng.uniform([0.05, -12], [3.5, 6], (40, 2)):
        for A in (mixture(g, w), lm.approximate(moments(g - 1, w / 3), "edgeworth")):
            listed = np.zeros(z.shape, dtype=bool)
            for a, b in A.negative_density():
                listed |= (a < z) & (z < b)
            density = A.pdf(z)
            assert np.array_equal(listed[density != 0], density[density != 0] < 0)
            p = rng.uniform(0, 1, 5)
            first = z[np.searchsorted(np.maximum.accumulate(A.cdf(z)), p)]
            assert np.all(A.ppf(p) <= first + 1e-12)
            assert np.all(A.cdf(A.ppf(p) + 1e-14) >= p - 1e-9)


@pytest.mark.parametrize("g", [1e-8, 1e-3, 0.5, 2, 50, 1e6])
@pytest.mark.parametrize("w", [1.001, 3, 1e6])
def test_a_weight_above_one_is_never_proper(g, w):
    intervals = mixture(g, w).negative_density()
    assert intervals[0][0] == pytest.approx(-3 / g)
    assert intervals[-1][1] == math.inf
    assert intervals[-1][0] > 0 or len(intervals) == 1


def test_a_negative_weight_can_be_proper():
    assert mixture(0.5, -3).is_proper()
    assert mixture(5, 0.5).is_proper()
    assert not mixture(2.01, -0.01).is_proper()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("unit", [1e-3, 1e12])
def test_shapes_ends_and_units(method, unit):
    A, B = (
        lm.approximate(lm.Compound(lm.Poisson(30), lm.Exponential(u)), method) for u in (1, unit)
    )
    assert B.ppf(0.99) == pytest.approx(unit * A.ppf(0.99), 1e-12)
    assert type(A.cdf(30)) is float
    assert A.ppf(np.full((2, 3), 0.5)).shape == (2, 3)
    assert A.cdf([]).shape == (0,)
    assert B.cdf([-np.inf, np.inf]).tolist() == [0, 1]
    assert B.pdf([-np.inf, np.inf]).tolist() == [0, 0]
    assert B.stop_loss(np.inf) == 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lm.AccuracyWarning)
        assert B.sf([-1e308, 1e308]).tolist() == [1, 0]


def test_claim_sizes_and_scipy_laws_are_accepted():
    for X in (lm.Gamma(3, 2), stats.gamma(3, scale=2)):
        assert lm.approximate(X, "gamma").sf(9) == pytest.approx(X.sf(9))
    assert lm.approximate(lm.InverseGaussian(2, 5), "gamma-ig").weight == pytest.approx(0, abs=1e-9)
    assert lm.approximate(lm.Pareto(2.5, 3), "normal").ppf(0.5) == pytest.approx(2)


def test_immutable_and_displayed():
    A = lm.approximate(THREE_YEARS, "gamma-ig")
    with pytest.raises(dataclasses.FrozenInstanceError):
        A.weight = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        A.method = "normal"
    assert "<td>weight</td><td>-3.078158</td>" in A._repr_html_()


@pytest.mark.parametrize(
    ("S", "method", "message"),
    [
        (THREE_YEARS, "np", "method must be one of normal, "),
        ([1, 2], "normal", "S must be a Compound"),
        (lm.Gamma, "normal", "S must be a Compound"),
        (lm.Pareto(1.5, 1), "normal", r"var\(\), which is infinite"),
        (lm.Pareto(2.5, 1), "gamma", r"skewness\(\), which is infinite"),
        (lm.Pareto(3.5, 1), "gamma-ig", r"kurtosis\(\), which is infinite"),
        (lm.Discrete([5]), "gamma", r"var\(\) must be in \(0"),
        (moments(math.nan), "edgeworth", "skewness"),
        (moments(0), "gamma", "positive skewness"),
        (moments(-1), "inverse-gaussian", "positive skewness"),
        (moments(-1), "normal-power", "positive skewness"),
        (moments(1e-16, -1), "gamma-ig", "round-off"),
    ],
)
def test_bad_input(S, method, message):
    with pytest.raises(ValueError, match=message):
        lm.approximate(S, method)
