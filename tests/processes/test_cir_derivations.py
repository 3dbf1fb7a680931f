"""Each step of the derivations in chapters 9 and 10, by computer algebra."""

import pytest
import sympy as sp

import lossmodels_edu as lm

alpha, beta, sigma, r0, r, t, s, h = sp.symbols("alpha beta sigma r0 r t s h", positive=True)
NUMBERS = {alpha: 0.3, beta: 0.05, sigma: 0.2, r0: 0.02, t: 4}
MODEL = lm.CIR(0.3, 0.05, 0.2, 0.02)

decay = sp.exp(-alpha * t)
MEAN = beta + (r0 - beta) * decay
K = 2 * alpha * beta + sigma**2
SECOND = r0**2 * decay**2 + K / alpha * (
    beta / 2 * (1 - decay**2) + (r0 - beta) * (decay - decay**2)
)
VARIANCE = sigma**2 / alpha * (r0 * (decay - decay**2) + beta / 2 * (1 - decay) ** 2)


def drift(f):
    """The dt term of Itô's formula for f(t, r)."""
    return f.diff(t) + alpha * (beta - r) * f.diff(r) + sigma**2 * r * f.diff(r, 2) / 2


def same(left, right):
    return sp.simplify(sp.expand(left - right)) == 0


def from_zero_to_t(integrand):
    return sp.integrate(sp.expand(integrand.subs(t, s)), (s, 0, t))


def test_the_mean():
    assert same(drift(r / decay), alpha * beta / decay)
    assert same(decay * (r0 + from_zero_to_t(alpha * beta / decay)), MEAN)
    assert MODEL.mean(4) == pytest.approx(float(MEAN.subs(NUMBERS)))


def test_the_second_moment_and_the_variance():
    assert same(drift(r**2), K * r - 2 * alpha * r**2)
    assert same(drift(r**2 / decay**2), K * r / decay**2)
    assert same(decay**2 * (r0**2 + from_zero_to_t(K * MEAN / decay**2)), SECOND)
    assert same(SECOND.subs(sigma, 0), MEAN**2)
    assert same(SECOND - MEAN**2, VARIANCE)
    assert MODEL.var(4) == pytest.approx(float(VARIANCE.subs(NUMBERS)))


def test_the_isometry_and_the_chi_square_give_the_same_variance():
    assert same(decay**2 * from_zero_to_t(sigma**2 * MEAN / decay**2), VARIANCE)
    c = sigma**2 * (1 - decay) / (4 * alpha)
    degrees, shift = 4 * alpha * beta / sigma**2, r0 * decay / c
    assert same(c * (degrees + shift), MEAN)
    assert same(c**2 * (2 * degrees + 4 * shift), VARIANCE)


def test_the_drift_of_the_logarithm_changes_sign_at_fellers_condition():
    assert same(drift(sp.log(r)), (alpha * beta - sigma**2 / 2) / r - alpha)


def test_the_bond_equation_splits_into_the_riccati_equations():
    a, b = sp.Function("A")(t), sp.Function("B")(t)
    price = sp.exp(-a - b * r)  # t is the time left, so its derivative changes sign
    residual = (drift(price) - 2 * price.diff(t) - r * price) / price
    riccati = b.diff(t) - 1 + alpha * b + sigma**2 * b**2 / 2
    assert same(residual, a.diff(t) - alpha * beta * b + r * riccati)


def test_the_riccati_solution():
    variance_rate = (h**2 - alpha**2) / 2
    y = ((h + alpha) * sp.exp((h - alpha) * t / 2) + (h - alpha) * sp.exp(-(h + alpha) * t / 2)) / (
        2 * h
    )
    assert same(y.diff(t, 2) + alpha * y.diff(t), variance_rate * y / 2)
    b = 2 * (1 - sp.exp(-h * t)) / (h + alpha + (h - alpha) * sp.exp(-h * t))
    a = 2 * alpha * beta / variance_rate * sp.log(y)
    assert same(b * y, 2 * y.diff(t) / variance_rate)
    assert sp.simplify(b.diff(t) - 1 + alpha * b + variance_rate * b**2 / 2) == 0
    assert sp.simplify(a.diff(t) - alpha * beta * b) == 0
    assert (sp.simplify(a.subs(t, 0)), b.subs(t, 0)) == (0, 0)
    price = sp.exp(-a - b * r0).subs(h, sp.sqrt(alpha**2 + 2 * sigma**2))
    assert MODEL.discount(4) == pytest.approx(float(price.subs(NUMBERS)), rel=1e-12)
