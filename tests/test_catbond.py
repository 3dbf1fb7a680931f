"""CAT bond prices against reference values, series, identities and simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

import lossmodels_edu as lm
from tests.exact_laws import GammaSeries

pytestmark = pytest.mark.filterwarnings("error")

ARRIVALS = lm.PoissonProcess(26 / 24)
SIZE = lm.fit(lm.Lognormal, lm.load_catastrophes().amount).distribution
RATES = lm.CIR(0.17097, 0.037765, 0.07639, 0.0016)
MARKET = (ARRIVALS, SIZE, RATES)


@pytest.mark.parametrize(
    ("threshold", "intact", "prices"),
    [
        (4, 0.0964462, [0.5329210, 1.0813587, 1.4091715]),
        (50, 0.8950731, [0.9210887, 1.2571307, 2.1122595]),
    ],
)
def test_reference_prices(threshold, intact, prices):
    zero = lm.CatBond(3, threshold, recovery=0.5)
    bonds = [zero, replace(zero, recovery=1, coupon=0.1), replace(zero, recovery=1, coupon=0.4)]
    assert [bond.price(*MARKET) for bond in bonds] == pytest.approx(prices, abs=1e-6)
    assert zero.trigger_probability(ARRIVALS, SIZE) == pytest.approx(1 - intact, abs=1e-6)
    assert zero.expected_loss(ARRIVALS, SIZE) == pytest.approx((1 - intact) / 2, abs=1e-6)


def test_maturity_matters():
    prices = [lm.CatBond(years, 4, 0.5).price(*MARKET) for years in (1, 2, 5, 10)]
    assert prices == pytest.approx([0.740822, 0.602366, 0.475553, 0.409551], abs=1e-6)


def test_the_papers_table_and_prices_are_those_of_one_month():
    size = lm.Gamma(1.326867, 5.94689)
    month = lm.Compound(lm.Poisson(0.0902778), size)
    printed = [0.924957, 0.925347, 0.926986, 0.927299, 0.92808, 0.992557, 0.999733]
    assert month.cdf([1.7, 1.75, 1.96, 2, 2.1, 18.78, 41.1]) == pytest.approx(printed, abs=6e-7)
    assert month.cdf([4, 5]) == pytest.approx([0.9423619, 0.949132], abs=5e-7)
    zero = lm.CatBond(1 / 12, 4, 0.5)
    assert zero.price(ARRIVALS, size, 0) == pytest.approx(0.9711809, abs=1e-7)
    one_coupon = replace(zero, recovery=1, coupon=1.2, payments_per_year=12)
    assert one_coupon.price(ARRIVALS, size, 0) == pytest.approx(1.09423619, abs=1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_random_bonds_against_the_gamma_series(seed):
    rng = np.random.default_rng(seed)
    rate, shape, unit = 10 ** rng.uniform([-1.5, -0.5, -3], [2, 1, 12])
    low = (rate + 1) * shape * rng.uniform(0, 3)
    high = low * [1, 1.0001, 1.5, 40][seed % 4]
    shift, recovery = [0, 0.4, -0.2][seed % 3], rng.uniform()

    def intact(t):
        exact = GammaSeries(lm.Poisson(rate * t), shape, 1)

        def tail(w):
            return stats.norm.cdf(stats.norm.ppf(min(exact.sf(low + w * (high - low)), 1)) + shift)

        return 1 - integrate.quad(tail, 0, 1, points=[0.01, 0.1], epsabs=1e-8)[0]

    times, accruals = np.array([0.3, 0.8, 1.3]), np.array([0.3, 0.5, 0.5])
    shares = np.array([intact(t) for t in times])
    discount = np.exp(-0.03 * times)
    exact = discount[-1] * (recovery + (1 - recovery) * shares[-1])
    exact += 0.08 * accruals * discount @ shares
    exhaustion = high * unit if high > low else None
    bond = lm.CatBond(1.3, low * unit, recovery, 0.08, 2, exhaustion=exhaustion)
    found = bond.price(rate, lm.Gamma(shape, unit), 0.03, market_price_of_risk=shift)
    assert found == pytest.approx(exact, abs=1e-5)


def test_wang_across_a_layer_with_atoms():
    tails = stats.norm.cdf(stats.norm.ppf(stats.poisson.sf([2, 3, 4, 5], 3)) + 0.5)
    written_down = tails @ [0.7, 1, 1, 0.6] / 3.3
    bond = lm.CatBond(3, 2.3, 0, exhaustion=5.6)
    found = bond.price(1, lm.Discrete([1]), 0, market_price_of_risk=0.5)
    assert found == pytest.approx(1 - written_down, abs=1e-6)


def test_per_event_trigger_is_the_chance_of_one_large_event():
    bond = lm.CatBond(3, 30, trigger="event")
    exact = 1 - math.exp(-3.25 * SIZE.sf(30))
    assert bond.trigger_probability(ARRIVALS, SIZE) == pytest.approx(exact, rel=1e-12)
    # Events of 35 each take a quarter of the layer from 30 to 50.
    layered, counts = replace(bond, exhaustion=50, recovery=0), np.arange(60)
    exact = stats.poisson.pmf(counts, 3) @ np.minimum(counts / 4, 1)
    assert layered.expected_loss(1, lm.Discrete([35])) == pytest.approx(exact, abs=1e-9)


def test_a_riskless_floating_bond_is_worth_par():
    bond = lm.CatBond(2.6, math.inf, floating=True)
    assert bond.price(*MARKET) == pytest.approx(1, abs=1e-14)
    assert bond.fair_coupon(*MARKET) == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize("floating", [False, True])
def test_the_fair_coupon_prices_at_par_and_rises_with_the_price_of_risk(floating):
    bond = lm.CatBond(3, 50, 0, exhaustion=90, floating=floating)
    coupons = [bond.fair_coupon(*MARKET, market_price_of_risk=k) for k in (0, 0.45)]
    assert 0 < coupons[0] < coupons[1]
    assert replace(bond, coupon=coupons[0]).price(*MARKET) == pytest.approx(1, abs=1e-12)


def test_only_the_mean_function_of_the_arrivals_matters():
    late = lm.PoissonProcess(lambda t: 0 if t < 2 else 3.25)
    zero, coupons = lm.CatBond(3, 20), lm.CatBond(3, 20, coupon=0.1)
    for method in ("exact", "gamma"):
        price = zero.price(*MARKET, method=method)
        assert zero.price(late, SIZE, RATES, method=method) == pytest.approx(price, abs=1e-7)
        assert coupons.price(late, SIZE, RATES, method=method) > coupons.price(*MARKET)


@pytest.mark.parametrize(
    ("bond", "rates"),
    [
        (lm.CatBond(3, 30, 0.5, 0.1), RATES),
        (lm.CatBond(2.2, 20, 0.2, 0.05, exhaustion=60, floating=True), lm.CIR(3, 0.1, 0.9, 0.02)),
        (lm.CatBond(3, 15, 0, 0.2, 1, exhaustion=40, trigger="event", floating=True), 0.04),
        (lm.CatBond(3, 30, 0, trigger="event"), -0.01),
        (lm.CatBond(3, math.inf), lm.CIR(0.1, 0.042, 0.3, 0.02)),
    ],
)
def test_simulation_agrees(bond, rates):
    seasonal = lm.PoissonProcess(lambda t: 1.2 + np.cos(2 * np.pi * t))
    value, error = bond.simulate_price(seasonal, SIZE, rates, n=20_000, rng=1)
    assert 0 < error < 0.005
    assert abs(value - bond.price(seasonal, SIZE, rates)) < 3.5 * error


def test_the_mixture_is_close_in_the_tail_and_warns_where_it_is_improper():
    remote = lm.CatBond(3, 80)
    assert remote.price(*MARKET, method="gamma-ig") == pytest.approx(
        remote.price(*MARKET), abs=1e-3
    )
    with pytest.warns(lm.AccuracyWarning):
        found = lm.CatBond(3, 5).trigger_probability(ARRIVALS, SIZE, method="gamma-ig")
    assert found == pytest.approx(1 - 0.1498, abs=1e-4)


def test_an_infinite_mean_still_has_a_price():
    bond, size = lm.CatBond(3, 50, 0, exhaustion=100), lm.SingleParameterPareto(0.9, 1.7)
    value, error = bond.simulate_price(ARRIVALS, size, 0.02, n=20_000, rng=1)
    assert abs(value - bond.price(ARRIVALS, size, 0.02)) < 3.5 * error


def test_percent_is_noticed():
    with pytest.warns(lm.AccuracyWarning, match="percent"):
        lm.CatBond(3, 50, coupon=10)
    with pytest.warns(lm.AccuracyWarning, match="percent"):
        lm.CatBond(3, 50).price(ARRIVALS, SIZE, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lm.CatBond(0, 4), "maturity must be"),
        (lambda: lm.CatBond(3, 4, recovery=50), r"recovery must be in \[0, 1\]; got 50"),
        (lambda: lm.CatBond(3, 4, exhaustion=4), r"exhaustion must be in \(4"),
        (lambda: lm.CatBond(3, 4, trigger="index"), "trigger must be"),
        (lambda: lm.CatBond(3, 4).price(lm.Poisson(1), SIZE, 0), "arrivals must be"),
        (lambda: lm.CatBond(3, 4).price(1, SIZE, "3%"), "rates"),
        (lambda: lm.CatBond(3, 4).price(*MARKET, method="magic"), "method must be"),
        (lambda: lm.CatBond(3, 4, trigger="event").price(*MARKET, method="gamma"), "per-event"),
        (lambda: lm.CatBond(3, 4).fair_coupon(1000, SIZE, 0), "no coupon is fair"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
