"""Run a drawing function once, and collect its picture, its printed text and its warnings."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from lossmodels_edu.classroom.painters import Painter


@dataclass(frozen=True)
class Frame:
    """All that one call of a drawing function produced."""

    png: bytes
    printed: str
    warnings: tuple[str, ...]


def render(draw: Callable[..., object], values: Mapping[str, object], paint: Painter) -> Frame:
    """Call `draw(**values)`, and have `paint` turn its figure into a PNG."""
    printed = io.StringIO()
    with (
        _private_pyplot() as new_figures,
        redirect_stdout(printed),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", ResourceWarning)  # about whatever was garbage collected
        result = draw(**values)
        figures = new_figures() or ([result] if isinstance(result, Figure) else [])
        if len(figures) != 1:
            raise ValueError(
                f"the drawing function must make one figure, but made {len(figures)}; "
                "for several panels use plt.subplots(1, 2)"
            )
        png = paint(figures[0])
    messages = dict.fromkeys(f"{item.category.__name__}: {item.message}" for item in caught)
    return Frame(png, printed.getvalue(), tuple(messages))


@contextmanager
def _private_pyplot() -> Iterator[Callable[[], list[Figure]]]:
    """Keep figures made inside the block off the screen, and close them at its end."""
    earlier = set(plt.get_fignums())
    current = plt.gcf() if earlier else None
    if current is not None:
        plt.figure()  # or a bare plt.plot() would draw on somebody else's figure

    def new_figures() -> list[Figure]:
        figures = (plt.figure(number) for number in plt.get_fignums() if number not in earlier)
        return [figure for figure in figures if figure.axes]

    # In a notebook, plt.show() would display the figure and close it before we could save it.
    show = plt.show
    plt.show = lambda *args, **kwargs: None
    try:
        yield new_figures
    finally:
        plt.show = show
        for number in set(plt.get_fignums()) - earlier:
            plt.close(number)
        if current is not None and plt.fignum_exists(current.number):
            plt.figure(current)
