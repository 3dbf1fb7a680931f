"""Insurance loss models for teaching, from one claim to a catastrophe bond.

Each part is loaded when one of its names is first used. So the numerical parts need only NumPy
and SciPy, and `lossmodels-edu doctor` runs even without those.
"""

import importlib

TYPE_CHECKING = False  # importing it from typing would take longer than all the rest
if TYPE_CHECKING:
    from typing import Any

    from .aggregate import *  # noqa: F403
    from .catbond import *  # noqa: F403
    from .classroom import *  # noqa: F403
    from .data import *  # noqa: F403
    from .distributions import *  # noqa: F403
    from .processes import *  # noqa: F403

__version__ = "0.1.0"

_NUMERICAL = ("distributions", "aggregate", "processes", "catbond")  # names: each one's __all__
_LAZY = {
    "classroom": ("COLORS", "check", "explore", "hint", "progress", "use_style"),
    "data": (
        "DroppedRowsWarning",
        "load_bill_rates",
        "load_catastrophes",
        "load_danish_fire",
        "read_losses",
        "read_rates",
    ),
}


def _load(part: str) -> "Any":
    return importlib.import_module(f".{part}", __name__)


def __getattr__(name: str) -> "Any":
    if name in _NUMERICAL or name in _LAZY:
        return _load(name)
    if name == "__all__":
        return [public for part in _NUMERICAL for public in _load(part).__all__]
    for part, names in _LAZY.items():
        if name in names:
            return getattr(_load(part), name)
    if not name.startswith("_"):
        for module in map(_load, _NUMERICAL):
            if name in module.__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> "list[str]":  # quoted, so that an old Python gets as far as the version check
    lazy = (name for names in _LAZY.values() for name in names)
    return sorted({*__getattr__("__all__"), *globals(), *_LAZY, *lazy})
