import math

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm

pytestmark = pytest.mark.filterwarnings("error")
METHODS = [lm.compound_fft, lm.compound_panjer, lm.compound_convolution]


def claims_of_one(points):
    return lm.discretize(lm.Discrete([1]), 1, points)


@pytest.mark.parametrize("method", METHODS)
def test_poisson_1000(method):
    g = method(lm.Poisson(1000), claims_of_one(2048))
    assert g.pmf[1000] == pytest.approx(0.0126146113, abs=1e-10)
    assert g.cdf(1000) == pytest.approx(0.5084093672, abs=1e-10)
    assert g.pmf.min() >= 0
    assert np.all(np.diff(g.cdf(g.x)) >= 0)


@pytest.mark.parametrize(
    "count", [stats.poisson(1e4), stats.nbinom(5000, 1 / 3), stats.nbinom(0.01, 0.01)]
)
def test_panjer_keeps_its_digits_when_its_start_underflows(count):
    g = lm.compound_panjer(count, claims_of_one(12_000))
    np.testing.assert_allclose(g.pmf, count.pmf(g.x), rtol=1e-9, atol=1e-200)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("q", [0, 0.3, 0.95, 1])
def test_binomial_where_the_recursion_is_unstable(method, q):
    m, k = 200, np.arange(512)
    g = method(lm.Binomial(m, q), lm.discretize(lm.Discrete([1, 2]), 1, 512))
    # Given n claims, the number that cost 2 is binomial.
    exact = sum(stats.binom.pmf(n, m, q) * stats.binom.pmf(k - n, n, 0.5) for n in range(m + 1))
    np.testing.assert_allclose(g.pmf, exact, atol=1e-13)


@pytest.mark.parametrize("seed", range(16))
def test_the_three_methods_agree(seed):
    rng = np.random.default_rng(seed)
    u = rng.random()
    count = [lm.Poisson(9 * u), lm.NegativeBinomial(3 * u, 2), lm.Binomial(9, u), lm.Geometric(u)]
    f = lm.Lattice(2.5, np.pad(rng.dirichlet(np.ones(6)), (0, 600 + seed)))
    fft, panjer, convolution = (method(count[seed % 4], f) for method in METHODS)
    np.testing.assert_allclose(fft.pmf, panjer.pmf, atol=1e-13)
    np.testing.assert_allclose(convolution.pmf, panjer.pmf, atol=1e-13)
    assert panjer.mean() == pytest.approx(count[seed % 4].mean() * f.mean())


@pytest.mark.parametrize("method", METHODS)
def test_nothing_to_pay(method):
    assert method(lm.Poisson(0), claims_of_one(4)).pmf == pytest.approx([1, 0, 0, 0])
    assert method(lm.Geometric(3), lm.Lattice(1, [1])).pmf == pytest.approx([1])


def test_a_short_grid_reports_its_lost_mass():
    short, long = (lm.discretize(lm.Exponential(1), 1, points) for points in (7, 256))
    exact = lm.compound_fft(lm.Poisson(10), long)
    for method in (*METHODS[1:], lambda count, f: lm.compound_fft(count, f, tilt=20)):
        g = method(lm.Poisson(10), short)
        assert g.pmf == pytest.approx(exact.pmf[:7])
        assert g.missing_mass == pytest.approx(exact.sf(6))


@pytest.mark.parametrize(("lam", "tilt"), [(60, 0), (35, 0), (60, 5), (1000, 0)])
def test_wrap_around_is_returned_and_measured(lam, tilt):
    laps = np.arange(40)[:, None]
    landed = stats.poisson.pmf(64 * laps + np.arange(64), lam) * np.exp(-tilt * laps)
    with pytest.warns(lm.AccuracyWarning, match=f"Probability {landed[1:].sum():.3g} has wrapped"):
        g = lm.compound_fft(lm.Poisson(lam), claims_of_one(64), tilt)
    np.testing.assert_allclose(g.pmf, landed.sum(axis=0), atol=1e-12)


def test_panjer_does_not_wrap():
    g = lm.compound_panjer(lm.Poisson(60), claims_of_one(64))
    np.testing.assert_allclose(g.pmf[0], math.exp(-60))


@pytest.mark.parametrize("tilt", [40, 100, 500])
def test_too_large_a_tilt(tilt):
    with pytest.warns(lm.AccuracyWarning, match="smaller tilt"):
        g = lm.compound_fft(lm.Poisson(2), lm.discretize(lm.Pareto(2, 10), 1, 1024), tilt)
    assert g.pmf.sum() <= 1 + 1e-12


def test_gruebel_and_hermesmeier_1999():
    count, f = lm.Poisson(20), lm.discretize(stats.levy(), 1, 1024)

    def printed(g):
        return [float(f"{p:.3e}") for p in g.pmf[[1, 10, 100, 1000]]]

    for g in (lm.compound_panjer(count, f), lm.compound_fft(count, f, tilt=25)):
        assert printed(g) == [2.462e-7, 3.432e-5, 1.156e-3, 2.012e-4]
    with pytest.warns(lm.AccuracyWarning, match="wrapped"):
        assert printed(lm.compound_fft(count, f)) == [2.064e-4, 2.380e-4, 1.321e-3, 2.134e-4]


def test_shevchenko_2010():
    count, f = lm.Poisson(100), lm.discretize(lm.Lognormal(0, 2), 1, 2**13)
    for g in (lm.compound_panjer(count, f), lm.compound_fft(count, f, tilt=20)):
        assert g.ppf(0.999) == 5849
        assert g.cdf(5849) == pytest.approx(0.999000217, abs=1e-9)


def test_the_motor_case_needs_no_warning_but_is_too_long_for_the_slow_methods():
    count, f = lm.Poisson(0.0922), lm.discretize(lm.Lognormal(14.2962, 1.1383), 1000, 2**18)
    g = lm.compound_fft(count, f)
    assert g.pmf[0] == pytest.approx(0.9119227, abs=1e-7)
    assert g.ppf(0.99) == pytest.approx(6_739_804, abs=1000)
    for method in METHODS[1:]:
        for slow in (count, lm.Binomial(10, 0.01)):
            with pytest.raises(ValueError, match="Use compound_fft"):
                method(slow, f)


@pytest.mark.parametrize("method", METHODS)
def test_bad_input(method):
    with pytest.raises(ValueError, match="discretize"):
        method(lm.Poisson(1), lm.Exponential(1))
    with pytest.raises(ValueError, match="count must"):
        method(3, claims_of_one(4))
    with pytest.raises(ValueError, match="tilt"):
        lm.compound_fft(lm.Poisson(1), claims_of_one(4), tilt=-1)
