import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.layout_engine import ConstrainedLayoutEngine

from lossmodels_edu.classroom.painters import QuickPainter, compact_png


def figure(y=1, top=2, title="At 1", ylabel="Loss", note=0.2, legend="a", width=2.5):
    made = Figure(figsize=(width, 2), layout="constrained")
    made.suptitle("Heading")
    axes = made.add_subplot(ylim=(0, top), title=title, ylabel=ylabel, xticks=[0, 1])
    axes.plot([0, y], label=legend)
    axes.text(note, 1, "note")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return made


def same_pixels(first, second):
    return np.array_equal(imread(io.BytesIO(first)), imread(io.BytesIO(second)))


@pytest.mark.parametrize(
    "change",
    [
        {"top": 50_000},
        {"title": "Two\nlines"},
        {"ylabel": ""},
        {"note": 1.8},
        {"legend": "longer"},
        {"width": 3},
    ],
)
def test_margins_follow_what_fills_them(change):
    paint = QuickPainter()
    paint(figure())
    assert same_pixels(paint(figure(**change)), compact_png(figure(**change)))


def test_a_new_curve_and_title_need_no_new_layout(monkeypatch):
    expected = compact_png(figure(y=2, title="At 2.5"))
    paint = QuickPainter()
    paint(figure())
    monkeypatch.setattr(ConstrainedLayoutEngine, "execute", lambda *_: pytest.fail("laid out"))
    assert same_pixels(paint(figure(y=2, title="At 2.5")), expected)
