"""The data sets that ship with the course. README.md, beside this file, has their licences."""

from lossmodels_edu.data.shipped import load_bill_rates, load_catastrophes, load_danish_fire

__all__ = ["load_bill_rates", "load_catastrophes", "load_danish_fire"]
