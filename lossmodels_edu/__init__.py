"""Insurance loss models for teaching, from one claim to a catastrophe bond.

The numerical parts need only NumPy and SciPy. pandas, matplotlib and ipywidgets are loaded
when a name from `data` or `classroom` is first used.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .aggregate import *  # noqa: F403
from .catbond import *  # noqa: F403
from .distributions import *  # noqa: F403
from .processes import *  # noqa: F403

if TYPE_CHECKING:
    from .classroom import *  # noqa: F403
    from .data import *  # noqa: F403

__version__ = "0.1.0"

_LAZY = {
    "classroom": ("COLORS", "check", "explore", "hint", "use_style"),
    "data": (
        "DroppedRowsWarning",
        "load_bill_rates",
        "load_catastrophes",
        "load_danish_fire",
        "read_losses",
        "read_rates",
    ),
}


def __getattr__(name: str) -> Any:
    for package, names in _LAZY.items():
        if name == package or name in names:
            module = importlib.import_module(f".{package}", __name__)
            return module if name == package else getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY, *(name for names in _LAZY.values() for name in names)})
