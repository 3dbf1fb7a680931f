"""What the notebooks use to teach: a plot style, sliders, and exercises that check themselves."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lossmodels_edu.classroom.feedback import check, hint
    from lossmodels_edu.classroom.record import progress
    from lossmodels_edu.classroom.sliders import explore
    from lossmodels_edu.classroom.style import COLORS, use_style

__all__ = ["COLORS", "check", "explore", "hint", "progress", "use_style"]

# Loaded on first use: the command line lives in this package, and must start without NumPy.
_MODULE_OF = {
    "check": "feedback",
    "hint": "feedback",
    "progress": "record",
    "explore": "sliders",
    "COLORS": "style",
    "use_style": "style",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_MODULE_OF[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
