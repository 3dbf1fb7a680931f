import numpy as np
import pytest

from lossmodels_edu.classroom.controls import NO_DEFAULT, make_control


@pytest.mark.parametrize(
    ("spec", "default", "kind", "values", "start"),
    [
        ((1, 5), NO_DEFAULT, "slider", [1, 2, 3, 4, 5], 3),
        ((0.1, 0.4, 0.1), 0.3, "slider", [0.1, 0.2, 0.3, 0.4], 0.3),
        ((-0.2, 0.1, 0.1), 0.0, "slider", [-0.2, -0.1, 0.0, 0.1], 0.0),
        ((0, 10, 4), 5, "slider", [0, 4, 5, 8, 10], 5),
        ((0, 2, 1), 0.5, "slider", [0.0, 0.5, 1.0, 2.0], 0.5),
        ([100, 10, 1], 50, "slider", [100, 50, 10, 1], 50),
        ([1, 10, np.inf], np.inf, "slider", [1, 10, np.inf], np.inf),
        (2 ** np.arange(3), NO_DEFAULT, "slider", [1, 2, 4], 2),
        (("down", "up"), "up", "choice", ["down", "up"], "up"),
        ([None, 5], None, "choice", [None, 5], None),
        ({"light": 1, "heavy": 2}, 2, "choice", [1, 2], 2),
        ({"light": 1, "heavy": 2}, "heavy", "choice", [1, 2], 2),
        (True, NO_DEFAULT, "switch", [False, True], True),
        (True, False, "switch", [False, True], False),
    ],
)
def test_values_and_start(spec, default, kind, values, start):
    control = make_control("x", spec, default)
    assert (control.kind, control.values, control.values[control.start]) == (kind, values, start)
    assert list(map(type, control.values)) == list(map(type, values))


def test_any_range_keeps_its_ends_and_its_default_and_has_distinct_labels():
    rng = np.random.default_rng(1)
    for _ in range(200):
        low, default, high = np.sort(rng.normal(size=3) * 10.0 ** rng.integers(-9, 13)).tolist()
        control = make_control("x", (low, high), default)
        assert (control.values[0], control.values[-1]) == (low, high)
        assert control.values[control.start] == default
        assert (np.diff(control.values) > 0).all()
        assert 40 <= len(set(control.labels)) == len(control.values) <= 103


def test_labels_are_short_but_typed_numbers_stay_whole():
    control = make_control("x", [1e-9, 10**-0.5, 0.99995, 12.5, 2**18, 1e7])
    assert control.labels == ["1e-09", "0.3162", "0.99995", "12.5", "262,144", "10,000,000"]


@pytest.mark.parametrize(
    ("spec", "default", "message"),
    [
        ((5, 1), NO_DEFAULT, "low < high"),
        ((0, np.nan), NO_DEFAULT, "finite"),
        ((1, 2, 4, 8), NO_DEFAULT, "square brackets"),
        ((1, 10, 100), NO_DEFAULT, "step must be"),
        ((0, 1, 0), NO_DEFAULT, "step must be"),
        ((0, 1, 1e-12), NO_DEFAULT, "step must be"),
        ([], NO_DEFAULT, "no options"),
        ((0, 1), 2, "not among"),
        (["a", "b"], "c", "not among"),
        (3.0, NO_DEFAULT, "not a control"),
        ("abc", NO_DEFAULT, "not a control"),
    ],
)
def test_a_bad_control_is_named(spec, default, message):
    with pytest.raises((ValueError, TypeError), match=f"theta.*{message}"):
        make_control("theta", spec, default)
