"""The motor policy of chapter 4: the figures printed in JdC 5(2), 2016, and the right ones."""

import math

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm

LAM, MU, SIGMA = 0.0922, 14.2962, 1.1383
COUNT, SIZE = lm.Poisson(LAM), lm.Lognormal(MU, SIGMA)
STEP, POINTS = 1000, 2**18
LARGEST_CLAIM = 250e6  # like the step, inferred from the printed digits

PRINTED_NO_LOSS, PRINTED_MEAN, PRINTED_STD = 0.91192, 284_860, 1_780_000
PRINTED_VARIANCE = 3_168_300_000  # three zeros short
TAIL = [(0.99, 6_739_804, 13_391_355), (0.995, 10_274_472, 18_549_624)]  # level, VaR, TVaR


def five_figures(value):
    return float(f"{value:.5g}")


def with_warning(moment):
    with pytest.warns(lm.AccuracyWarning, match="The variance leaves out"):
        return moment()


def claims_up_to(largest, points=POINTS):
    claim = lm.discretize(SIZE, STEP, points)
    return lm.Lattice(STEP, claim.pmf * (claim.x <= largest))


@pytest.fixture(scope="module")
def study():
    return lm.compound_fft(COUNT, claims_up_to(LARGEST_CLAIM))


@pytest.fixture(scope="module")
def policy():
    return lm.Compound(COUNT, SIZE, rtol=1e-9)


def test_the_inferred_grid_gives_every_printed_figure(study):
    assert five_figures(study.pmf[0]) == PRINTED_NO_LOSS
    assert five_figures(study.mean()) == PRINTED_MEAN
    assert five_figures(with_warning(study.std)) == PRINTED_STD
    assert five_figures(with_warning(study.var)) == 1000 * PRINTED_VARIANCE


def test_the_inferred_grid_to_more_digits(study):
    assert study.mean() == pytest.approx(284_863.8, abs=0.05)
    assert with_warning(study.std) == pytest.approx(1_779_972, abs=0.5)


@pytest.mark.parametrize("largest", [249e6, 251e6, math.inf])
def test_other_cuts_miss_the_printed_variance(largest):
    total = lm.compound_fft(COUNT, claims_up_to(largest))
    assert five_figures(with_warning(total.var)) != 1000 * PRINTED_VARIANCE


def test_exact_figures(policy):
    assert policy.pmf(0) == pytest.approx(0.9119227, abs=5e-8)
    assert policy.mean() == pytest.approx(285_006.79, abs=0.005)
    assert policy.var() == pytest.approx(3.218893e12, abs=5e5)
    assert policy.std() == pytest.approx(1_794_127.4, abs=0.05)


@pytest.mark.parametrize(("level", "value_at_risk", "tail_value"), TAIL)
def test_risk_measures(policy, level, value_at_risk, tail_value):
    assert policy.ppf(level) == pytest.approx(value_at_risk, abs=0.5)
    assert policy.tvar(level) == pytest.approx(tail_value, abs=0.5)
    lower, upper = policy.ppf_bounds(level)
    assert lower <= value_at_risk <= upper < lower * 1.001


@pytest.mark.parametrize(("level", "value_at_risk", "tail_value"), TAIL)
def test_risk_measures_by_panjer(level, value_at_risk, tail_value):
    total = lm.compound_panjer(COUNT, lm.discretize(SIZE, 2000, 6000, "mean-preserving"))
    found = total.ppf(level)
    limited_mean = total.step * total.sf(total.x[total.x < found]).sum()
    excess = LAM * math.exp(MU + SIGMA**2 / 2) - limited_mean
    assert found == pytest.approx(value_at_risk, abs=total.step)
    assert found + excess / (1 - level) == pytest.approx(tail_value, abs=1)


def test_the_missing_rupiah_are_all_accounted_for(study, policy):
    z = (MU - math.log(LARGEST_CLAIM + STEP / 2)) / SIGMA
    dropped = policy.mean() * stats.norm.cdf(z + SIGMA)
    companions = -math.expm1(-LAM * stats.norm.cdf(z)) * (policy.mean() - dropped)
    claims = claims_up_to(LARGEST_CLAIM, 2 * POINTS).pmf
    wrapped = STEP * POINTS * np.fft.irfft(COUNT.pgf(np.fft.rfft(claims)))[POINTS:].sum()
    printing = study.mean() - PRINTED_MEAN

    ledger = [dropped, companions, wrapped, printing]
    assert ledger == pytest.approx([142.753, 0.125, 0.087, 3.829], abs=1e-3)
    assert sum(ledger) == pytest.approx(policy.mean() - PRINTED_MEAN, abs=1e-3)


def test_ten_thousand_policies_by_two_routes():
    count = lm.Poisson(10_000 * LAM)
    by_hand = lm.compound_fft(count, lm.discretize(SIZE, 125_000, 2**16), tilt=10).ppf(0.995)
    assert lm.Compound(count, SIZE).ppf(0.995) == pytest.approx(by_hand, abs=125_000)
    assert round(by_hand / 1e6) == 3354
