from importlib import resources

import pandas as pd
import pytest

import lossmodels_edu as lm

pytestmark = pytest.mark.filterwarnings("error")


def test_the_shipped_files_read_as_their_loaders_do():
    folder = resources.files("lossmodels_edu.data")
    rates = lm.read_rates(folder / "bill_rates.csv")
    assert rates.to_dict() == lm.load_bill_rates().to_dict()
    losses = lm.read_losses(folder / "danish_fire.csv")
    assert sorted(losses["amount"]) == pytest.approx(sorted(lm.load_danish_fire()["amount"]))


@pytest.mark.parametrize(
    "text",
    [
        "observation_date,XYZ\n2020-02-01,-0.25\n2020-01-01,1.125\n",
        "No;Periode;Suku Bunga\n1;Januari 2020;1,125 %\n2;Februari 2020;\u22120,25 %\n",
        "Tahun;Bulan;BI7DRR\n2020;1;1,125\n2020;2;-0,25\n",
        "month,rate (bp)\n2020-01,112.5\n2020-02,-25\n",
        "month,rate (decimal)\n2020-01,0.01125\n2020-02,-0.0025\n",
        "2020-01-01,1.125\n2020-02-01,(0.25)\n",
    ],
)
def test_every_spelling_gives_the_clean_result(text_file, text):
    rates = lm.read_rates(text_file(text))
    assert rates.to_dict() == {pd.Timestamp("2020-01"): 0.01125, pd.Timestamp("2020-02"): -0.0025}
    assert rates.index.is_monotonic_increasing


def test_small_rates_need_their_unit(text_file):
    path = text_file("date,rate\n2020-01-01,0.09\n")
    with pytest.raises(ValueError, match="percent=True if it means 0.09%.*False if it means 9%"):
        lm.read_rates(path)
    assert lm.read_rates(path, percent=True).tolist() == [0.0009]
    assert lm.read_rates(path, percent=False).tolist() == [0.09]


@pytest.mark.parametrize("top", ["date,rate (%)", "Rates in percent\ndate,rate"])
def test_the_header_or_title_may_give_the_unit(text_file, top):
    assert lm.read_rates(text_file(f"{top}\n2020-01-01,0.09\n")).tolist() == [0.0009]


def test_a_preamble_of_labelled_facts(text_file):
    text = "Series,Overnight rate\nUnit:,Percent\nMultiplier:,1\nTime Period,X_1\n2011-07,0.5\n"
    with pytest.warns(lm.DroppedRowsWarning, match="1 above the table: line 3"):
        rates = lm.read_rates(text_file(text))
    assert rates.tolist() == [0.005]
    assert rates.attrs["columns"] == {"rate": "X_1", "date": "Time Period"}


def test_three_decimals_are_not_thousands(text_file):
    assert lm.read_rates(text_file("date,rate\n2020-01-01,1.330\n")).tolist() == [0.0133]


def test_holidays_are_reported_and_zero_rates_are_kept(text_file):
    path = text_file("DATE,X\n2020-01-01,.\n2020-01-02,2.5\n2020-01-03,0\nAverage,1.25\n")
    with pytest.warns(lm.DroppedRowsWarning, match=r"1 missing rate, such as '\.': line 2"):
        rates = lm.read_rates(path)
    assert rates.tolist() == [0.025, 0]
    assert rates.attrs["dropped"] == {"total or summary": 1, "missing rate": 1}


@pytest.mark.parametrize("spelling", ["{0.month}/1/{0.year}", "1/{0.month}/{0.year}"])
def test_monthly_regularity_settles_the_order_only_across_years(text_file, spelling):
    months = pd.date_range("2016-03-01", periods=14, freq="MS")
    lines = ["date,rate", *(f"{spelling.format(month)},2.5" for month in months)]
    assert lm.read_rates(text_file("\n".join(lines))).index.tolist() == months.tolist()
    with pytest.raises(ValueError, match="dayfirst="):
        lm.read_rates(text_file("\n".join(lines[:8])))


def test_repeated_dates(text_file):
    with pytest.warns(lm.DroppedRowsWarning, match="1 repeated date: line 3"):
        assert len(lm.read_rates(text_file("date,rate\n2020-01-01,2\n2020-01-01,2\n"))) == 1
    path = text_file("date,rate\n2020-01-01,2\n2020-01-01,3\n")
    with pytest.raises(ValueError, match="line 2.*line 3.*duplicates="):
        lm.read_rates(path)
    with pytest.warns(lm.DroppedRowsWarning, match="1 repeated date: line 2"):
        assert lm.read_rates(path, duplicates="last").tolist() == [0.03]


def test_one_of_several_series_must_be_named(text_file):
    path = text_file("Date,3 Mo,1 Yr\n2020-01-01,2,3\n")
    with pytest.raises(ValueError, match="'3 Mo', '1 Yr'.*column="):
        lm.read_rates(path)
    assert lm.read_rates(path, "1 yr").tolist() == [0.03]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,r\n2020-01-01,0.05\n2020-02-01,5.2\n", "line 3 looks like percent"),
        ("rate\n2.5\n", "need dates"),
        ("date,rate\n2020-01-01,2\n2020-01-02,-99.99\n", r"missing=\['-99.99'\]"),
        ("date,CPI\n2020-01-01,258.7\n", "rate of 259%"),
    ],
)
def test_what_is_not_a_series_of_rates_is_refused(text_file, text, cause):
    with pytest.raises(ValueError, match=cause):
        lm.read_rates(text_file(text))
