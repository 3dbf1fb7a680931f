"""Three ways to turn a figure into a PNG: compactly, quickly, or not at all."""

import io
from collections.abc import Callable, Iterator
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

Painter = Callable[[Figure], bytes]


def compact_png(figure: Figure) -> bytes:
    """A PNG to be saved in a notebook."""
    png = io.BytesIO()
    figure.savefig(png, format="png", metadata={"Software": None})
    return png.getvalue()


def no_png(figure: Figure) -> bytes:
    """Only lay the figure out, which is enough to show its faults."""
    figure.draw_without_rendering()
    return b""


class QuickPainter:
    """The picture of `compact_png`, sooner, for a run of similar figures.

    One canvas serves them all, so each label is typeset only once. Each figure is drawn once,
    where `savefig` would draw it twice. And margins are kept until what fills them changes.
    """

    def __init__(self) -> None:
        self._canvas = FigureCanvasAgg(Figure())
        self._contents: list[object] = []
        self._places: list[Any] = []

    def __call__(self, figure: Figure) -> bytes:
        own_canvas, engine = figure.canvas, figure.get_layout_engine()
        self._canvas.figure = figure
        figure.set_canvas(self._canvas)
        png = io.BytesIO()
        try:
            # A colour bar or a subfigure gets more from the layout than a position.
            plain = not figure.subfigs and all(axes.get_subplotspec() for axes in figure.axes)
            contents = list(_margin_contents(figure)) if engine and plain else []
            if contents and contents == self._contents:
                self._reuse_layout(figure)
            self._canvas.print_png(png, pil_kwargs={"compress_level": 1})  # type: ignore[no-untyped-call]
        finally:
            figure.set_canvas(own_canvas)
            if engine:
                figure.set_layout_engine(engine)
        self._contents = contents
        self._places = [axes.get_position(original=True).frozen() for axes in figure.axes]
        self._places += [text.get_position() for text in figure.texts]
        return png.getvalue()

    def _reuse_layout(self, figure: Figure) -> None:
        figure.set_layout_engine("none")
        for artist, place in zip([*figure.axes, *figure.texts], self._places, strict=True):
            in_layout = artist.get_in_layout()
            artist.set(position=place, in_layout=in_layout)


def _margin_contents(figure: Figure) -> Iterator[object]:
    """Whatever can stand outside the axes, and so decides how wide the margins must be."""
    yield figure.bbox.bounds
    for artist in [*figure.texts, *figure.legends]:
        yield artist.get_window_extent().bounds
    secondary: list[Any] = [child for parent in figure.axes for child in parent.child_axes]
    for axes in [*figure.axes, *secondary]:
        yield axes.get_position().bounds, axes.get_xlim(), axes.get_ylim(), axes.axison
        for axis in (axes.xaxis, axes.yaxis):
            yield axis.get_label_text(), [label.get_text() for label in axis.get_majorticklabels()]
        # Only a title's height matters, and only lines and formulas change that.
        for title in (axes.get_title("left"), axes.get_title(), axes.get_title("right")):
            yield title if "$" in title else len(title.splitlines())
        yield [text.get_window_extent().bounds for text in axes.texts]
        legend = axes.get_legend()
        if legend and legend.get_bbox_to_anchor().bounds != axes.bbox.bounds:
            yield legend.get_window_extent().bounds
