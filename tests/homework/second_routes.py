"""Each homework answer found another way: by the package, quadrature, enumeration or an ODE.

A route takes the student's numbers. For a function it also takes one set of arguments.
"""

import itertools

import numpy as np
from scipy import integrate, optimize, stats

import lossmodels_edu as lm

ROUTES = {}


def route(chapter, number):
    return lambda function: ROUTES.setdefault((chapter, number), function)


def quad(function, low, high):
    return integrate.quad(function, low, high, epsabs=0, epsrel=1e-10)[0]


def root(function, low, high):
    return optimize.brentq(function, low, high, rtol=1e-10)


def ode(slope, start, times):
    solved = integrate.solve_ivp(
        slope, (0, times[-1]), start, "DOP853", t_eval=times, rtol=1e-11, atol=1e-14
    )
    return solved.y


def gamma_with(mean, std):
    return lm.Gamma((mean / std) ** 2, std**2 / mean)


def convolved(counts, f, points):
    """P(S = k) for k below `points`, from the probabilities of 0, 1, 2, ... claims."""
    total, power = np.zeros(points), np.eye(1, points)[0]
    for chance in counts:
        total += chance * power
        power = np.convolve(power, f)[:points]
    return total


def negative_binomial(r, beta):
    return stats.nbinom.pmf(np.arange(250), r, 1 / (1 + beta))


def shifted_gamma(mean, std, skewness):
    return stats.pearson3(skewness, mean, std)


@route(0, 1)
def one_policy(n):
    p = [1 - n.p_small - n.p_large, n.p_small, n.p_large]
    cost = lm.Discrete([0, n.small, n.large], p)
    return cost.mean(), cost.std()


@route(0, 2)
def several_policies(n):
    return [stats.binom.sf(1, n.policies, n.p)]


@route(0, 3)
def simple_bond(n):
    payment = np.average([n.principal * n.kept, n.principal], weights=[n.p, 1 - n.p])
    return [n.discount * payment]


@route(0, 4)
def deductible_and_share(n, costs, probabilities, deductible):
    cost = lm.Discrete(costs, probabilities)
    return n.share * (cost.mean() - cost.limited_mean(deductible))


@route(1, 1)
def name_that_count(n):
    p = n.mean / n.variance
    count = stats.nbinom(n.mean * p / (1 - p), p)
    np.testing.assert_allclose(count.stats(), [n.mean, n.variance])
    return [count.pmf(1)]


@route(1, 2)
def exponential_layer(n):
    loss = lm.Exponential(n.theta)
    per_loss = quad(loss.sf, n.d, n.d + n.limit)
    return per_loss, per_loss / loss.sf(n.d)


@route(1, 3)
def truncated_likelihood(n):
    def loglik(theta):
        reported = stats.expon.logpdf([n.x1, n.x2, n.x3, n.x4], scale=theta)
        return np.sum(reported - stats.expon.logsf(n.x0, scale=theta))

    theta = optimize.minimize_scalar(lambda t: -loglik(t), bounds=(100, 2e4)).x
    return theta, (2 * loglik(theta) - loglik(theta + 1) - loglik(theta - 1)) ** -0.5


@route(1, 4)
def inflated_layer(n, alpha, theta, d, limit):
    return quad(lambda x: (theta / (x / (1 + n.inflation) + theta)) ** alpha, d, d + limit)


@route(2, 1)
def two_moments(n):
    beta = n.count_variance / n.count_mean - 1
    k = np.arange(1000)
    p = stats.nbinom.pmf(k, n.count_mean / beta, 1 / (1 + beta))
    second = p @ (k * n.size_std**2 + (k * n.size_mean) ** 2)
    return [np.sqrt(second - (p @ k * n.size_mean) ** 2)]


@route(2, 2)
def convolution(n):
    return [convolved([n.p0, n.p1, n.p2], [0, n.f1, 1 - n.f1], 5)]


@route(2, 3)
def panjer_by_hand(n):
    return [convolved(negative_binomial(n.r, n.beta), [n.f0, n.f1, n.f2], 3)]


@route(2, 4)
def panjer(n, r, f, points):
    return convolved(negative_binomial(r, n.beta), f, points)


