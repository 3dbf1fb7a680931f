import io

import matplotlib.pyplot as plt
import pytest

from lossmodels_edu.classroom import COLORS, use_style


def test_figures_are_opaque_white_and_take_the_colours_in_order():
    with plt.rc_context({"figure.facecolor": "none"}):
        use_style()
        figure, axes = plt.subplots()
        colours = [axes.plot([0, k])[0].get_color() for k in range(len(COLORS))]
        png = io.BytesIO()
        figure.savefig(png)
        plt.close(figure)
    png.seek(0)
    pixels = plt.imread(png)
    assert colours == list(COLORS.values())
    assert pixels.shape == (380, 750, 4)
    assert (pixels[0, 0] == 1).all()
    assert (pixels[..., 3] == 1).all()


def test_colours_are_read_only():
    with pytest.raises(TypeError):
        COLORS["blue"] = "red"
