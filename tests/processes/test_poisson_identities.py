"""The identities that the chapter on Poisson processes derives."""

import sympy as sp

t, s, lam, T, q = sp.symbols("t s lambda T q", positive=True)
k = sp.Symbol("k", integer=True, positive=True)


def poisson(count, mean):
    return sp.exp(-mean) * mean**count / sp.factorial(count)


def test_poisson_probabilities_solve_the_forward_equations_for_any_intensity():
    mean = sp.Function("Lambda", positive=True)(t)
    flow = mean.diff(t) * (poisson(k - 1, mean) - poisson(k, mean))
    assert sp.simplify(poisson(k, mean).diff(t) / flow) == 1


def test_arrival_times_are_gamma():
    for i in range(1, 6):
        survival = sum(poisson(j, lam * t) for j in range(i))
        assert sp.simplify(-survival.diff(t) - lam * poisson(i - 1, lam * t)) == 0


def test_given_the_total_an_early_count_is_binomial():
    j = sp.Symbol("j", integer=True, positive=True)
    ratio = poisson(k, lam * s) * poisson(j, lam * t) / poisson(k + j, lam * (s + t))
    binomial = sp.binomial(k + j, k) * (s / (s + t)) ** k * (t / (s + t)) ** j
    assert sp.simplify(ratio / binomial) == 1


def test_thinned_counts_are_independent_poissons():
    j, rest = sp.Symbol("j", integer=True, positive=True), sp.Symbol("rest", positive=True)
    joint = poisson(k + j, lam) * sp.binomial(k + j, k) * q**k * rest**j
    ratio = sp.simplify(joint / (poisson(k, lam * q) * poisson(j, lam * rest)))
    assert sp.simplify(ratio.subs(rest, 1 - q)) == 1


def test_compound_mean_and_variance():
    r, m1, m2 = sp.symbols("r m1 m2")
    log_mgf = lam * t * (m1 * r + m2 * r**2 / 2)  # higher moments vanish at r = 0
    assert [log_mgf.diff(r, j).subs(r, 0) for j in (1, 2)] == [lam * t * m1, lam * t * m2]


def test_moments_behind_the_trend_and_season_tests():
    assert sp.integrate((t - T / 2) ** 2 / T, (t, 0, T)) == T**2 / 12
    waves = sp.Matrix([1, sp.cos(2 * sp.pi * t), sp.sin(2 * sp.pi * t)])
    assert (waves * waves.T).integrate((t, 0, 1)) == sp.diag(2, 1, 1) / 2


def test_the_constant_rate_that_maximises_the_likelihood():
    assert sp.solve((k * sp.log(lam) - lam * T).diff(lam), lam) == [k / T]
