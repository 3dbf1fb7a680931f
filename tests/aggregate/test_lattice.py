import math

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm

pytestmark = pytest.mark.filterwarnings("error")
METHODS = ["rounding", "down", "up", "mean-preserving"]


def test_tvar_at_an_atom():
    uniform = lm.Lattice(1, [0.2] * 5)
    assert uniform.ppf(0.75) == 3
    assert uniform.tvar(0.75) == pytest.approx(3.8)
    assert uniform.tvar(0) == pytest.approx(2)


def test_round_off_does_not_move_a_point():
    y = lm.Lattice(0.1, [0, 0.1, 0.7, 0.2, 0])
    assert y.cdf(0.3) == pytest.approx(1)
    assert y.ppf([0, 0.8, 1]) == pytest.approx([0.1, 0.2, 0.3])
    assert y.cdf([-np.inf, -1, np.inf]) == pytest.approx([0, 0, 1])
    assert y.stop_loss(np.inf) == 0


@pytest.mark.parametrize("seed", range(10))
def test_agrees_with_the_same_discrete_claim(seed):
    rng = np.random.default_rng(seed)
    y = lm.Lattice(rng.uniform(0.1, 9), rng.dirichlet(np.ones(12)))
    same = lm.Discrete(y.x, y.pmf)
    x, p = rng.uniform(0, 14 * y.step, (3, 4)), rng.random(9)
    for name, argument in [("cdf", x), ("sf", x), ("stop_loss", x), ("ppf", p)]:
        assert getattr(y, name)(argument) == pytest.approx(getattr(same, name)(argument))
    assert (y.mean(), y.var(), y.std()) == pytest.approx((same.mean(), same.var(), same.std()))
    levels = np.linspace(p[0], 1, 20_001)
    assert y.tvar(p[0]) == pytest.approx(y.ppf(levels).mean(), rel=1e-3)


def test_a_short_grid_says_so():
    f = lm.discretize(lm.Exponential(1), 1, 3)
    assert f.missing_mass == pytest.approx(math.exp(-2.5))
    assert f.sf(2) == f.missing_mass
    assert repr(f) == "Lattice(step=1, points=3, missing_mass=0.0821)"
    for ask in (f.ppf, f.tvar):
        with pytest.raises(ValueError, match="beyond the grid"):
            ask(0.95)
    for ask in (f.mean, f.std, lambda: f.tvar(0.5), lambda: f.stop_loss(1), lambda: f.cdf(9)):
        with pytest.warns(lm.AccuracyWarning, match="beyond the grid"):
            ask()


def test_a_grid_does_not_hide_an_infinite_mean():
    with pytest.warns(lm.AccuracyWarning, match="leaves out"):
        lm.discretize(lm.Pareto(0.5, 1), 1, 4096).mean()


@pytest.mark.parametrize("size", [lm.Exponential(1), stats.expon()])
@pytest.mark.parametrize(
    ("method", "factor"),
    [
        ("rounding", 2 * math.sinh(0.5)),
        ("down", 1 - 1 / math.e),
        ("up", math.e - 1),
        ("mean-preserving", 2 * math.cosh(1) - 2),
    ],
)
def test_exponential_to_the_far_tail(size, method, factor):
    f = lm.discretize(size, 1, 500, method)
    np.testing.assert_allclose(f.pmf[1:], factor * np.exp(-f.x[1:]), rtol=1e-9)
    np.testing.assert_allclose(f.missing_mass, factor * math.exp(-500) / (1 - 1 / math.e))
    assert f.pmf.sum() == pytest.approx(1, abs=1e-13)


def test_the_left_tail_keeps_its_digits():
    f = lm.discretize(lm.Gamma(50, 1), 1, 200, "up")
    np.testing.assert_allclose(f.pmf[1:4], np.diff(stats.gamma(50).cdf([0, 1, 2, 3])))


@pytest.mark.parametrize("method", METHODS)
def test_atoms_on_grid_points_stay_there(method):
    f = lm.discretize(lm.Discrete([0, 0.3, 0.7, 1e300], [0.1, 0.2, 0.3, 0.4]), 0.1, 8, method)
    assert f.pmf.tolist() == pytest.approx([0.1, 0, 0, 0.2, 0, 0, 0, 0.3], abs=1e-16)
    assert f.missing_mass == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("method", "share"), [("rounding", 1), ("down", 0), ("up", 1), ("mean-preserving", 0.5)]
)
def test_an_atom_half_way(method, share):
    f = lm.discretize(lm.Discrete([0.15]), 0.1, 3, method)
    assert f.pmf.tolist() == pytest.approx([0, 1 - share, share])


@pytest.mark.parametrize("seed", range(12))
def test_down_and_up_enclose_and_the_mean_is_preserved(seed):
    rng = np.random.default_rng(seed)
    unit = 10.0 ** rng.integers(-3, 12)
    loss = [lm.Gamma(0.3, unit), lm.Pareto(0.8, unit), stats.uniform(unit, unit)][seed % 3]
    claim = lm.Cover(loss, unit * rng.random(), unit * rng.uniform(1, 5))
    step = unit * rng.uniform(0.1, 3)
    rounded, down, up, matched = (lm.discretize(claim, step, 64, method) for method in METHODS)
    x = rng.uniform(0, 6 * unit, 50)
    for middle in (claim, rounded, matched):
        assert np.all(up.cdf(x) <= middle.cdf(x) + 1e-12)
        assert np.all(middle.cdf(x) <= down.cdf(x) + 1e-12)
    assert matched.mean() == pytest.approx(claim.mean(), rel=1e-9)


def test_mean_preserving_with_claims_far_smaller_than_the_step():
    f = lm.discretize(lm.Lognormal(0, 1), 1e4, 8, "mean-preserving")
    assert f.mean() == pytest.approx(math.exp(0.5), rel=1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lm.discretize(lm.Exponential(1), 1, 2**40), "points"),
        (lambda: lm.discretize(lm.Exponential(1), 0, 8), "step"),
        (lambda: lm.discretize(lm.Exponential(1), 1, 8, "lower"), "method"),
        (lambda: lm.discretize(stats.norm(), 1, 8), "negative"),
        (lambda: lm.Lattice(1, [0.7, 0.7]), "sum"),
        (lambda: lm.Lattice(1, [-0.1, 0.7]), "pmf"),
        (lambda: lm.Lattice(1, []), "pmf"),
        (lambda: lm.Lattice(1, [1]).cdf(math.nan), "x must"),
        (lambda: lm.Lattice(1, [1]).ppf(99), "p must"),
        (lambda: lm.Lattice(1, [1]).tvar(1), "p must"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("figure", "arguments"), [("mean", ()), ("var", ()), ("stop_loss", (0.5,)), ("tvar", (0.5,))]
)
def test_a_little_missing_mass_warns_when_it_lies_far_enough_out_to_matter(figure, arguments):
    X = lm.Pareto(2.5, 1)
    short = lm.discretize(X, step=0.1, points=256, method="mean-preserving")
    assert short.missing_mass < 1e-3 * short.sf(0.5)
    with pytest.warns(lm.AccuracyWarning, match="leaves out probability"):
        getattr(short, figure)(*arguments)


def test_missing_mass_too_small_to_matter_does_not_warn():
    f = lm.discretize(lm.Exponential(1), step=0.01, points=1600, method="mean-preserving")
    assert f.missing_mass > 1e-9
    assert (f.mean(), f.var(), f.tvar(0.9)) == pytest.approx((1, 1, 1 + math.log(10)), rel=1e-4)
