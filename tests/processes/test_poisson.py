"""The mean function and the simulation, against closed forms."""

import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import lossmodels_edu as lm

HOUR = 1 / 8766


def test_constant_rate():
    arrivals = lm.PoissonProcess(2.5)
    assert arrivals.mean([[0, 2]]).tolist() == [[0, 5]]
    assert arrivals.intensity(7) == 2.5
    assert (arrivals.count(2), arrivals.count(1, 5)) == (lm.Poisson(5), lm.Poisson(10))


@pytest.mark.parametrize(
    ("rate", "mean"),
    [
        (lambda t: 3, lambda t: 3 * t),
        (lambda t: 0 * t, lambda t: 0 * t),
        (lambda t: math.exp(t), np.expm1),
        (lambda t: 1 + np.sin(40 * t), lambda t: t + (1 - np.cos(40 * t)) / 40),
        (lambda t: 0.5 / math.sqrt(t), np.sqrt),
        (lambda t: 2.5 - t, lambda t: 2.5 * t - t**2 / 2),  # negative after the horizon
        (lambda t: max(t - 0.7, 0), lambda t: np.maximum(t - 0.7, 0) ** 2 / 2),
        (lambda t: [4, 4, 4, 4, 4][int(2 * t)], lambda t: 4 * t),  # undefined at the horizon
        (lambda t: 1e-12 * (t > 0.3), lambda t: 1e-12 * np.maximum(t - 0.3, 0)),
    ],
)
def test_mean_function(rate, mean):
    t = np.array([[2.5, 0], [0.01, 1.234]])
    np.testing.assert_allclose(lm.PoissonProcess(rate).mean(t), mean(t), rtol=1e-8)


def test_steps_anywhere():
    rng = np.random.default_rng(1)
    for _ in range(20):
        edges, levels = np.sort(rng.uniform(0, 5, 8)), rng.lognormal(0, 2, 9)
        arrivals = lm.PoissonProcess(lambda t, e=edges, v=levels: v[np.searchsorted(e, t)])
        assert arrivals.mean(5) == pytest.approx(levels @ np.diff([0, *edges, 5]), rel=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_a_five_hour_season_is_seen_in_every_year(seed):
    opens = np.random.default_rng(seed).uniform(0, 0.99)
    arrivals = lm.PoissonProcess(lambda t: 1 + (abs(t % 1 - opens) < 2.5 * HOUR) / (5 * HOUR))
    assert arrivals.mean(30) == pytest.approx(60, rel=1e-9)


def test_breakpoints_reveal_a_peak_of_one_minute():
    a, b = 0.4321, 0.4321 + HOUR / 60
    arrivals = lm.PoissonProcess(lambda t: 3 / (b - a) if a <= t < b else 0, breakpoints=[a, b, 9])
    assert arrivals.mean(2) == pytest.approx(3, rel=1e-8)
    times = arrivals.paths(2, 2000, rng=1)
    assert ((a <= times) & (times < b)).sum() / 2000 == pytest.approx(3, abs=0.15)


def test_thinning_does_not_miss_a_jump():
    arrivals = lm.PoissonProcess(lambda t: 0.1 if t < 1 else 10)
    assert [arrivals.count(1).lam, arrivals.count(1, 2).lam] == pytest.approx([0.1, 10])
    times = arrivals.paths(2, 20_000, rng=1)
    first, second = (times <= 1).sum(axis=1), ((times > 1) & (times <= 2)).sum(axis=1)
    assert first.mean() == pytest.approx(0.1, abs=0.009)
    assert second.mean() == pytest.approx(10, abs=0.09)
    assert second.var() == pytest.approx(10, abs=0.4)
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.03


@pytest.mark.parametrize("rate", [12, lambda t: 12 * t, lambda t: 6 / t**0.5])
def test_arrival_times_are_gamma_on_the_process_clock(rate):
    arrivals = lm.PoissonProcess(rate)
    third = arrivals.paths(4, 3000, rng=2)[:, 2]
    assert stats.kstest(arrivals.mean(third), stats.gamma(3).cdf).pvalue > 0.001


@pytest.mark.parametrize("rate", [5, lambda t: 5])
def test_one_path_is_ordered_and_repeatable(rate):
    arrivals = lm.PoissonProcess(rate)
    times = arrivals.times(10, rng=1)
    assert (np.diff([0, *times, 10]) > 0).all()
    assert np.array_equal(times, arrivals.times(10, rng=1))
    assert arrivals.times(0).size == 0
    assert lm.PoissonProcess(0).paths(1, 3).shape == (3, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lm.PoissonProcess(-1), "rate must be in"),
        (lambda: lm.PoissonProcess(lambda t: 1 - t).mean(2), "at least 0; got -"),
        (lambda: lm.PoissonProcess(lambda t: np.sqrt(t - 1)).times(2), "got nan at t"),
        (lambda: lm.PoissonProcess(lambda t: math.inf).intensity(2), "finite"),
        (lambda: lm.PoissonProcess(lambda t: None).mean(1), "the intensity"),
        (lambda: lm.PoissonProcess(lambda t: [1, 2, 3]).mean(1), "one number"),
        (lambda: lm.PoissonProcess(np.exp).mean(2027), "not calendar years"),
        (lambda: lm.PoissonProcess(1).mean(-1), "t must be in"),
        (lambda: lm.PoissonProcess(1).count(2, 1), "end must be in"),
        (lambda: lm.PoissonProcess(1e9).times(10), "the limit is"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_an_infinite_mean_and_a_missed_peak_are_reported():
    with pytest.warns(lm.AccuracyWarning, match="unbounded"):
        lm.PoissonProcess(lambda t: 1 / t).mean(1)
    with pytest.warns(lm.AccuracyWarning, match="narrow peak"):
        lm.PoissonProcess(lambda t: 1 + 9 * (abs(t - 0.50098) < 1e-4)).paths(1, 100_000, rng=1)


def test_fitting_dates_loads_no_heavy_module():
    code = (
        "import sys, lossmodels_edu as lm;"
        "lm.PoissonProcess.fit(['2020-05-01'], 2020, 2021, 'trend');"
        "assert not {'pandas', 'scipy.stats', 'scipy.optimize'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
