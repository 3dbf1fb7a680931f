"""Seeded random models over every family, cover and scale, each with an independent answer."""

import math
import warnings
from typing import NamedTuple

import numpy as np
from scipy import integrate, stats

import lossmodels_edu as lm
from tests import exact_laws, fine_grids


class Comparison(NamedTuple):
    """One answer beside its reference. Errors are in units of the promised tolerance."""

    quantity: str
    error: float
    doubt: float  # in the reference itself, from a grid twice as coarse
    warned: bool


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def random_family(rng, theta):
    """One of our continuous families, or a SciPy law, and the same law in SciPy."""
    shape, tail, cv = (log_uniform(rng, *ends) for ends in [(0.3, 8), (0.5, 6), (0.05, 2.2)])
    uniform, fisk = stats.uniform(theta, shape * theta), stats.fisk(tail, scale=theta)
    xi = rng.uniform(0.1, 1.2)
    return [
        (lm.Exponential(theta), stats.expon(scale=theta)),
        (lm.Gamma(cv**-2, theta), stats.gamma(cv**-2, scale=theta)),
        (lm.Lognormal(math.log(theta), cv), stats.lognorm(cv, scale=theta)),
        (lm.Weibull(shape, theta), stats.weibull_min(shape, scale=theta)),
        (lm.Pareto(tail, theta), stats.lomax(tail, scale=theta)),
        (lm.SingleParameterPareto(tail, theta), stats.pareto(tail, scale=theta)),
        (lm.InverseGaussian(theta, theta / cv**2), stats.invgauss(cv**2, scale=theta / cv**2)),
        (lm.Burr(tail / shape, shape, theta), stats.burr12(shape, tail / shape, scale=theta)),
        (lm.GEV(1.1 * theta / xi, theta, xi), stats.genextreme(-xi, 1.1 * theta / xi, theta)),
        (lm.as_claim_size(uniform), uniform),
        (lm.as_claim_size(fisk), stats.burr12(tail, 1, scale=theta)),
    ][rng.integers(11)]


def mean_above(law, deductible, limit):
    """E[min((X - deductible)+, limit)], by SciPy's quadrature."""
    top = deductible + (0 if math.isinf(limit) else limit)
    cuts = np.unique(np.clip([0, *law.support(), *law.ppf([1e-6, 0.1, 0.5, 0.9, 0.999])], 0, top))
    cuts = np.union1d(cuts, [deductible, top])
    cuts = cuts[cuts >= deductible] if math.isfinite(limit) else cuts
    pieces = zip(cuts, cuts[1:], strict=False)
    area = sum(integrate.quad(law.sf, a, b, epsabs=0, epsrel=1e-11)[0] for a, b in pieces)
    mean = law.mean()
    return area if math.isfinite(limit) else mean - area if mean > 0 else math.inf


def random_size(rng):
    """A claim size for the package, and the same for the references."""
    theta, kind = log_uniform(rng, 1e-3, 1e12), rng.integers(8)
    size, law = random_family(rng, theta)
    quantiles = law.ppf(np.append(np.linspace(0, 0.999, 60), 1))
    breaks = quantiles[np.isfinite(quantiles)]
    if kind == 0:
        values, p = theta * rng.choice(20, 4, replace=False), rng.dirichlet(np.ones(4))
        claims = fine_grids.Claims(lambda x: (x[..., None] < values) @ p, p @ values, span=theta)
        claims.breaks = values
        return lm.Discrete(values, p), claims
    if kind == 1:
        (other, other_law), w = random_family(rng, theta * log_uniform(rng, 1, 30)), rng.uniform()
        mean = w * mean_above(law, 0, math.inf) + (1 - w) * mean_above(other_law, 0, math.inf)
        ends = np.array([*other_law.support(), *other_law.ppf(np.linspace(0.001, 0.999, 60))])
        return lm.Mixture([size, other], [w, 1 - w]), fine_grids.Claims(
            lambda x: w * law.sf(x) + (1 - w) * other_law.sf(x),
            mean,
            np.append(breaks, ends[np.isfinite(ends)]),
        )
    deductible = law.ppf(rng.uniform(0, 0.9)) if kind in (2, 3) else 0.0
    limit = law.isf(law.sf(deductible) * log_uniform(rng, 1e-3, 0.7)) - deductible
    limit = limit if kind in (3, 4) else math.inf
    claims = fine_grids.Claims(
        lambda x: np.where(x < limit, law.sf(x + deductible), 0.0),
        mean_above(law, deductible, limit),
        np.append(breaks[breaks > deductible] - deductible, limit if kind in (3, 4) else []),
        limit if kind in (3, 4) else None,
    )
    return size.cover(deductible, limit) if kind in (2, 3, 4) else size, claims


def random_count(rng, most):
    """A count, and the logarithm of its pgf at 1 + v."""
    mean, r, q = log_uniform(rng, 0.01, most), log_uniform(rng, 0.3, 100), rng.uniform(0.02, 0.95)
    r, m, beta = max(r, mean / 200), int(mean / q) + 1, min(mean, 200)
    return [
        (lm.Poisson(mean), lambda v: mean * v),
        (lm.NegativeBinomial(r, mean / r), lambda v: -r * np.log(1 - mean / r * v)),
        (lm.Binomial(m, q), lambda v: m * np.log(1 + q * v)),
        (lm.Geometric(beta), lambda v: -np.log(1 - beta * v)),
    ][rng.integers(4)]


