"""Aggregate laws known as series, written with SciPy alone so that they can judge the package."""

import itertools
import math

import numpy as np
from scipy import optimize, special, stats

import lossmodels_edu as lm


def scipy_count(count):
    if isinstance(count, lm.Poisson):
        return stats.poisson(count.lam)
    if isinstance(count, lm.Binomial):
        return stats.binom(count.m, count.q)
    return stats.nbinom(count.r, 1 / (1 + count.beta))


def count_weights(count):
    """The counts from 1 up that matter, and their probabilities."""
    law = scipy_count(count)
    reach = 14 * law.std() + 45 * (1 + getattr(count, "beta", 0))
    n = np.arange(max(1, int(law.mean() - reach)), int(law.mean() + reach))
    weights = law.pmf(n)
    weights *= law.sf(0) / weights.sum()  # SciPy's pmf is out by 1e-10 at a mean of a million
    return n[weights > 1e-22], weights[weights > 1e-22]


class Series:
    """S as a mixture over the count n, for claims whose n-fold sum has a known law."""

    def __init__(self, count):
        self.n, self.weights = count_weights(count)

    def mix(self, term, x):
        values = [term(amount) @ self.weights for amount in np.ravel(x)]
        return np.reshape(values, np.shape(x))[()]

    def sf(self, x):
        return self.mix(self.sum_sf, x)

    def ppf(self, p, near):
        """The quantile, searched for within a factor of 4 of `near`."""
        return optimize.brentq(
            lambda x: self.sf(x) - (1 - p), near / 4, near * 4, xtol=1e-300, rtol=1e-13
        )

    def tvar(self, p, near):
        var = self.ppf(p, near) if near > 0 else 0.0
        return var + self.stop_loss(var) / (1 - p)


class GammaSeries(Series):
    def __init__(self, count, alpha, theta):
        super().__init__(count)
        self.shape, self.theta = self.n * alpha, theta

    def sum_sf(self, x):
        return special.gammaincc(self.shape, x / self.theta)

    def pdf(self, x):
        return self.mix(lambda x: stats.gamma.pdf(x, self.shape, scale=self.theta), x)

    def stop_loss(self, d):
        def term(d):
            above = self.shape * self.theta * special.gammaincc(self.shape + 1, d / self.theta)
            return above - d * self.sum_sf(d)

        return self.mix(term, d)


class InverseGaussianSeries(Series):
    def __init__(self, count, mu, theta):
        super().__init__(count)
        self.mean, self.shape = self.n * mu, self.n**2.0 * theta

    def parts(self, x):
        root = np.sqrt(self.shape / x)
        exponent = 2 * self.shape / self.mean + special.log_ndtr(-root * (x / self.mean + 1))
        return special.ndtr(-root * (x / self.mean - 1)), np.exp(exponent)

    def sum_sf(self, x):
        return np.subtract(*self.parts(x))

    def stop_loss(self, d):
        def term(d):
            direct, reflected = self.parts(max(d, 1e-200))
            return (self.mean - d) * direct + (self.mean + d) * reflected

        return self.mix(term, d)


class LevySeries(Series):
    """A sum of n Lévy claims is one claim times n**2. The mean is infinite."""

    def __init__(self, count, scale):
        super().__init__(count)
        self.scale = scale

    def sum_sf(self, x):
        return special.erf(self.n * math.sqrt(self.scale / (2 * x)))


class CappedExponentialSeries(Series):
    """Claims min(Exponential(1), limit), by inclusion and exclusion; for small counts only."""

    def __init__(self, count, limit):
        super().__init__(count)
        self.limit = limit

    def sum_sf(self, x):
        return np.array([1 - self.sum_cdf(n, x) for n in self.n])

    def sum_cdf(self, n, x):
        total = 0.0
        for capped in range(n + 1):
            free = n - capped
            j = np.arange(free + 1)
            room = x - (j + capped) * self.limit
            below = special.gammainc(free, np.maximum(room, 0)) if free else room >= -1e-12
            terms = (-1.0) ** j * special.comb(free, j) * np.exp(-(j + capped) * self.limit) * below
            total += math.comb(n, capped) * terms.sum()
        return total


def poisson_discrete_atoms(lam, values, probabilities):
    """Every (total, probability): the counts of each amount are independent Poissons."""
    means = lam * np.asarray(probabilities)
    ranges = [range(int(mean + 9 * math.sqrt(mean) + 12)) for mean in means]
    counts = np.array(list(itertools.product(*ranges)))
    totals, weights = counts @ values, stats.poisson.pmf(counts, means).prod(axis=1)
    order = np.argsort(totals)
    return totals[order], weights[order]
