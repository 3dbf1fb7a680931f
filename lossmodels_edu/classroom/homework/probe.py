"""What runs in a student's kernel to hand back an answer. It knows no expected value.

A submission can subvert all of this, and gains nothing: whatever it sends is taken as its answer.
The text of this file is stored in each key, so it imports nothing from the package.
"""

import json
from typing import Any

import numpy as np
from IPython.display import publish_display_data

MOST_ENTRIES = 10_000


def hand_in(names: dict[str, Any], name: str, inputs: list[list[Any]] | None) -> None:
    """Publish the variable `name`, or what the function `name` returns for each input."""
    report: dict[str, Any]
    try:
        answer = names.get(name)
        if inputs is None or answer is None or answer is Ellipsis:
            values = [answer]
        else:
            values = [answer(*map(_argument, arguments)) for arguments in inputs]
        report = {"values": [_numbers(value) for value in values]}
    except NotImplementedError:
        report = {"blank": True}
    except Exception as error:
        report = {"error": f"{type(error).__name__}: {error}"[:200]}
    publish: Any = publish_display_data
    publish({"text/x-homework-answer": json.dumps(report)})


def _argument(item: Any) -> Any:
    return np.array(item) if isinstance(item, list) else item


def _numbers(value: Any) -> dict[str, Any]:
    if np.size(value) > MOST_ENTRIES:
        raise ValueError("far too many numbers")
    entries = np.asarray(value, dtype=object)
    if entries.size and all(entry is None or entry is Ellipsis for entry in entries.flat):
        raise NotImplementedError
    if any(isinstance(entry, str | bytes | bool | np.bool_) for entry in entries.flat):
        raise TypeError("the answer is text, True or False, and not a number")
    numbers = [complex(entry) for entry in entries.flat]
    return {
        "shape": list(entries.shape),
        "real": [number.real for number in numbers],
        "imag": [number.imag for number in numbers],
    }