def answer(ask):
    """The package's answer, and whether it came with a warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", lm.AccuracyWarning)
        return ask(), bool(caught)


def compare(quantity, found, coarse, fine, allowed):
    value, warned = found
    if math.isinf(fine):
        return Comparison(quantity, 0.0 if value == fine else math.inf, 0.0, warned)
    return Comparison(quantity, abs(value - fine) / allowed, abs(fine - coarse) / allowed, warned)


def random_level(rng, S):
    return 1 - S.sf(0) * rng.choice([0.9, 0.5, 0.1, 0.01, 0.005, 0.001])


def series_case(rng):
    """Up to a million expected claims, against exact series."""
    (count, _), theta = random_count(rng, 1e6), log_uniform(rng, 1e-3, 1e12)
    shape = log_uniform(rng, 0.05, 30)
    size, exact = [
        (lm.Gamma(shape, theta), exact_laws.GammaSeries(count, shape, theta)),
        (
            lm.InverseGaussian(theta, theta * shape),
            exact_laws.InverseGaussianSeries(count, theta, theta * shape),
        ),
        (stats.levy(scale=theta), exact_laws.LevySeries(count, theta)),
    ][rng.integers(3)]
    S = lm.Compound(count, size)
    p = random_level(rng, S)
    var = answer(lambda: S.ppf(p))
    x = exact.ppf(p, var[0])
    tvar = exact.tvar(p, x) if hasattr(exact, "stop_loss") else math.inf
    return S, [
        compare("quantile", var, x, x, 1e-5 * x),
        compare("TVaR", answer(lambda: S.tvar(p)), tvar, tvar, 1e-5 * tvar),
    ]


def aggregate_case(rng):
    (count, log_pgf), (size, claims) = random_count(rng, 1000), random_size(rng)
    S = lm.Compound(count, size)
    p = random_level(rng, S)
    var, tvar = answer(lambda: S.ppf(p)), answer(lambda: S.tvar(p))
    grids = [
        fine_grids.FineGrid(log_pgf, count.mean(), claims, 1.02 * var[0], 2**k) for k in (18, 19)
    ]
    return S, [
        compare("quantile", var, *(grid.ppf(p) for grid in grids), 1e-5 * var[0]),
        compare("TVaR", tvar, *(grid.tvar(p) for grid in grids), 1e-5 * tvar[0]),
    ]


def ruin_case(rng):
    size, claims = random_size(rng)
    rate, horizon = log_uniform(rng, 0.2, 10), log_uniform(rng, 0.25, 3)
    typical = float(size.limited_mean(size.isf(size.sf(0) / 50)))
    coarse = claims.step(typical * max(rate * horizon, 2) / 300)
    periods = math.ceil(rng.uniform(0.8, 2) * rate * horizon * typical / coarse)
    capital = int(rng.choice([0, 20, 150, 600]))
    U = lm.Surplus(rate, size, premium_rate=periods * coarse / horizon)
    a, b, c = (
        fine_grids.finite_ruin(claims, rate * horizon, coarse / k, k * capital, k * periods)
        for k in (1, 2, 4)
    )
    found = answer(lambda: U.ruin_probability(capital * coarse, horizon))
    allowed = max(1e-4 * c, 1e-7)
    results = [compare("finite-time ruin", found, (4 * b - a) / 3, (4 * c - b) / 3, allowed)]
    if math.isfinite(claims.mean):
        loading = log_uniform(rng, 0.01, 2)
        u = typical / loading * log_uniform(rng, 0.01, 20)
        a, b = (fine_grids.ultimate_ruin(claims, loading, u, 2**k) for k in (16, 17))
        found = answer(lambda: lm.Surplus(rate, size, loading).ruin_probability(u))
        results.append(compare("ultimate ruin", found, a, b, max(1e-4 * b, 1e-7)))
    return U, results


def bond_case(rng):
    (size, claims), rate = random_size(rng), log_uniform(rng, 0.1, 30)
    cir = [log_uniform(rng, *ends) for ends in [(1e-3, 30), (0.005, 0.1), (1e-6, 0.5), (1e-4, 0.1)]]
    maturity, recovery, coupon = int(rng.integers(1, 4)), rng.uniform(), rng.uniform(0, 0.2)
    S = lm.Compound(lm.Poisson(rate * maturity), size)
    low = S.ppf(random_level(rng, S)) * rng.uniform(0.9, 1.1)
    high, floating = low * rng.choice([1, 1.3, 3]), bool(rng.integers(2))
    exhaustion = high if high > low else None
    bond = lm.CatBond(maturity, low, recovery, coupon, 1, exhaustion=exhaustion, floating=floating)
    discount = np.array([fine_grids.cir_discount(*cir, t) for t in range(maturity + 1)])

    def intact(events, cells):
        grid = fine_grids.FineGrid(lambda v: events * v, events, claims, 1.01 * high, cells)
        if exhaustion:
            return 1 - (grid.limited_mean(high) - grid.limited_mean(low)) / (high - low)
        return 1 - grid.sf(low)

    def price(cells):
        shares = np.array([intact(rate * t, cells) for t in range(1, maturity + 1)])
        coupons = (coupon * discount[1:] - floating * np.diff(discount)) @ shares
        return coupons + discount[-1] * (recovery + (1 - recovery) * shares[-1])

    found = answer(lambda: bond.price(rate, size, lm.CIR(*cir)))
    return (bond, rate, size), [compare("bond price", found, price(2**15), price(2**16), 1e-5)]


def run_case(seed):
    """The model that this seed draws, and its comparisons."""
    case = [aggregate_case, ruin_case, bond_case, aggregate_case, series_case][seed % 5]
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # for SciPy's references; `answer` hears the package
        return case(np.random.default_rng(seed))
