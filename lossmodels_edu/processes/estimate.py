"""The result of a simulation."""

from typing import NamedTuple

from ..distributions.validation import Numbers


class Estimate(NamedTuple):
    """A simulated value and its standard error."""

    value: Numbers
    standard_error: Numbers
