"""The results of fitting, and how they show as tables."""

import html
import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Generic, TypeVar, overload

from .model import Distribution

Law = TypeVar("Law", bound=Distribution, covariant=True)
Rows = list[tuple[str, ...]]


class TableDisplay:
    def _layout(self) -> tuple[str, Rows, list[str]]:
        """The title, the rows with the headings first, and the notes below them."""
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows, notes = self._layout()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        notes = [textwrap.fill(note, 96, subsequent_indent="  ") for note in notes]
        return "\n".join([title, *lines, *notes])

    def _repr_html_(self) -> str:
        def line(tag: str, row: tuple[str, ...]) -> str:
            cells = (f'<{tag} style="text-align:left">{html.escape(text)}</{tag}>' for text in row)
            return f"<tr>{''.join(cells)}</tr>"

        title, (headings, *rows), notes = self._layout()
        return (
            f"<p><b>{html.escape(title)}</b></p>"
            f'<table style="margin-left:0"><thead>{line("th", headings)}</thead>'
            f"<tbody>{''.join(line('td', row) for row in rows)}</tbody></table>"
            + "".join(f"<div>{html.escape(note)}</div>" for note in notes)
        )


@dataclass(frozen=True, repr=False)
class Fit(TableDisplay, Generic[Law]):
    """A family fitted by `fit`.

    `distribution` is the law of all losses, from the ground up. `observed` is the law of those on
    the list, and `loglik` and the Kolmogorov-Smirnov distance `ks` refer to it. `warning` is None
    for a regular maximum, and otherwise says why there are no standard errors.
    """

    distribution: Law
    observed: Any
    n: int
    truncation: float | None
    loglik: float
    aic: float
    ks: float
    warning: str | None
    _errors: tuple[float, ...]

    @property
    def parameters(self) -> Mapping[str, float]:
        """The estimates, by parameter name."""
        return MappingProxyType(self.distribution._parameters())

    @property
    def standard_errors(self) -> Mapping[str, float]:
        """By parameter name: 0 for one that was given, nan where the usual theory fails."""
        return MappingProxyType(dict(zip(self.parameters, self._errors, strict=True)))

    @property
    def _family(self) -> str:
        return type(self.distribution).__name__

    @property
    def _data(self) -> str:
        cut = "" if self.truncation is None else f", truncated at {self.truncation:,.10g}"
        return f"{self.n:,} value{'s' * (self.n != 1)}{cut}"

    def _layout(self) -> tuple[str, Rows, list[str]]:
        rows: Rows = [("parameter", "estimate", "standard error")]
        for (name, value), error in zip(self.parameters.items(), self._errors, strict=True):
            shown = "none" if math.isnan(error) else f"{error:.3g}" if error else "given"
            rows.append((name, f"{value:.5g}", shown))
        scores = f"log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, KS distance {self.ks:.3f}"
        notes = [scores, self.warning] if self.warning else [scores]
        return f"{self._family} fitted to {self._data}", rows, notes


@dataclass(frozen=True, repr=False)
class FitComparison(TableDisplay, Sequence[Fit[Any]]):
    """The fits of `compare_fits`, lowest AIC first."""

    _fits: tuple[Fit[Any], ...]
    _failures: tuple[tuple[str, str], ...]

    @property
    def failures(self) -> Mapping[str, str]:
        """The reason, by family name, for each family that could not be fitted at all."""
        return MappingProxyType(dict(self._failures))

    def __len__(self) -> int:
        return len(self._fits)

    @overload
    def __getitem__(self, index: int) -> Fit[Any]: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Fit[Any]]: ...
    def __getitem__(self, index: int | slice) -> Fit[Any] | Sequence[Fit[Any]]:
        return self._fits[index]

    def _layout(self) -> tuple[str, Rows, list[str]]:
        rows: Rows = [("family", "loglik", "AIC", "above best", "KS", "estimates")]
        for fit in self:
            estimates = ", ".join(f"{name} {value:.4g}" for name, value in fit.parameters.items())
            scores = (f"{score:.1f}" for score in (fit.loglik, fit.aic, fit.aic - self[0].aic))
            rows.append(
                (fit._family, *scores, f"{fit.ks:.3f}", "see below" if fit.warning else estimates)
            )
        notes = [fit.warning for fit in self if fit.warning]
        notes += [f"{name} was not fitted: {reason}." for name, reason in self._failures]
        return f"Fits to {self[0]._data}, best first", rows, notes
