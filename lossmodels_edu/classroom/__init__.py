"""What the notebooks use to teach: a plot style, sliders, and exercises that check themselves."""

from lossmodels_edu.classroom.feedback import check, hint
from lossmodels_edu.classroom.sliders import explore
from lossmodels_edu.classroom.style import COLORS, use_style

__all__ = ["COLORS", "check", "explore", "hint", "use_style"]
