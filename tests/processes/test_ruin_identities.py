"""The identities that the chapter on the surplus process derives."""

import itertools

import pytest
import sympy as sp

u, x, y, r, s, lam, theta, eta, c = sp.symbols("u x y r s lambda theta eta c", positive=True)
q = 1 / (1 + eta)
EXPONENTIAL_R = eta / ((1 + eta) * theta)
EXPONENTIAL_RUIN = q * sp.exp(-EXPONENTIAL_R * u)

# Claims that are not exponential, yet have ruin in closed form: the worked example's gamma.
GAMMA_DENSITY, GAMMA_SF, GAMMA_MGF = x * sp.exp(-x), (1 + x) * sp.exp(-x), (1 - r) ** -2
GAMMA_LOADING, GAMMA_PREMIUM = sp.Rational(8, 25), sp.Rational(66, 25)  # one claim a year


def vanishes(expression):
    return sp.simplify(sp.expand(expression)) == 0


def integral(integrand, variable, low, high):
    return sp.integrate(sp.expand(integrand), (variable, low, high))


@pytest.fixture(scope="module")
def gamma_ruin():
    """Pollaczek-Khinchine, inverted exactly from its Laplace transform."""
    record = 1 / (1 + GAMMA_LOADING)
    height = sp.laplace_transform(GAMMA_SF / 2, x, s, noconds=True)
    transform = sp.cancel((1 - (1 - record) / (1 - record * height)) / s)
    top, bottom = sp.fraction(transform)
    return sum((top / bottom.diff(s) * sp.exp(s * u)).subs(s, p) for p in sp.roots(bottom, s))


def test_the_gain_has_the_stated_drift_and_variance():
    m1, m2 = sp.symbols("m1 m2", positive=True)
    cgf = r * (1 + eta) * lam * m1 + lam * (-r * m1 + r**2 * m2 / 2)
    assert vanishes(cgf.diff(r).subs(r, 0) - eta * lam * m1)
    assert vanishes(cgf.diff(r, 2) - lam * m2)


def test_the_exponential_closed_form_solves_the_ruin_equation():
    integrand = sp.simplify(EXPONENTIAL_RUIN.subs(u, u - x) * sp.exp(-x / theta) / theta)
    after_a_claim = sp.exp(-u / theta) + sp.integrate(integrand, (x, 0, u))
    premium, psi = (1 + eta) * lam * theta, EXPONENTIAL_RUIN
    assert vanishes(premium * psi.diff(u) - lam * (psi - after_a_claim))
    assert vanishes(1 / theta - lam / premium - EXPONENTIAL_R)


def test_for_exponential_claims_differentiating_removes_the_integral():
    psi = sp.Function("psi")
    after = sp.exp(-u / theta) * (1 + sp.Integral(psi(x) * sp.exp(x / theta), (x, 0, u)) / theta)
    assert vanishes(after.diff(u) - (psi(u) - after) / theta)


def test_the_derivative_that_integrates_the_ruin_equation():
    psi, sf = sp.Function("psi"), 1 / (1 + x) ** 2
    slope = sp.Integral(psi(y) * sf.subs(x, u - y), (y, 0, u)).diff(u)
    density = -sf.diff(x).subs(x, u - y)
    (inner,) = slope.atoms(sp.Integral)
    assert slope - inner == psi(u)
    assert vanishes(inner.function + psi(y) * density)


def test_pollaczek_khinchine_solves_the_ruin_equation_and_starts_at_q(gamma_ruin):
    lower_down = integral(gamma_ruin.subs(u, u - x) * GAMMA_DENSITY, x, 0, u)
    after_a_claim = GAMMA_SF.subs(x, u) + lower_down
    assert vanishes(GAMMA_PREMIUM * gamma_ruin.diff(u) - (gamma_ruin - after_a_claim))
    assert gamma_ruin.subs(u, 0) == 1 / (1 + GAMMA_LOADING)


def test_the_first_record_equation(gamma_ruin):
    height = GAMMA_SF / 2
    outright = integral(height, x, u, sp.oo)
    later = integral(gamma_ruin.subs(u, u - x) * height, x, 0, u)
    assert vanishes(gamma_ruin - (outright + later) / (1 + GAMMA_LOADING))