@route(3, 1)
def transform(n):
    return [np.fft.fft([n.f0, n.f1, n.f2, n.f3])]


@route(3, 2)
def butterfly(n):
    f = np.empty(8, complex)
    f[0::2] = np.fft.ifft([1, 2, 3, n.a + 1j * n.b])
    f[1::2] = np.fft.ifft([4, 5, 6, n.c - 1j * n.d])
    return [np.fft.fft(f)[[3, 7]]]


@route(3, 3)
def wrapped_cube(n):
    reported = np.fft.ifft(np.fft.fft([n.f0, n.f1, n.f2, 0]) ** 3).real
    return reported[0] - n.f0**3, reported @ np.arange(4)


@route(3, 4)
def portfolio(n, f, m):
    return convolved(stats.binom.pmf(np.arange(m + 1), m, n.q), f, m * (len(f) - 1) + 1)


@route(4, 1)
def grid(n):
    def density(x):
        return 2 * n.theta**2 / (x + n.theta) ** 3

    def shared(k):  # each claim is split between its two neighbours on the grid
        sides = [(max(k - 1, 0) * n.h, k * n.h), (k * n.h, (k + 1) * n.h)]
        return sum(quad(lambda x: density(x) * (1 - abs(x / n.h - k)), *side) for side in sides)

    rounded = [quad(density, max(k - 0.5, 0) * n.h, (k + 0.5) * n.h) for k in range(3)]
    return rounded, [shared(k) for k in range(3)]


@route(4, 2)
def three_measures(n):
    chances = np.array([n.p0, n.p1, n.p2, n.p3, n.p4])
    years = np.repeat([0, n.h, n.x2, n.x3, n.x4], np.round(1000 * chances).astype(int))
    assert years.size == 1000 and years[949] == years[950]  # the VaR is not on an edge
    return years[949], years[950:].mean(), np.maximum(years - n.d, 0).mean()


@route(4, 3)
def tilted_geometric(n):
    z = np.fft.fft([0, np.exp(-n.t / 4), 0, 0])
    return [np.fft.ifft((1 - n.q) / (1 - n.q * z))[0].real - (1 - n.q)]


@route(4, 4)
def tilted_fft(n, lam, f):
    laps = convolved(stats.poisson.pmf(np.arange(60), lam), f, 50 * len(f)).reshape(50, -1)
    return np.exp(-n.t * np.arange(50)) @ laps


@route(5, 1)
def cumulants(n):
    k = np.arange(160)  # small and large claims have independent Poisson counts
    p = np.outer(stats.poisson.pmf(k, n.lam * n.p), stats.poisson.pmf(k, n.lam * (1 - n.p)))
    total = np.add.outer(1000.0 * k, n.large * k)
    m2, m3, m4 = (np.sum(p * (total - np.sum(p * total)) ** j) for j in (2, 3, 4))
    return m3 / m2**1.5, m4 / m2**2 - 3


@route(5, 2)
def normal_power(n):
    def loss(z):
        return n.mean + n.std * np.polynomial.hermite_e.hermeval(z, [0, 1, n.skew / 6])

    return loss(2.326348), stats.norm.sf(root(lambda z: loss(z) - n.x, 0, 9))


@route(5, 3)
def merged_portfolios(n):
    parts = shifted_gamma(n.mean1, n.std1, n.skew1), shifted_gamma(n.mean2, n.std2, n.skew2)
    (a1, a2, a3), (b1, b2, b3) = ([part.moment(j) for j in (1, 2, 3)] for part in parts)
    mean, second, third = a1 + b1, a2 + 2 * a1 * b1 + b2, a3 + 3 * a2 * b1 + 3 * a1 * b2 + b3
    variance = second - mean**2
    skewness = (third - 3 * mean * variance - mean**3) / variance**1.5
    alpha = root(lambda alpha: stats.gamma.stats(alpha, moments="s") - skewness, 0.1, 500)
    theta = np.sqrt(variance / alpha)
    return [[alpha, theta, mean - stats.gamma.mean(alpha, scale=theta)]]


