"""cdf_bounds and ppf_bounds enclose the exact Poisson-gamma series, and are worth having."""

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm
from tests.exact_laws import CappedExponentialSeries, GammaSeries

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("seed", range(40))
def test_bounds_enclose_the_series(seed):
    rng = np.random.default_rng(seed)
    lam, alpha, theta = 10 ** rng.uniform([-2, -1, -3], [4, 2, 12])
    count = [lm.Poisson(lam), lm.NegativeBinomial(20, lam / 20), lm.Binomial(int(lam) + 1, 0.9)]
    count = count[0 if seed < 24 else 1 + seed % 2]
    S, exact = lm.Compound(count, lm.Gamma(alpha, theta)), GammaSeries(count, alpha, theta)
    points = int(rng.choice([16, 300, 4096]))
    p = 1 - S.sf(0) * np.array([0.99, 0.5, 1e-2, 1e-5])
    x = np.array([exact.ppf(level, near) for level, near in zip(p, S.ppf(p), strict=True)])

    lower, upper = S.ppf_bounds(p, points)
    assert np.all(lower <= x) and np.all(x <= upper)
    x = np.append(x, [x[0] / 50, x[-1] * 50])
    lower, upper = S.cdf_bounds(x, points)
    truth = 1 - exact.sf(x)
    assert np.all(lower <= truth + 1e-14) and np.all(truth - 1e-14 <= upper)


def test_default_bounds_are_narrow_and_more_points_narrow_them():
    S = lm.Compound(lm.Poisson(10), lm.Lognormal(0, 2))
    lower, upper = S.ppf_bounds(0.999)
    assert lower <= 1779.158 <= upper < lower * 1.001
    widths = [np.diff(S.cdf_bounds(100, points))[0] for points in (1000, 4000)]
    assert widths[0] / widths[1] == pytest.approx(4, rel=0.05)


def test_bounds_on_a_lattice_are_exact():
    S = lm.Compound(lm.Poisson(1000), lm.Discrete([0.1], [1]))
    assert S.cdf_bounds(100) == pytest.approx([stats.poisson.cdf(1000, 1000)] * 2, abs=1e-11)
    assert S.ppf_bounds(0.999) == pytest.approx([stats.poisson.ppf(0.999, 1000) / 10] * 2)


def test_bounds_at_a_policy_limit_include_its_atom():
    S = lm.Compound(lm.Poisson(2), lm.Exponential(1).cover(limit=1.5))
    lower, upper = S.cdf_bounds(1.5)
    assert lower <= 1 - CappedExponentialSeries(S.count, 1.5).sf(1.5) <= upper < lower + 1e-4
