"""Load the shipped data sets. The MIT licence of the code does not cover them."""

from importlib import resources

import pandas as pd


def load_danish_fire() -> pd.DataFrame:
    """The 2,167 large Danish fire losses of 1980 to 1990, in order of date.

    The columns are `date` and `amount`, in millions of Danish kroner at 1985 prices. No loss is
    below 1, so the data are truncated there, and a fit must allow for it. The cut-off is higher
    in the early years: the smallest loss of 1980 is 1.45. Eleven losses equal 1 exactly, and
    many other amounts are tied.

    Source: collected at Copenhagen Reinsurance; `danishuni` in the R package fitdistrplus 1.1-8
    (Delignette-Muller and Dutang). Licence: GPL, version 2 or later, as that package.

    >>> losses = load_danish_fire()
    >>> len(losses), round(float(losses["amount"].mean()), 3)
    (2167, 3.385)
    """
    return _read("danish_fire.csv")


def load_catastrophes() -> pd.DataFrame:
    """Insured losses from 26 catastrophes in the United States, 1989 to 2012, in order of date.

    The columns are `event`, `date`, `amount` (billions of US dollars of the day) and
    `amount_2013` (billions of 2013 dollars). All are as printed in the source. The list holds only
    large events, the smallest 1.7, and one is a terrorist attack. Do not rely on `amount_2013`:
    its ratio to `amount` runs from 0.79 to 5.6, which inflation cannot explain.

    Source: Table 1 of Anggraini and Wijaya (2016), "Obligasi Bencana Alam dengan Suku Bunga
    Stokastik dan Pendekatan Campuran", who credit Property Claim Services (ISO) and the Insurance
    Information Institute. Licence: none is claimed; the figures are reproduced as facts.

    >>> events = load_catastrophes()
    >>> events.loc[events["amount"].idxmax(), "event"]
    'Hurricane Katrina'
    """
    return _read("catastrophes.csv")


def load_bill_rates() -> "pd.Series[float]":
    """The three-month US Treasury bill rate for the 203 quarters from 1959Q1 to 2009Q3.

    The values are yearly rates as decimals, each dated by the first day of its quarter. They are
    secondary-market quotes, not continuously compounded rates, and the source describes them
    as averages of monthly figures. The last four are below 0.003.

    Source: Federal Reserve Bank of St. Louis (FRED), December 2009; `tbilrate` in the `macrodata`
    set of statsmodels, compiled by Skipper Seabold. Licence: public domain.

    >>> rates = load_bill_rates()
    >>> len(rates), float(rates.iloc[0])
    (203, 0.0282)
    """
    percent = _read("bill_rates.csv").set_index("date")["percent"]
    return (percent / 100).round(4).rename("rate")


def _read(name: str) -> pd.DataFrame:
    with resources.files("lossmodels_edu.data").joinpath(name).open(encoding="utf-8") as file:
        return pd.read_csv(file, parse_dates=["date"])
