"""Turn dates into years, so that every 1 January is a whole number."""

import datetime
import numbers
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..distributions.validation import FloatArray, array, number


def as_dates(name: str, values: object) -> NDArray[np.datetime64] | None:
    """The values as NumPy dates, or None if they are plain numbers."""
    given: Any = np.asarray(values)
    if given.dtype.kind not in "MOU" or all(isinstance(x, numbers.Real) for x in given.flat):
        return None
    try:
        if given.dtype.kind == "O":  # seasons follow the local clock, so drop any time zone
            local = [
                x.replace(tzinfo=None) if isinstance(x, datetime.datetime) else np.datetime64(x)
                for x in given.flat
            ]
            given = np.array(local).reshape(given.shape)
        dates = np.asarray(given.astype("datetime64[us]"))
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be in years, or dates such as '1989-09-17', with none missing; "
            f"got {values!r:.60}"
        ) from None
    if np.isnat(dates).any():
        raise ValueError(f"{name} must have no missing dates; got {np.isnat(dates).sum()} missing")
    return dates


def as_years(name: str, values: Any) -> FloatArray:
    """Numbers pass through. Noon on 2 July 2021 becomes 2021.5."""
    dates = as_dates(name, values)
    if dates is None:
        return array(name, values)
    year = dates.astype("datetime64[Y]")
    length = (year + np.timedelta64(1, "Y")).astype(dates.dtype) - year
    return np.asarray(1970 + year.astype(float) + (dates - year) / length)


def observed(events: object, start: object, end: object) -> tuple[FloatArray, float, float]:
    """The events in order, as years since the start; the start; and the length of the record."""
    first = number("start", as_years("start", start))
    last = number("end", as_years("end", end))
    if last <= first:
        raise ValueError(f"end must come after start; got start {start} and end {end}")
    years = as_years("events", events)
    if years.ndim != 1 or years.size == 0:
        raise ValueError(f"events must be a list of one or more times; got shape {years.shape}")
    outside = (years < first) | (years > last)
    if outside.any():
        raise ValueError(
            f"events must lie between start and end, years {first:.8g} and {last:.8g}; "
            f"got {outside.sum()} outside, such as {years[outside][0]:.8g}"
        )
    return np.sort(years) - first, first, last - first
