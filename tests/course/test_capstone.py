"""Chapter 12, run on awkward files with nothing changed but its settings cell."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from course_files import ROOT, read
from notebook_faults import is_personal
from scipy import optimize, stats

import lossmodels_edu as lm

CHAPTER = ROOT / "notebooks" / "12_capstone.ipynb"

pytestmark = pytest.mark.skipif(is_personal(CHAPTER), reason="the chapter holds someone's work")


@pytest.fixture
def run(monkeypatch, capsys):
    """Run the chapter and return its variables. Figures are slow, so `draw` asks for them."""
    plt.switch_backend("agg")
    monkeypatch.setattr(lm, "explore", lambda draw, **controls: (draw(), plt.show()))

    def run_with(draw=False, **settings):
        def show():
            if draw:
                plt.gcf().canvas.draw()
            plt.close("all")

        monkeypatch.setattr(plt, "show", show)
        names = {}
        with warnings.catch_warnings(), plt.rc_context():
            warnings.simplefilter("error")  # in Jupyter, any of them would be stderr
            for cell in read(CHAPTER).cells:
                if cell.cell_type == "code":
                    exec(cell.source, names)
                if "parameters" in cell.metadata.get("tags", []):
                    assert set(settings) <= set(names)
                    names |= {"RESAMPLES": 19, "MATURITY": 1} | settings
        printed = capsys.readouterr()
        assert printed.err == ""
        assert "nan" not in printed.out.split()
        return names | {"text": " ".join(printed.out.split())}

    return run_with


@pytest.fixture
def write(tmp_path):
    def write_csv(name, **columns):
        pd.DataFrame(columns).to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return write_csv


def dates(first, years):
    return (pd.Timestamp(first) + pd.to_timedelta(np.floor(365.24 * years), "D")).date


def test_a_trend_an_infinite_mean_and_daily_rates_that_touch_zero(run, write):
    rng = np.random.default_rng(1)
    years = np.log1p(rng.random(300) * np.expm1(0.08 * 30)) / 0.08
    costs = [*(1000 * rng.random(298) ** (-1 / 0.8)).round(1), "TBD", "TBD"]
    days = pd.bdate_range("2000-01-03", "2019-12-31")
    percent = (2 + 2 * np.cos(np.arange(days.size) / 300) - 0.02).round(2)
    found = run(
        draw=True,
        LOSS_FILE=write("events.csv", date=dates("1990", years), cost=costs),
        RATE_FILE=write("rates.csv", date=days, rate=percent),
        UNIT=r"$ \nonsense^ (2020 $)",
        FAMILY=lm.SingleParameterPareto,
    )
    assert {"loss file", "trend", "infinite mean", "assumed limit"} <= set(found["cautions"])
    assert "at the file's own prices" in found["text"]
    true_rate = 300 * (np.exp(0.08 * 31) - np.exp(0.08 * 30)) / np.expm1(0.08 * 30)
    assert found["S"].count.mean() == pytest.approx(true_rate, rel=0.2)
    assert f"{np.sum(percent <= 0)} are zero or negative" in found["text"]
    assert isinstance(found["rates"], lm.CIR)
    assert abs(found["simulated"] - 0.005) < 4 * found["error"]
    assert found["price"] == pytest.approx(found["poisson_price"], abs=1e-4)


def test_a_few_undated_losses_and_negative_rates_against_a_series(run, write):
    amounts = np.array([12, 15, 19, 26, 31, 44, 58, 75])
    months = pd.date_range("2018", periods=30, freq="MS")
    found = run(
        draw=True,
        LOSS_FILE=write("few.csv", amount=amounts),
        RATE_FILE=write("rates.csv", date=months, rate=["-0.5%"] * 30),
        START="2016-01-01",
        END="2020-01-01",
        THRESHOLD=10,
        INFLATION=0.03,
        FAMILY=lm.Exponential,
        BOND_THRESHOLD=200,
    )
    assert {"no dates", "few events", "inflation", "no CIR"} <= set(found["cautions"])

    def exceeds(total):  # k losses are 10 k plus a gamma
        k = np.arange(1, 60)
        return stats.poisson.pmf(k, 2) @ stats.gamma.sf(total - 10 * k, k, scale=25)

    value_at_risk = optimize.brentq(lambda total: exceeds(total) - 0.005, 1, 2000)
    assert found["lower"][-1] < value_at_risk < found["upper"][-1]
    expected = np.exp(0.005) * (1.05 - 0.55 * exceeds(200))
    assert found["price"] == pytest.approx(expected, abs=1e-4)
    assert found["price_range"][0] < expected < found["price_range"][1]


@pytest.mark.parametrize("restated_already", [False, True])
def test_a_threshold_that_inflation_moves_fakes_no_trend(run, write, restated_already):
    rng = np.random.default_rng(2)
    years, real = 10 * rng.random(900), 10 * rng.random(900) ** (-1 / 1.3)
    nominal = real / 1.06 ** (10 - years)
    listed = nominal >= 10
    amounts = (real if restated_already else nominal)[listed].round(4)
    found = run(
        LOSS_FILE=write("list.csv", date=dates("2010", years[listed]), amount=amounts),
        INFLATION=0 if restated_already else 0.06,
        FAMILY=lm.SingleParameterPareto,
    )
    assert found["x0"] == pytest.approx(10 * 1.06**10, rel=0.06)
    assert not found["trending"]
    assert ("prices of the end of the record" in found["text"]) != restated_already
    assert found["best"].parameters["alpha"] == pytest.approx(1.3, abs=0.2)
    assert "infinite variance" in found["cautions"]


def test_a_poor_fit_and_over_dispersed_counts_dated_only_by_year(run, write):
    rng = np.random.default_rng(3)
    years = np.repeat(np.arange(2010, 2018), [5, 30, 8, 25, 28, 4, 31, 6])
    amounts = rng.choice([100, 1000], years.size) * rng.lognormal(0, 0.1, years.size)
    found = run(
        LOSS_FILE=write("lumpy.csv", date=[f"{y}-01-01" for y in years], amount=amounts.round(2)),
        FAMILY=lm.Exponential,
    )
    assert {"poor fit", "overdispersion"} <= set(found["cautions"])
    assert (found["start"], found["end"], found["harmonics"]) == (2010, 2018, 0)
    assert found["S"].count.var() == pytest.approx(found["counts"].var(ddof=1))
    assert found["extra"] > 0
    assert found["price"] < found["poisson_price"] - 0.005


def test_a_quiet_season_does_not_shorten_the_window(run, write):
    rng = np.random.default_rng(5)
    years = np.repeat(np.arange(10), 12) + rng.uniform(0.5, 0.6, 120)
    amounts = rng.exponential(50, 120).round(2) + 1
    found = run(
        LOSS_FILE=write("july.csv", date=dates("2000", years), amount=amounts),
        FAMILY=lm.Exponential,
    )
    assert found["S"].count.mean() == pytest.approx(12, rel=0.01)


def test_the_catastrophes_have_two_seasons_and_no_boundary_fit_wins(run):
    found = run(LOSS_FILE=lm.load_catastrophes())
    assert found["harmonics"] == 2
    assert found["ranking"][0].warning
    assert not any(fit.warning for fit in [found["best"], *found["rivals"]])


def test_a_limit_that_drives_the_capital_is_a_caution(run):
    found = run(LOSS_FILE=lm.load_catastrophes(), FAMILY=lm.Exponential, EVENT_LIMIT=10)
    assert "- limit binds:" in found["text"]
    assert found["least"] < found["capital"] < found["most"]


def test_an_infinite_mean_with_no_limit_still_has_a_bond_price(run):
    found = run(
        LOSS_FILE=lm.load_catastrophes(), FAMILY=lm.SingleParameterPareto, EVENT_LIMIT=np.inf
    )
    assert "There is no capital figure" in found["text"]
    assert found["trigger_chance"] == pytest.approx(0.05, rel=0.01)


def test_a_hundred_thousand_rows_that_start_in_july(run, write):
    rng, n = np.random.default_rng(4), 100_000
    amounts = rng.lognormal(7, 1, n).round(2)
    found = run(
        LOSS_FILE=write("big.csv", date=dates("2015-07-01", 8 * rng.random(n)), amount=amounts)
    )
    assert found["span"] == pytest.approx(8, abs=0.01)
    assert isinstance(found["best"].distribution, lm.Lognormal)
    assert found["S"].mean() == pytest.approx(amounts.sum() / 8, rel=0.01)
    # The relative error of a compound Poisson total is sqrt(E[X^2] / n) / E[X].
    width = np.ptp(found["risk_range"]) / found["quantiles"][-1]
    assert width == pytest.approx(2 * 1.645 * (np.e / n) ** 0.5, rel=0.5)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"INFLATION": 3}, "INFLATION is a decimal"),
        ({"THRESHOLD": 200}, "a fit needs 5"),
        ({"START": "2020-01-01"}, "No loss lies between"),
    ],
)
def test_a_bad_setting_is_named(run, settings, message):
    with pytest.raises(ValueError, match=message):
        run(**settings)
