"""What all models share: they cannot be changed, and they show as a short table."""

import dataclasses
import html
import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np


def describe(value: object) -> str:
    """Short text for a parameter, with only the digits that are the same on every machine."""
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, tuple | np.ndarray):
        shown = [describe(item) for item in value[:6]]
        return "[" + ", ".join(shown + ["..."] * (len(value) > 6)) + "]"
    if callable(value):
        return getattr(value, "__name__", type(value).__name__)
    return str(value)


class Model:
    """Base of the frozen dataclasses (declared with `repr=False`) that describe a model."""

    def _store(self, **checked: object) -> None:
        """Replace fields by their checked values; for use in `__post_init__` only."""
        for name, value in checked.items():
            if isinstance(value, np.ndarray):
                value = value.copy()
                value.flags.writeable = False
            object.__setattr__(self, name, value)

    def _parameters(self) -> dict[str, Any]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return {field.name: getattr(self, field.name) for field in fields if field.repr}

    def _summary(self) -> dict[str, Any]:
        """Rows that the table shows below the parameters."""
        return {}

    def __repr__(self) -> str:
        arguments = (f"{name}={describe(value)}" for name, value in self._parameters().items())
        return f"{type(self).__name__}({', '.join(arguments)})"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><td>{html.escape(name)}</td><td>{html.escape(describe(value))}</td></tr>"
            for name, value in (self._parameters() | self._summary()).items()
        )
        heading = f'<tr><th colspan="2" style="text-align:left">{type(self).__name__}</th></tr>'
        return f"<table><thead>{heading}</thead><tbody>{rows}</tbody></table>"


class Distribution(Model, ABC):
    """A random variable whose shape is summed up by its first four cumulants."""

    @abstractmethod
    def _cumulant(self, k: int) -> float:
        """The k-th cumulant, k = 1 to 4; inf where the k-th moment is infinite."""

    def mean(self) -> float:
        """The expected value."""
        return self._cumulant(1)

    def var(self) -> float:
        """The variance; inf if the second moment is infinite."""
        return max(self._cumulant_or_inf(2), 0.0)

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def skewness(self) -> float:
        """The third cumulant over std**3; inf if the third moment is, nan for a constant."""
        return self._standardised(3)

    def excess_kurtosis(self) -> float:
        """The fourth cumulant over std**4; inf if the fourth moment is, nan for a constant."""
        return self._standardised(4)

    def _cumulant_or_inf(self, k: int) -> float:
        try:
            return self._cumulant(k)
        except OverflowError:  # Python's ** raises where NumPy's gives inf
            return math.inf

    def _standardised(self, k: int) -> float:
        cumulant, std = self._cumulant_or_inf(k), self.std()
        if math.isinf(cumulant):
            return math.inf
        return cumulant / std**k if std > 0 else math.nan

    def _summary(self) -> dict[str, Any]:
        return {"mean": self.mean(), "standard deviation": self.std()}
