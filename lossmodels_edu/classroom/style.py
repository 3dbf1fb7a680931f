"""The look of every figure in the course."""

from collections.abc import Mapping
from types import MappingProxyType

import matplotlib.style
from cycler import cycler

#: Okabe and Ito's palette, which colour-blind readers can tell apart, and a neutral grey.
COLORS: Mapping[str, str] = MappingProxyType(
    {
        "blue": "#0072B2",
        "orange": "#E69F00",
        "green": "#009E73",
        "red": "#D55E00",
        "purple": "#CC79A7",
        "sky": "#56B4E9",
        "yellow": "#F0E442",
        "grey": "#7F7F7F",
        "black": "#000000",
    }
)

_INK = "#222222"
_FRAME = "#666666"

_STYLE = {
    "figure.figsize": (7.5, 3.8),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.07,
    # Opaque white keeps dark text readable under a dark notebook theme.
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "savefig.transparent": False,
    "font.family": "DejaVu Sans",
    "font.size": 10,
    "mathtext.fontset": "dejavusans",
    "text.color": _INK,
    "figure.titlesize": 11,
    "figure.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.titlepad": 9,
    "axes.labelcolor": _INK,
    "axes.edgecolor": _FRAME,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=list(COLORS.values())),
    "axes.formatter.useoffset": False,
    "grid.color": "#E8E8E8",
    "xtick.color": _FRAME,
    "ytick.color": _FRAME,
    "xtick.labelcolor": _INK,
    "ytick.labelcolor": _INK,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 2,
    "lines.markersize": 5,
    "patch.facecolor": COLORS["blue"],
    "legend.fontsize": 9,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Give every later matplotlib figure the course's style.

    >>> use_style()
    >>> matplotlib.rcParams["axes.titlelocation"]
    'left'
    """
    matplotlib.style.use(_STYLE)
