"""Figures that redraw as a slider moves."""

import html
import inspect
import os
import sys
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets  # type: ignore[import-untyped]
from IPython.display import Image, display

from lossmodels_edu.classroom.controls import NO_DEFAULT, Control, make_control
from lossmodels_edu.classroom.frames import Frame, render
from lossmodels_edu.classroom.painters import Painter, QuickPainter, compact_png, no_png
from lossmodels_edu.classroom.style import COLORS

MODE_VARIABLE = "LOSSMODELS_EDU_SLIDERS"


def explore(draw: Callable[..., object], /, **controls: object) -> None:
    """Show the figure that `draw` makes, with a control for each named argument.

    A control is `(low, high)`, `(low, high, step)`, a list of options, a dict from labels to
    values, or a bool. It starts at `draw`'s default for that argument, or else in the middle.
    Whatever `draw` prints appears under the picture.

    >>> import matplotlib.pyplot as plt
    >>> import numpy as np
    >>> def draw(theta=2.0):
    ...     x = np.linspace(0, 10, 200)
    ...     plt.plot(x, np.exp(-x / theta))
    >>> explore(draw, theta=(0.5, 5.0))  # doctest: +ELLIPSIS
    VBox(...)
    """
    mode = os.environ.get(MODE_VARIABLE, "")
    if mode not in ("", "static", "test"):
        raise ValueError(f"{MODE_VARIABLE} must be 'static', 'test' or unset, not {mode!r}")
    panel = _read_controls(draw, controls)
    start = {name: control.values[control.start] for name, control in panel.items()}

    if mode == "test":
        for name, control in panel.items():
            for index in control.positions_to_test():
                _render_strictly(draw, {**start, name: control.values[index]}, no_png)
        _show_still(_render_strictly(draw, start, compact_png))
    elif mode == "static":
        _show_still(render(draw, start, compact_png))
    else:
        display(_live_view(draw, panel, start))  # type: ignore[no-untyped-call]


def _read_controls(draw: Callable[..., object], specs: Mapping[str, object]) -> dict[str, Control]:
    if not callable(draw):
        raise TypeError("explore needs the function itself: explore(draw, ...), not draw(...)")
    signature = inspect.signature(draw)
    try:
        signature.bind_partial(**specs)
        signature.bind(**specs)
    except TypeError as error:
        raise TypeError(f"the controls do not fit draw{signature}: {error}") from None
    defaults = {name: parameter.default for name, parameter in signature.parameters.items()}
    return {
        name: make_control(name, spec, defaults.get(name, NO_DEFAULT))
        for name, spec in specs.items()
    }


def _render_strictly(
    draw: Callable[..., object], values: Mapping[str, object], paint: Painter
) -> Frame:
    position = ", ".join(f"{name}={value!r}" for name, value in values.items())
    try:
        frame = render(draw, values, paint)
    except Exception as error:
        raise RuntimeError(
            f"drawing failed at {position}: {type(error).__name__}: {error}"
        ) from error
    if frame.warnings:
        raise RuntimeError(f"drawing warned at {position}: {'; '.join(frame.warnings)}")
    return frame


def _show_still(frame: Frame) -> None:
    """Ordinary cell output, which unlike a widget survives saving and reopening."""
    display(Image(frame.png, format="png"))  # type: ignore[no-untyped-call]
    print(frame.printed, end="")
    for message in frame.warnings:
        print(message, file=sys.stderr)


def _live_view(
    draw: Callable[..., object], panel: Mapping[str, Control], start: Mapping[str, object]
) -> Any:
    paint = QuickPainter()
    first = render(draw, start, paint)
    label_width = max(map(len, panel), default=0) + 2
    inputs = {name: _input_widget(name, control, label_width) for name, control in panel.items()}
    picture = widgets.Image(format="png", layout={"max_width": "100%", "object_fit": "contain"})
    failure, text = (widgets.HTML(layout={"max_width": "100%"}) for _ in range(2))

    def show(frame: Frame) -> None:
        picture.value = frame.png
        picture.layout.visibility = "visible"
        failure.value = ""
        text.value = _as_html(frame.printed) + _as_html("\n".join(frame.warnings), alert=True)

    # The browser holds back a control's next value until the kernel is idle, and then sends only
    # the latest. Drawing right here, not in the background, is what stops frames from queueing.
    def redraw(change: object) -> None:
        values = {name: panel[name].values[int(widget.value)] for name, widget in inputs.items()}
        try:
            show(render(draw, values, paint))
        except Exception as error:
            picture.layout.visibility = "hidden"  # it belongs to other values
            message = f"No picture for these values. {type(error).__name__}: {error}"
            failure.value, text.value = _as_html(message, alert=True), ""

    show(first)
    for widget in inputs.values():
        widget.observe(redraw, names="value")
    rows = [*inputs.values(), failure, picture, text]
    return widgets.VBox(rows, layout={"align_items": "flex-start"})


def _input_widget(name: str, control: Control, label_width: int) -> Any:
    """A widget whose value is an index into `control.values`."""
    shared = {
        "description": name.replace("_", " "),
        "style": {"description_width": f"{label_width}ch"},
        "layout": {"width": f"calc({label_width}ch + 480px)", "max_width": "98%"},
    }
    if control.kind == "switch":
        return widgets.Checkbox(value=bool(control.start), **shared)
    options = [(label, index) for index, label in enumerate(control.labels)]
    if control.kind == "slider":
        slider = widgets.SelectionSlider(options=options, value=control.start, **shared)
        slider.style.handle_color = COLORS["sky"]  # the default is white, on a white page
        return slider
    if sum(len(label) + 4 for label in control.labels) > 64:  # too wide for one row of buttons
        return widgets.Dropdown(options=options, value=control.start, **shared)
    buttons = widgets.ToggleButtons(options=options, value=control.start, **shared)
    buttons.style.button_width = "auto"
    buttons.layout.display = "flex"  # the label goes beside the buttons, as for a slider
    buttons.add_class("widget-inline-hbox")
    return buttons


def _as_html(text: str, *, alert: bool = False) -> str:
    if not text.strip():
        return ""
    style = "margin: 4px 0; line-height: 1.4; white-space: pre-wrap;"
    if alert:
        style += "padding: 4px 8px; background: var(--jp-rendermime-error-background, #fdd);"
    return f'<pre style="{style}">{html.escape(text.rstrip())}</pre>'
