"""Readers for your own files, and the data sets that ship with the course.

README.md, beside this file, has the licences of the data sets.
"""

from lossmodels_edu.data.readers import read_losses, read_rates
from lossmodels_edu.data.report import DroppedRowsWarning
from lossmodels_edu.data.shipped import load_bill_rates, load_catastrophes, load_danish_fire

__all__ = [
    "DroppedRowsWarning",
    "load_bill_rates",
    "load_catastrophes",
    "load_danish_fire",
    "read_losses",
    "read_rates",
]