@route(5, 4)
def stop_loss_layer(n, mean, std, skewness, d):
    survival = shifted_gamma(mean, std, skewness).sf
    edges = np.unique(np.clip([d, mean - 2 * std / skewness, d + n.limit], d, d + n.limit))
    return sum(integrate.fixed_quad(survival, a, b, n=30)[0] for a, b in itertools.pairwise(edges))


@route(6, 1)
def overlapping_periods(n):
    return [stats.poisson.pmf(n.total, n.rate) * stats.binom.pmf(n.early, n.total, n.months / 12)]


@route(6, 2)
def second_large_claim(n):
    return [stats.gamma.cdf(n.months / 12, 2, scale=1 / (n.rate * lm.Pareto(2, 100).sf(n.d)))]


@route(6, 3)
def growing_book(n):
    count = lm.Poisson(quad(lambda t: n.a + n.b * t**2, 2, 3))
    return [lm.Compound(count, gamma_with(n.size_mean, n.size_std)).std()]


@route(6, 4)
def clock(n, gaps, a):
    def arrival(level):
        return root(lambda t: quad(lambda s: a + n.b * s, 0, t) - level, 0, 50)

    return [arrival(level) for level in itertools.accumulate(gaps)]


@route(7, 1)
def two_years(n):
    histories = itertools.product([(0, n.p0), (4, n.p1), (8, n.p2)], repeat=2)
    return [sum(p * q for (x, p), (y, q) in histories if x > n.u + 3 or x + y > n.u + 6)]


@route(7, 2)
def exponential_capital(n):
    surplus = lm.Surplus(n.rate, lm.Exponential(n.theta), premium_rate=n.premium)
    return [root(lambda u: surplus.cramer_lundberg(u) - n.target, 0, 1e8)]


@route(7, 3)
def deepest_point(n):
    mean, second, third = (n.size**j for j in (1, 2, 3))  # from the mgf of L, for any claim size
    depth = second / (2 * n.loading * mean)
    return depth, third / (3 * n.loading * mean) + depth**2


@route(7, 4)
def lundberg(n, claims, loading):
    values, counts = np.unique(claims, return_counts=True)
    surplus = lm.Surplus(1, lm.Discrete(values, counts / len(claims)), loading=loading)
    return -np.log(n.target) / surplus.adjustment_coefficient()


@route(8, 1)
def increment(n):
    spread = np.sqrt(n.variance)
    before_last_year = stats.norm(n.now + n.mu * (n.t - 2), spread * np.sqrt(n.t - 2))
    x = np.linspace(-100, 100, 2001)
    return [np.trapezoid(before_last_year.pdf(x) * stats.norm.sf(n.level - x, n.mu, spread), x)]


@route(8, 2)
def surplus_to_order(n):
    size = gamma_with(n.alpha * n.y_mean, n.alpha * np.sqrt(n.y_variance))
    rate = root(lambda rate: lm.Compound(lm.Poisson(rate), size).var() - n.variance, 1, 1e5)
    return rate, n.mu + lm.Compound(lm.Poisson(rate), size).mean()


@route(8, 3)
def capital_and_time(n):
    limit = lm.Surplus(n.rate, gamma_with(n.size_mean, n.size_std), loading=n.loading).brownian()
    u = root(lambda u: limit.ruin_probability(u) - 0.01, 0, 1e8)
    t = np.linspace(1e-9, 30, 3001) ** 2
    return u, integrate.simpson(1 - limit.ruin_probability(u, t) / 0.01, x=t)


@route(8, 4)
def finite_capital(n, T, mu, variance):
    def ruin(u):  # the density of the first passage, integrated
        def density(t):
            return u * np.exp(-((u + mu * t) ** 2) / (2 * variance * t)) / t**1.5

        return quad(density, 0, T) / np.sqrt(2 * np.pi * variance)

    spread = np.sqrt(variance * T)
    return root(lambda u: ruin(u) - n.target, spread / 10, 5 * spread)


@route(9, 1)
def isometry(n):
    z, weights = np.polynomial.hermite_e.hermegauss(5)
    return [
        quad(lambda t: np.average((n.a + n.b * t * np.sqrt(t) * z) ** 2, weights=weights), 0, n.T)
    ]


