"""Printed values of Anggraini and Wijaya (2016), and how each can be reproduced.

The maximum-likelihood fits, the arrival tests, the mixture's weight, Table 5 and the prices are
held by the tests of those parts of the package.
"""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import lossmodels_edu as lm

pytestmark = pytest.mark.filterwarnings("error")

EVENTS = lm.load_catastrophes()
AMOUNTS = EVENTS["amount"].to_numpy()
ARRIVALS = lm.PoissonProcess(26 / 24)
LOGNORMAL = lm.fit(lm.Lognormal, AMOUNTS).distribution
THREE_YEARS = lm.Compound(ARRIVALS.count(3), LOGNORMAL)
SIX = [lm.Lognormal, lm.Gamma, lm.Weibull, lm.InverseGaussian, lm.SingleParameterPareto, lm.GEV]


def score(size):
    return -size.logpdf(AMOUNTS).sum()


def test_the_fits_use_dollars_of_the_day():
    assert lm.fit(lm.InverseGaussian, AMOUNTS).distribution.mu == approx(7.890769, abs=5e-7)
    assert EVENTS["amount_2013"].mean() > 10


@pytest.mark.parametrize(
    ("name", "year", "ratio"),
    [
        ("Winter Storm", 1993, 5.6),
        ("Opal", 1995, 5.4),
        ("Georges", 1998, 2.8),
        ("Ivan", 2004, 0.79),
    ],
)
def test_the_odd_ratios_of_the_2013_column(name, year, ratio):
    (row,) = EVENTS[EVENTS["event"].str.contains(name)].itertuples()
    assert row.date.year == year
    assert float(f"{row.amount_2013 / row.amount:.2g}") == ratio


def test_one_event_is_not_natural():
    (date,) = EVENTS["date"][EVENTS["event"].str.contains("Terrorist")]
    assert date.date().isoformat() == "2001-09-11"


@pytest.mark.parametrize(
    ("printed", "printed_score"),
    [
        (lm.Lognormal(1.643734, 0.882714), 76.38589),
        (lm.Gamma(1.326905, 5.9466573), 79.11553),
        (lm.Weibull(1.090365, 8.195105), 79.5305),
    ],
)
def test_three_printed_fits_give_their_printed_scores(printed, printed_score):
    assert score(printed) == approx(printed_score, abs=1e-5)
    assert lm.fit(type(printed), AMOUNTS).distribution.mean() == approx(printed.mean(), rel=5e-4)


def test_the_inverse_gaussian_shape_is_the_moment_estimate():
    printed = lm.InverseGaussian(7.8908, 6.5849)
    assert AMOUNTS.mean() ** 3 / AMOUNTS.var(ddof=1) == approx(printed.theta, abs=5e-5)
    assert printed.var() == approx(AMOUNTS.var(ddof=1), rel=1e-4)
    # Worse than the maximum, but better than the lognormal, and so than the printed 76.54032.
    assert -lm.fit(lm.InverseGaussian, AMOUNTS).loglik < score(printed) < score(LOGNORMAL)


def test_the_pareto_is_scored_with_the_other_paretos_density():
    assert score(lm.Pareto(0.89839, 1.7)) == approx(88.83789, abs=5e-5)
    assert score(lm.SingleParameterPareto(0.89839, 1.7)) == approx(71.52310, abs=5e-6)


def test_two_laws_with_infinite_means_beat_the_lognormal():
    laws = [fit.distribution for fit in lm.compare_fits(AMOUNTS, families=SIX)]
    best = [lm.SingleParameterPareto, lm.GEV, lm.InverseGaussian, lm.Lognormal]
    assert [type(law) for law in laws[:4]] == best
    assert laws[0].mean() == laws[1].mean() == math.inf


def test_truncation_leaves_no_clear_winner():
    fits = lm.compare_fits(AMOUNTS, truncation=1.7, families=SIX)
    assert fits[4].aic - fits[0].aic < 1.1
    at_the_edge = {type(fit.distribution) for fit in fits if fit.warning}
    assert at_the_edge == {lm.InverseGaussian, lm.Gamma, lm.GEV}


def test_the_mixture_needs_a_plus_sign():
    w = 3.241587
    gamma, ig = (
        integrate.quad(lm.approximate(THREE_YEARS, part).pdf, -10, 2000, points=[2, 25, 200])[0]
        for part in ("gamma", "inverse-gaussian")
    )
    assert w * gamma + (1 - w) * ig == approx(1, abs=1e-5)
    assert w * gamma - (1 - w) * ig == approx(5.483174, abs=1e-5)


def test_the_papers_threshold_lies_where_the_mixture_falls():
    mixture = lm.approximate(THREE_YEARS, "gamma-ig")
    assert mixture.negative_density()[0] == approx((2.41, 5.96), abs=5e-3)
    with pytest.warns(lm.AccuracyWarning, match="not a distribution"):
        triggered = lm.CatBond(3, 4).trigger_probability(ARRIVALS, LOGNORMAL, method="gamma-ig")
    assert 1 - triggered == approx(0.1575, abs=5e-5)


@pytest.mark.parametrize(("years", "rounded"), [(1 / 12, 0.9712), (3, 0.5474)])
def test_the_horizon_explains_most_of_the_printed_price(years, rounded):
    counts, events = np.arange(1, 40), years * 26 / 24
    totals = stats.gamma.cdf(4, 1.326867 * counts, scale=5.94689)
    intact = math.exp(-events) + stats.poisson.pmf(counts, events) @ totals
    price = lm.CatBond(years, 4, 0.5).price(ARRIVALS, lm.Gamma(1.326867, 5.94689), 0)
    assert price == approx(0.5 + 0.5 * intact, abs=1e-5)
    assert round(price, 4) == rounded


def test_the_first_cir_set_is_the_mended_one_in_percent_and_days():
    # A change of unit and clock must leave the law of next month's rate alone.
    with pytest.warns(lm.AccuracyWarning, match="percent"):
        printed = lm.CIR(5.2004, 3.7765, 4.2131, r0=0.16)
    mended = lm.CIR(0.17097, 0.037765, 0.07639, r0=0.0016)
    for months in (1, 36, math.inf):
        assert printed.mean(months / 365) == approx(100 * mended.mean(months / 12), rel=1e-4)
        assert printed.std(months / 365) == approx(100 * mended.std(months / 12), rel=1e-4)
