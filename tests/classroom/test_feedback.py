import sys
from collections import Counter

import pytest

from lossmodels_edu.classroom import answers, check, feedback, hint


@pytest.fixture
def add_chapter(tmp_path, monkeypatch):
    """Put a chapter 98, with the given ids, where the answer modules are looked for."""

    def add(*ids):
        (tmp_path / "chapter_98.py").write_text(
            "from lossmodels_edu.classroom.exercise import Number\n"
            "EXERCISES = [Number(id, expected=lambda: 6 * 7, hints=['One.', 'Two.'])"
            f" for id in {ids}]"
        )
        (tmp_path / "chapter_99.py").write_text("raise ImportError('must not be imported')")

    monkeypatch.setattr(answers, "__path__", [str(tmp_path)])
    monkeypatch.setattr(feedback, "_hints_shown", Counter())
    yield add
    sys.modules.pop(f"{answers.__name__}.chapter_98", None)


def test_a_new_chapter_is_found_by_its_file_alone(add_chapter, capsys):
    add_chapter("98.1", "98.2b")
    assert [check("98.2b", answer) for answer in (42, 7, ...)] == [None] * 3
    assert capsys.readouterr().out.splitlines() == [
        "✓ Exercise 98.2b is right.",
        "✗ Exercise 98.2b is not right yet.",
        '  For a step towards the answer, run lm.hint("98.2b").',
        "… Exercise 98.2b is not answered yet.",
    ]


def test_each_call_reveals_one_more_hint(add_chapter, capsys):
    add_chapter("98.1")
    outputs = []
    for step in (2, None, None, None):
        hint("98.1", step=step)
        outputs.append(capsys.readouterr().out)
    one, two = "Hint 1 of 2: One.\n", "Hint 2 of 2: Two.\n"
    assert outputs == [two, one + "Run this again for the next hint.\n", one + two, one + two]


@pytest.mark.parametrize("step", [0, 3, 1.5, "1"])
def test_a_step_that_does_not_exist_is_refused(add_chapter, step):
    add_chapter("98.1")
    with pytest.raises(ValueError, match="from 1 to 2"):
        hint("98.1", step=step)


@pytest.mark.parametrize(
    ("id", "error", "words"),
    [
        ("98.2", ValueError, "chapter 98 has 98.1, 98.2b"),
        ("97.1", ValueError, "chapters with exercises are 98, 99"),
        ("", ValueError, "looks like"),
        (98.1, TypeError, 'in quotes, like "98.1"'),
        ([1, 2], TypeError, "comes first"),
    ],
)
def test_a_wrong_id_is_explained(add_chapter, id, error, words):
    add_chapter("98.1", "98.2b")
    with pytest.raises(error, match=words):
        check(id, 42)


@pytest.mark.parametrize(("other", "words"), [("98.1", "twice"), ("9.1", "does not belong")])
def test_a_chapter_may_not_repeat_or_borrow_an_id(add_chapter, other, words):
    add_chapter("98.1", other)
    with pytest.raises(ValueError, match=words):
        check("98.1", 42)


def test_a_hint_for_a_whole_exercise_points_to_its_parts(capsys):
    hint("5.2")
    assert 'lm.hint("5.2a")' in capsys.readouterr().out