@route(9, 2)
def ito_formula(n):
    power = stats.lognorm(n.n * n.sigma, scale=np.exp(n.n * (n.mu - n.sigma**2 / 2)))  # Y(1)
    return [[np.log(power.mean()), np.sqrt(np.log1p(power.var() / power.mean() ** 2))]]


@route(9, 3)
def cir_moments(n):
    def slope(t, m):
        drift = n.alpha * (n.beta - m[0])
        return drift, (2 * n.alpha * n.beta + n.sigma**2) * m[0] - 2 * n.alpha * m[1]

    first, second = ode(slope, [n.r0, n.r0**2], [n.t])[:, 0]
    return first, np.sqrt(second - first**2)


@route(9, 4)
def vasicek(n, alpha, beta, sigma, r0, t):
    def slope(t, m):
        return alpha * (beta - m[0]), sigma**2 - 2 * alpha * m[1]

    mean, variance = ode(slope, [r0, 0], [t])[:, 0]
    return stats.norm.cdf((n.floor - mean) / np.sqrt(variance))


@route(10, 1)
def moment_fit(n):
    alpha = root(lambda a: lm.CIR(a, 0.1, 0.1, 0.2).mean(1 / 12) - 0.1 * (1 + n.rho), 0.01, 5)
    sigma = root(lambda s: lm.CIR(alpha, n.mean, s, 0.05).var(500) - (n.std / 100) ** 2, 1e-3, 1)
    return [[alpha, n.mean, sigma]]


@route(10, 2)
def mended_fit(n):
    def slope(t, m):  # the mean and variance, in weeks and percent
        return n.alpha * (n.beta - m[0]), n.sigma**2 * m[0] - 2 * n.alpha * m[1]

    mean, variance = ode(slope, [0, 0], [52])[:, 0]  # a year from now, both fits must agree
    beta = n.beta / 100
    alpha = root(lambda a: lm.CIR(a, beta, 0.1, 0).mean(1) - mean / 100, 0.01, 5)
    sigma = root(lambda s: 1e4 * lm.CIR(alpha, beta, s, 0).var(1) - variance, 1e-3, 1)
    return [[alpha, beta, sigma]]


@route(10, 3)
def yield_from_two_prices(n):
    def price(alpha, beta, r):
        return lm.CIR(alpha, beta, 0.05, r).discount(5)

    # Finding the parameters also shows that some CIR model gives these two prices.
    alpha = root(lambda a: price(a, 0.03, 0.05) / price(a, 0.03, 0.02) - n.low / n.high, 0.01, 5)
    beta = root(lambda b: price(alpha, b, 0.02) - n.high, 1e-4, 1)
    return [-np.log(price(alpha, beta, n.r)) / 5]


@route(10, 4)
def growing_claims(n, alpha, beta, sigma, r0, years):
    def riccati(t, y):
        return -alpha * beta * y[1], 1 - alpha * y[1] - (sigma * y[1]) ** 2 / 2

    log_a, b = ode(riccati, [0, 0], np.arange(1, years + 1))
    return np.polyval(np.exp(log_a - b * r0)[::-1], 1 + n.growth)


def bond_price(a, discounts, recovery, coupon):
    """Add up the cash flows for each number of coupons that the bond survives."""
    chances = -np.diff([1, *a, 0])
    repaid = [recovery] * len(a) + [1]
    return sum(
        chance * (coupon * sum(discounts[:k]) + repaid[k] * discounts[-1])
        for k, chance in enumerate(chances)
    )


@route(11, 1)
def price_by_hand(n):
    return [n.principal * bond_price([n.a1, n.a2], [n.P1, n.P2], n.recovery, n.coupon / 2)]


@route(11, 2)
def per_event_trigger(n):
    k = np.arange(100)
    return [stats.poisson.pmf(k, n.rate * n.T) @ (1 - lm.Pareto(2, 10).cdf(n.D) ** k)]


@route(11, 3)
def price_of_risk(n):
    return [root(lambda k: n.safe * stats.norm.sf(k - stats.norm.isf(n.q)) - n.traded, 0, 3)]


@route(11, 4)
def fair_coupon(n, a, discounts, recovery, m):
    return root(lambda c: bond_price(a, discounts, recovery, c / m) - n.issue_price, 0, 2)
