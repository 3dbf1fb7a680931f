"""Fits and hypothesis tests for event times."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import lossmodels_edu as lm
from lossmodels_edu.processes import poisson_checks

DATES = lm.load_catastrophes()["date"]
RECORD = (DATES, "1989-01-01", "2013-01-01")
YEARS = DATES.dt.year + (DATES.dt.day_of_year - 1) / (365 + DATES.dt.is_leap_year)
fit = lm.PoissonProcess.fit


def test_the_catastrophes():
    assert fit(*RECORD).model.mean(1 / 12) == pytest.approx(0.0902778, abs=5e-8)
    monthly = lm.dispersion_test(*RECORD, periods=288, method="chi-square")
    assert monthly.statistic == pytest.approx(0.9900831, abs=5e-8)
    assert monthly.statistic * 26 / 288 == pytest.approx(0.0893825, abs=5e-8)
    assert round(monthly.pvalue, 2) == 0.54
    assert round(lm.trend_test(*RECORD).pvalue, 2) == 0.10
    late_summer = DATES.dt.month.between(8, 10).sum()
    assert late_summer == 16
    assert stats.binom.sf(late_summer - 1, 26, 1 / 4) == pytest.approx(8.6e-5, abs=5e-7)


def test_simulated_dispersion_is_the_birthday_problem():
    shared_month = 1 - math.perm(288, 26) / 288**26
    assert lm.dispersion_test(*RECORD, periods=288).pvalue == pytest.approx(shared_month, abs=0.015)


def test_a_season_over_whole_years_is_von_mises():
    kappa, peak, _ = stats.vonmises.fit(2 * np.pi * (YEARS % 1), fscale=1)
    expected = [26 / 24 / special.i0(kappa), kappa * np.cos(peak), kappa * np.sin(peak)]
    assert list(fit(*RECORD, "season").parameters.values()) == pytest.approx(expected, rel=1e-7)
    rayleigh = 2 / 26 * abs(np.exp(2j * np.pi * YEARS).sum()) ** 2
    assert lm.season_test(*RECORD).statistic == pytest.approx(rayleigh)


def test_a_trend_solves_its_likelihood_equation():
    average = YEARS.mean() - 1989
    slope = optimize.brentq(lambda b: 24 / -np.expm1(-24 * b) - 1 / b - average, 1e-3, 1)
    expected = {"rate": 26 * slope / np.expm1(24 * slope), "trend": slope}
    assert dict(fit(*RECORD, "trend").parameters) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("model", "harmonics", "size"),
    [("constant", 1, 1), ("trend", 1, 2), ("season", 2, 5), ("both", 1, 4)],
)
def test_loglik_is_that_of_the_fitted_process(model, harmonics, size):
    result = fit(DATES, 1988.6, 2013, model, harmonics)
    assert result.model.mean(24.4) == pytest.approx(26)
    assert result.loglik == pytest.approx(np.log(result.model.intensity(YEARS - 1988.6)).sum() - 26)
    assert result.aic == pytest.approx(2 * size - 2 * result.loglik)


def test_standard_errors_match_the_scatter_of_estimates():
    truth = lm.PoissonProcess(lambda t: 30 * np.exp(0.2 * t + np.sin(2 * np.pi * (t + 0.3))))
    fits = [fit(0.3 + t[t < np.inf], 0.3, 4.8, "both") for t in truth.paths(4.5, 400, rng=1)]
    estimates = np.array([list(f.parameters.values()) for f in fits])
    errors = np.mean([list(f.standard_errors.values()) for f in fits], axis=0)
    np.testing.assert_allclose(estimates.std(axis=0), errors, rtol=0.12)
    assert (abs(estimates.mean(axis=0) - [30, 0.2, 0, 1]) < errors / 4).all()


def test_a_future_period_keeps_the_calendar():
    result = fit(*RECORD, "both")
    later = result.starting("2015-07-02T12:00")
    assert later.mean(0.3) == pytest.approx(result.model.count(26.5, 26.8).lam)


@pytest.mark.parametrize(
    "events",
    [
        YEARS,
        list(DATES),
        DATES.dt.date,
        DATES.astype(str),
        DATES.to_numpy("datetime64[D]")[::-1],
        DATES.dt.tz_localize("Asia/Jakarta"),
    ],
)
def test_every_spelling_of_the_dates_agrees(events):
    result = fit(events, pd.Timestamp("1989-01-01"), 2013, "both")
    assert result.loglik == pytest.approx(fit(*RECORD, "both").loglik, rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], 0, 1), "one or more"),
        (([2], 0, 1), "1 outside"),
        (([1], 1, 1), "end must come after"),
        ((["17/09/1989"], 1989, 1990), "dates such as"),
        ((pd.to_datetime(["1989-09-17", None]), 1989, 1990), "missing"),
        (([0.5], 0, 1, "cubic"), "model must be"),
        (([0.5], 0, 1, "trend", 2), "harmonics needs"),
        (([0.1, 0.2], 0, 0.5, "season"), "a season needs"),
        (([0.5, 1.5, 2.5], 0, 3, "season"), "tightly bunched"),
        (([3, 3], 0, 3, "trend"), "tightly bunched"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(*arguments)


def rescaled_by_a_fit(events, start, end):
    return lm.rescaling_test(events, start, end, fit(events, start, end, "both").model)


@pytest.mark.parametrize(
    "test",
    [lm.dispersion_test, lm.trend_test, lm.season_test, lm.rescaling_test, rescaled_by_a_fit],
)
def test_a_true_null_is_rejected_one_time_in_ten(test, monkeypatch):
    monkeypatch.setattr(poisson_checks, "_BATCHES", 2)
    records = lm.PoissonProcess(12).paths(3.4, 500, rng=3)
    rejected = np.mean([test(0.2 + t[t < np.inf], 0.2, 3.6).pvalue <= 0.1 for t in records])
    assert rejected == pytest.approx(0.1, abs=0.04)  # three standard errors


@pytest.mark.parametrize(
    ("test", "rate"),
    [
        (lm.dispersion_test, lambda t: 10 + 30 * (t % 2 < 1)),
        (lm.trend_test, lambda t: 10 + 3 * t),
        (lm.season_test, lambda t: 20 + 15 * np.sin(2 * np.pi * t)),
        (lm.rescaling_test, lambda t: 100 * (t % 1 < 0.2)),
    ],
)
def test_each_test_sees_its_alternative(test, rate):
    truth = lm.PoissonProcess(rate)
    events = truth.times(10, rng=1)
    assert test(events, 0, 10).pvalue < 0.001
    assert lm.rescaling_test(events, 0, 10, truth).pvalue > 0.01


def test_events_that_share_a_date_are_not_taken_for_clusters():
    days = np.random.default_rng(1).integers(365, size=1000).astype("timedelta64[D]")
    assert lm.rescaling_test(np.datetime64("2021-01-01") + days, 2021, 2022).pvalue > 0.01
