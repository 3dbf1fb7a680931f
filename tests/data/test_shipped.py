"""The shipped data against figures that were published from them."""

from importlib import resources

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lossmodels_edu.data import load_bill_rates, load_catastrophes, load_danish_fire


def test_danish_losses_reproduce_the_published_lognormal_fit():
    # Delignette-Muller and Dutang (2015), the goodness-of-fit table for danishuni.
    x = load_danish_fire()["amount"]
    fitted = stats.lognorm(*stats.lognorm.fit(x, floc=0))
    assert stats.kstest(x, fitted.cdf).statistic == pytest.approx(0.1375, abs=5e-5)
    assert stats.cramervonmises(x, fitted.cdf).statistic == pytest.approx(14.7911, abs=5e-5)
    assert round(4 - 2 * fitted.logpdf(x).sum()) == 8120


def test_danish_losses_are_as_their_notice_describes():
    losses = load_danish_fire()
    assert list(losses) == ["date", "amount"]
    assert len(losses) == 2167
    smallest = losses.groupby(losses["date"].dt.year)["amount"].min()
    assert list(smallest.index) == list(range(1980, 1991))
    assert (round(smallest[1980], 2), smallest[1985], smallest.min()) == (1.45, 1, 1)
    assert (losses["amount"] == 1).sum() == 11
    assert (losses["amount"].nunique(), losses.duplicated().sum()) == (1648, 5)


def test_catastrophes_reproduce_the_published_fit():
    # Anggraini and Wijaya (2016).
    events = load_catastrophes()
    assert list(events) == ["event", "date", "amount", "amount_2013"]
    logs = np.log(events["amount"])
    assert events["amount"].mean() == pytest.approx(7.8908, abs=5e-5)
    assert [logs.mean(), logs.std(ddof=0)] == pytest.approx([1.643734, 0.882714], abs=5e-7)


def test_catastrophes_fall_in_the_published_months():
    dates = load_catastrophes()["date"].dt
    months = list(12 * (dates.year - 1989) + dates.month)
    assert len(months) == 26
    assert months[:14] == [9, 34, 44, 51, 61, 82, 117, 129, 148, 150, 153, 173, 188, 189]
    assert months[-3:] == [279, 280, 286]


def test_catastrophes_keep_the_odd_ratios_of_the_source():
    events = load_catastrophes()
    ratios = events["amount_2013"] / events["amount"]
    assert (round(ratios.min(), 2), round(ratios.max(), 1)) == (0.79, 5.6)


def test_bill_rates_are_decimals_for_every_quarter():
    rates = load_bill_rates()
    assert list(rates.index) == list(pd.date_range("1959-01-01", "2009-07-01", freq="QS"))
    # The summary of tbilrate, in percent, from statsmodels itself.
    assert [rates.mean(), rates.std()] == pytest.approx([0.05311773, 0.02803071], abs=5e-9)
    assert (rates.min(), rates.max(), rates.idxmax().year) == (0.0012, 0.1533, 1981)


@pytest.mark.parametrize("load", [load_danish_fire, load_catastrophes])
def test_each_call_gives_a_fresh_complete_table_in_order_of_date(load):
    table = load()
    assert table["date"].is_monotonic_increasing
    assert table.notna().all(axis=None)
    table["amount"] = 0.0
    assert (load()["amount"] > 0).all()


def test_every_data_file_has_a_source_and_a_licence():
    folder = resources.files("lossmodels_edu.data")
    sections = folder.joinpath("README.md").read_text(encoding="utf-8").split("\n## ")[1:]
    notices = dict(section.split("\n", 1) for section in sections)
    assert set(notices) == {file.name for file in folder.iterdir() if file.name.endswith(".csv")}
    assert all("**Source.**" in text and "**Licence.**" in text for text in notices.values())
    assert "GNU GENERAL PUBLIC LICENSE" in folder.joinpath("GPL-2.txt").read_text(encoding="utf-8")
