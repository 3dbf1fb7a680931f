"""The algebra of chapter 8, checked by SymPy."""

import sympy as sp

alpha, mu, sigma, u, t, h = sp.symbols("alpha mu sigma u t h", positive=True)
r, x = sp.symbols("r x", real=True)
y1, y2, y3, y4 = sp.symbols("y1:5", positive=True)  # the moments of Y

rate = sigma**2 / (alpha**2 * y2)
premium = mu + sigma**2 * y1 / (alpha * y2)
mgf = 1 + sum((alpha * x) ** k * y / sp.factorial(k) for k, y in enumerate([y1, y2, y3, y4], 1))
K = r * premium + rate * (mgf.subs(x, -r) - 1)
R0 = 2 * mu / sigma**2


def same(left, right):
    return sp.simplify(left - right) == 0


def Phi(z):
    return (1 + sp.erf(z / sp.sqrt(2))) / 2


def ruin_density(drift):
    exponent = -((u + drift * t) ** 2) / (2 * sigma**2 * t)
    return u / (sigma * sp.sqrt(2 * sp.pi * t**3)) * sp.exp(exponent)


def test_the_scaling_holds_drift_and_variance():
    assert same(premium - rate * alpha * y1, mu)
    assert same(rate * alpha**2 * y2, sigma**2)


def test_the_log_mgf_is_normal_but_for_terms_in_alpha():
    rest = alpha * sigma**2 / y2 * (r**3 * y3 / 6 - alpha * r**4 * y4 / 24)
    assert same(K, r * mu + r**2 * sigma**2 / 2 - rest)


def test_skewness():
    third = t * K.diff(r, 3).subs(r, 0)
    assert same(third / sp.sqrt(sigma**2 * t) ** 3, -alpha * y3 / (sigma * sp.sqrt(t) * y2))


def test_expected_distance():
    assert same(premium + rate * alpha * y1, mu + 2 * sigma**2 * y1 / (alpha * y2))


def test_moments_of_a_brownian_step():
    density = sp.exp(-(x**2) / (2 * h)) / sp.sqrt(2 * sp.pi * h)
    size, square, fourth = (2 * sp.integrate(x**k * density, (x, 0, sp.oo)) for k in (1, 2, 4))
    assert same(size, sp.sqrt(2 * h / sp.pi))
    assert same(square, h)
    assert same(fourth - square**2, 2 * h**2)


def test_exponential_ruin_to_first_order():
    eta = (mu / (rate * alpha)).subs(y2, 2)
    psi = sp.exp(-eta * u / ((1 + eta) * alpha)) / (1 + eta)
    assert same(eta, R0 * alpha)
    assert same(psi.subs(alpha, 0), sp.exp(-R0 * u))
    assert same(psi.diff(alpha).subs(alpha, 0), sp.exp(-R0 * u) * R0 * (R0 * u - 1))


def test_reflection_gives_the_density_without_drift():
    assert same(2 * Phi(-u / (sigma * sp.sqrt(t))).diff(t), ruin_density(0))


def test_drift_reweights_the_paths():
    log_ratio = (x**2 - (x - mu * h) ** 2) / (2 * sigma**2 * h)
    assert same(log_ratio, mu * x / sigma**2 - mu**2 * h / (2 * sigma**2))
    assert same(ruin_density(0) * sp.exp(log_ratio.subs({x: -u, h: t})) / ruin_density(mu), 1)


def test_the_time_of_ruin_is_inverse_gaussian():
    mean, theta = u / mu, u**2 / sigma**2
    exponent = -theta * (t - mean) ** 2 / (2 * mean**2 * t)
    density = sp.sqrt(theta / (2 * sp.pi * t**3)) * sp.exp(exponent)
    assert same(ruin_density(mu) / density, sp.exp(-R0 * u))
    assert same(ruin_density(-mu) / density, 1)
    assert same(mean**3 / theta, u * sigma**2 / mu**3)


def test_finite_time_ruin_has_that_density_for_any_drift():
    s = sigma * sp.sqrt(t)
    psi = Phi(-(u + x * t) / s) + sp.exp(-2 * x * u / sigma**2) * Phi(-(u - x * t) / s)
    assert same(sp.expand(psi.diff(t) / ruin_density(x)), 1)


def test_the_adjustment_coefficient_to_first_order():
    lundberg = sp.expand((rate * (mgf - 1) - premium * x) / (x * sigma**2 / 2))
    assert same(lundberg.subs(y4, 0), x + x**2 * alpha * y3 / (3 * y2) - R0)
    epsilon, eta = R0 * alpha * y3 / (3 * y2), mu / (rate * alpha * y1)
    assert same(epsilon, 2 * eta * y1 * y3 / (3 * y2**2))
    residual = lundberg.subs(x, R0 / (1 + epsilon))
    assert same(residual.subs(alpha, 0), 0)
    assert same(residual.diff(alpha).subs(alpha, 0), 0)
