"""What must hold for every exercise of every chapter. Select a chapter with `-k chapter_04`."""

import numpy as np
import pytest

from lossmodels_edu.classroom import check, hint
from lossmodels_edu.classroom.answers import chapter_exercises, chapters
from lossmodels_edu.classroom.exercise import Choice, Function, Number, Status


def all_exercises():
    for chapter in chapters():
        try:
            exercises = chapter_exercises(chapter)
        except Exception as error:  # fail that chapter's test, not the collection of all
            yield pytest.param(error, id=f"chapter_{chapter:02d}")
        else:
            for id, exercise in exercises.items():
                yield pytest.param(exercise, id=f"chapter_{chapter:02d}-{id}")


@pytest.fixture(params=list(all_exercises()))
def exercise(request):
    if isinstance(request.param, Exception):
        raise request.param
    return request.param


def right_answer(exercise):
    if isinstance(exercise, Number):
        return exercise.expected()
    return exercise.reference if isinstance(exercise, Function) else exercise.correct


def declared_mistakes(exercise):
    if isinstance(exercise, Choice):
        return [item for item in exercise.explanations.items() if item[0] != exercise.correct]
    if isinstance(exercise, Number):
        return [(wrong(), message) for wrong, message in exercise.mistakes]
    return exercise.mistakes


def perturbed(value, factor):
    """The value scaled, with zeros and infinities (which scaling cannot move) replaced."""
    if isinstance(value, tuple):
        return tuple(perturbed(part, factor) for part in value)
    value = np.asarray(value, dtype=complex)
    moved = np.where(np.isfinite(value), value, 0) * factor
    return moved if np.abs(moved).max(initial=0) > 1e-12 else moved + factor / 10


def perturbed_answers(exercise):
    if isinstance(exercise, Choice):
        return ["z", exercise.correct * 2]
    change = max(0.02, 3 * exercise.rtol)
    factors = [1 + change, 1 - change]
    if isinstance(exercise, Number):
        return [perturbed(exercise.expected(), factor) for factor in factors]
    return [lambda *args, f=f: perturbed(exercise.reference(*args), f) for f in factors]


def test_the_expected_answer_is_accepted(exercise, capsys):
    check(exercise.id, right_answer(exercise))
    assert capsys.readouterr().out.startswith("✓")


def test_each_declared_mistake_gets_its_own_message(exercise):
    for answer, message in declared_mistakes(exercise):
        verdict = exercise.judge(answer)
        assert verdict.status is Status.WRONG, f"accepted as right: {message}"
        assert message.strip()
        assert verdict.message.endswith(message)


def test_a_perturbed_answer_is_rejected(exercise):
    for answer in perturbed_answers(exercise):
        assert exercise.judge(answer).status is Status.WRONG


def test_a_placeholder_is_unanswered_and_hints_are_ready(exercise, capsys):
    check(exercise.id, ...)
    assert capsys.readouterr().out.startswith("…")
    assert exercise.hints
    for step, text in enumerate(exercise.hints, start=1):
        hint(exercise.id, step=step)
        assert text.strip()
        assert " ".join(text.split()) in " ".join(capsys.readouterr().out.split())
