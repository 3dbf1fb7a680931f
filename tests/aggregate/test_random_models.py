"""Seeded random models over every count family and fifteen orders of magnitude of money."""

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm
from tests.exact_laws import GammaSeries, InverseGaussianSeries, LevySeries

pytestmark = pytest.mark.filterwarnings("error")


def random_count(rng):
    mean = 10 ** rng.uniform(-2, 5)
    r, q = max(10 ** rng.uniform(-0.7, 2), mean / 100), rng.uniform(0.01, 1)
    return [
        lm.Poisson(mean),
        lm.NegativeBinomial(r, mean / r),
        lm.Binomial(int(mean / q) + 1, q),
        lm.Geometric(min(mean, 100)),
    ][rng.integers(4)]


@pytest.mark.parametrize("seed", range(45))
def test_answers_meet_the_tolerance(seed):
    rng = np.random.default_rng(seed)
    count, unit, shape = random_count(rng), 10 ** rng.uniform(-3, 12), 10 ** rng.uniform(-1.5, 2)
    size, exact = [
        (lm.Gamma(shape, unit), GammaSeries(count, shape, unit)),
        (lm.InverseGaussian(unit, unit * shape), InverseGaussianSeries(count, unit, unit * shape)),
        (stats.levy(scale=unit), LevySeries(count, unit)),
    ][seed % 3]
    S = lm.Compound(count, size)
    for p in 1 - S.sf(0) * np.array([0.9, 0.1, 1e-3]):
        x = S.ppf(p)
        assert x == pytest.approx(exact.ppf(p, x), rel=1e-5)
        assert S.sf(x) == pytest.approx(exact.sf(x), rel=1e-5)
        if S.mean() < np.inf:
            assert S.tvar(p) == pytest.approx(exact.tvar(p, x), rel=1e-5)
