import warnings

import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

from lossmodels_edu.classroom import explore, sliders


@pytest.fixture
def shown(monkeypatch):
    """What explore displays. Afterwards, no figure may be left open."""
    items = []
    monkeypatch.delenv(sliders.MODE_VARIABLE, raising=False)
    monkeypatch.setattr(sliders, "display", items.append)
    before = plt.get_fignums(), plt.show
    yield items
    assert (plt.get_fignums(), plt.show) == before


def sketch(n, figure=None):
    axes = (figure or plt.figure(figsize=(1, 1))).add_subplot(xlim=(0, 9))
    axes.set_axis_off()
    axes.axvline(n)


def fragile(n=2):
    sketch(n)
    print(f"<b>{n}</b>")
    if n == 1:
        warnings.warn("<too few>", stacklevel=1)
    if n == 4:
        raise ValueError("<too many>")


def test_moving_a_slider_changes_the_picture_and_text(shown, capsys):
    assert explore(fragile, n=(1, 4)) is None
    slider, _, picture, text = shown[0].children
    first = bytes(picture.value)
    assert first.startswith(b"\x89PNG")
    slider.label = "3"
    assert bytes(picture.value) != first
    assert "&lt;b&gt;3&lt;/b&gt;" in text.value
    slider.label = "2"
    assert bytes(picture.value) == first
    assert capsys.readouterr().out == ""


def test_trouble_at_another_position_is_shown_and_then_cleared(shown):
    explore(fragile, n=(1, 4))
    slider, failure, picture, text = shown[0].children
    slider.label = "4"
    assert "ValueError: &lt;too many&gt;" in failure.value
    assert (picture.layout.visibility, text.value) == ("hidden", "")
    for _ in range(2):  # a warning shows every time, not only the first
        slider.label = "1"
        assert "UserWarning: &lt;too few&gt;" in text.value
        assert (picture.layout.visibility, failure.value) == ("visible", "")
        slider.label = "2"
        assert "Warning" not in text.value


def test_every_kind_of_control_passes_its_value(shown):
    calls = []

    def draw(flag, tail, wordy):
        calls.append((flag, tail, wordy))
        sketch(1)

    explore(draw, flag=False, tail={"light": [1], "heavy": [2]}, wordy=["a" * 40, "b" * 40])
    flag, tail, wordy = shown[0].children[:3]
    flag.value, tail.label, wordy.index = True, "heavy", 1
    assert (calls[0], calls[-1]) == ((False, [1], "a" * 40), (True, [2], "b" * 40))
    assert [type(w).__name__ for w in (tail, wordy)] == ["ToggleButtons", "Dropdown"]


def test_an_error_at_the_start_is_raised_in_the_cell(shown):
    with pytest.raises(ValueError, match="too many"):
        explore(lambda n: fragile(n), n=[4])
    assert shown == []


def test_showing_or_returning_the_figure_makes_no_difference(shown, monkeypatch):
    def shows(n):
        sketch(n)
        plt.show()

    def returns(n):
        sketch(n)
        return plt.gcf()

    def avoids_pyplot(n):
        figure = Figure(figsize=(1, 1))
        sketch(n, figure)
        return figure

    with monkeypatch.context() as patch:
        patch.setenv(sliders.MODE_VARIABLE, "static")
        patch.setattr(plt, "show", lambda: plt.close("all"))  # as it does in a notebook
        for draw in (sketch, shows, returns, avoids_pyplot):
            explore(draw, n=(1, 3))
    assert len(shown) == 4
    assert len({image.data for image in shown}) == 1


def test_a_figure_that_is_already_open_is_left_alone(shown):
    figure, axes = plt.subplots()
    explore(lambda n: plt.plot([0, n]), n=(1, 3))
    assert plt.gcf() is figure
    assert not axes.lines
    plt.close(figure)


@pytest.mark.parametrize("mode", ["static", "test"])
def test_still_modes_emit_only_the_start(shown, monkeypatch, capsys, mode):
    monkeypatch.setenv(sliders.MODE_VARIABLE, mode)
    explore(fragile, n=(2, 3))
    assert [image.data[:4] for image in shown] == [b"\x89PNG"]
    assert capsys.readouterr() == ("<b>2</b>\n", "")


def test_static_mode_does_not_hide_a_warning(shown, monkeypatch, capsys):
    monkeypatch.setenv(sliders.MODE_VARIABLE, "static")
    explore(lambda n: fragile(n), n=[1])
    assert capsys.readouterr().err == "UserWarning: <too few>\n"


def test_test_mode_visits_each_end_and_option(shown, monkeypatch):
    monkeypatch.setenv(sliders.MODE_VARIABLE, "test")
    calls = []

    def draw(n=3, word="a", flag=True):
        calls.append(f"{n}{word}{flag:d}")
        sketch(n)

    explore(draw, n=(1, 9), word=["a", "b", "c"], flag=True)
    assert calls == ["1a1", "9a1", "3b1", "3c1", "3a0", "3a1"]


def bad_label(n=2):
    plt.title(r"$\nonsense$" if n == 3 else "fine")


@pytest.mark.parametrize(
    ("draw", "span", "message"),
    [
        (fragile, (1, 3), "warned at n=1: UserWarning"),
        (fragile, (2, 4), "failed at n=4: ValueError"),
        (bad_label, (2, 3), "failed at n=3"),  # found only when the figure is laid out
    ],
)
def test_test_mode_names_the_position_that_fails(shown, monkeypatch, draw, span, message):
    monkeypatch.setenv(sliders.MODE_VARIABLE, "test")
    with pytest.raises(RuntimeError, match=message):
        explore(draw, n=span)


@pytest.mark.parametrize(
    ("draw", "controls", "message"),
    [
        (None, {"n": (1, 3)}, "the function itself"),
        (sketch, {"m": (1, 3)}, "unexpected keyword argument 'm'"),
        (sketch, {}, "missing a required argument: 'n'"),
        (lambda n: None, {"n": (1, 3)}, "made 0"),
        (lambda n: [sketch(n), sketch(n)], {"n": (1, 3)}, "made 2"),
    ],
)
def test_misuse_is_explained(shown, draw, controls, message):
    with pytest.raises((TypeError, ValueError), match=message):
        explore(draw, **controls)


def test_an_unknown_mode_is_refused(shown, monkeypatch):
    monkeypatch.setenv(sliders.MODE_VARIABLE, "tset")
    with pytest.raises(ValueError, match="'static', 'test' or unset"):
        explore(sketch, n=(1, 3))