def test_the_adjustment_equation_is_what_the_induction_needs():
    waiting = sp.integrate(lam * sp.exp(-(lam + r * c) * x), (x, 0, sp.oo))
    mgf = sp.Symbol("M")
    assert vanishes(sp.solve(mgf * waiting - 1, mgf)[0] - (1 + c * r / lam))
    assert sp.solve(1 / (1 - theta * r) - 1 - (1 + eta) * theta * r, r) == [EXPONENTIAL_R]


def test_the_worked_example_has_the_stated_roots_and_obeys_lundberg(gamma_ruin):
    roots = sp.solve(GAMMA_MGF - 1 - GAMMA_PREMIUM * r, r)
    assert roots == [sp.Rational(1, 6), sp.Rational(16, 11)]
    ratio = sp.expand(gamma_ruin * sp.exp(u / 6))
    assert ratio.diff(u).is_positive
    assert sp.limit(ratio, u, sp.oo) < 1


def test_the_mgf_of_a_ladder_height():
    at_minus_s = sp.laplace_transform(GAMMA_SF / 2, x, s, noconds=True)
    assert vanishes(at_minus_s - ((GAMMA_MGF - 1) / (2 * r)).subs(r, -s))


def test_both_forms_of_the_cramer_lundberg_constant_are_the_limit(gamma_ruin):
    R = sp.Rational(1, 6)
    limit = sp.limit(sp.expand(gamma_ruin * sp.exp(R * u)), u, sp.oo)
    height_mgf = (GAMMA_MGF - 1) / (2 * r)
    assert limit == GAMMA_LOADING / (R * height_mgf.diff(r).subs(r, R))
    assert limit == 2 * GAMMA_LOADING / (GAMMA_MGF.diff(r).subs(r, R) - GAMMA_PREMIUM)

    record = 1 / (1 + GAMMA_LOADING)
    dying = record * sp.exp(R * u) * integral(GAMMA_SF / 2, x, u, sp.oo)
    assert integral(dying, u, 0, sp.oo) == (1 - record) / R


def test_de_vylder_matches_three_cumulants():
    m1, m2, m3, rate, mean, loading = sp.symbols("m1 m2 m3 rate mean loading", positive=True)
    cgf = r * (1 + loading) * rate * mean + rate * (1 / (1 + mean * r) - 1)
    wanted = [eta * lam * m1, lam * m2, -lam * m3]
    equations = [cgf.diff(r, k).subs(r, 0) - value for k, value in enumerate(wanted, start=1)]
    (found,) = sp.solve(equations, [rate, mean, loading], dict=True)
    assert vanishes(found[mean] - m3 / (3 * m2))
    assert vanishes(found[loading] - 2 * found[mean] * m1 * eta / m2)


def test_the_number_of_records_has_the_stated_pgf_and_mean():
    z = sp.Symbol("z")
    pgf = (1 - q) / (1 - q * z)
    for k in range(4):
        assert vanishes(pgf.diff(z, k).subs(z, 0) / sp.factorial(k) - (1 - q) * q**k)
    assert vanishes(pgf.diff(z).subs(z, 1) - 1 / eta)


def test_a_pareto_ladder_height_loses_one_from_its_tail_index():
    alpha = 1 + s
    height_sf = (theta / (x + theta)) ** (alpha - 1)
    density = (theta / (x + theta)) ** alpha / (theta / (alpha - 1))
    assert sp.simplify(-height_sf.diff(x) / density) == 1


G = sp.symbols("g0:6")  # the chances that one period's claims total 0, 1, ... steps


def survival(periods, capital):
    if periods == 0:
        return 1
    return sum(G[k] * survival(periods - 1, capital + 1 - k) for k in range(capital + 1))


def total_is(periods, steps):
    splits = itertools.product(range(steps + 1), repeat=periods)
    return sum(sp.prod(G[k] for k in split) for split in splits if sum(split) == steps)


@pytest.mark.parametrize("periods", [1, 2, 3, 4])
def test_the_recursion_agrees_with_takacs(periods):
    unspent = sum((periods - k) * total_is(periods, k) for k in range(periods))
    assert sp.expand(survival(periods, 0) - unspent / periods) == 0


@pytest.mark.parametrize(("periods", "capital"), [(2, 1), (3, 2), (4, 1)])
def test_the_recursion_agrees_with_seal(periods, capital):
    ends_solvent = sum(total_is(periods, k) for k in range(capital + periods + 1))
    last_climb = sum(
        total_is(t, capital + t) * survival(periods - t, 0) for t in range(1, periods + 1)
    )
    assert sp.expand(survival(periods, capital) - (ends_solvent - last_climb)) == 0
