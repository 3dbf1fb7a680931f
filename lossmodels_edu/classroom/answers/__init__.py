"""What each exercise expects: one module a chapter, each with a list named EXERCISES.

These modules give the answers away. Try `lm.hint` before you read them.
"""

import importlib
import pkgutil
import re

from lossmodels_edu.classroom.exercise import Exercise


def chapters() -> list[int]:
    """The numbers of the chapters that have exercises."""
    names = (module.name for module in pkgutil.iter_modules(__path__))
    return sorted(int(name[-2:]) for name in names if re.fullmatch(r"chapter_[0-9]{2}", name))


def chapter_exercises(chapter: int) -> dict[str, Exercise]:
    """A chapter's exercises by id, in the order in which they are declared."""
    module = importlib.import_module(f"{__name__}.chapter_{chapter:02d}")
    exercises: dict[str, Exercise] = {}
    for exercise in module.EXERCISES:
        if exercise.id in exercises:
            raise ValueError(f"{module.__name__} declares exercise {exercise.id} twice")
        if not exercise.id.startswith(f"{chapter}."):
            raise ValueError(f"exercise {exercise.id} does not belong in {module.__name__}")
        exercises[exercise.id] = exercise
    return exercises


def parts_of(id: object) -> list[str]:
    """The ids of the lettered parts of an exercise such as "5.2", if it has only those."""
    match = re.fullmatch(r"([0-9]+)\.[0-9]+", id) if isinstance(id, str) else None
    if not match or int(match[1]) not in chapters():
        return []
    ids = chapter_exercises(int(match[1]))
    return [] if id in ids else [part for part in ids if part[:-1] == id and part[-1].isalpha()]


def find_exercise(id: object) -> Exercise:
    """The exercise with this id. Only its own chapter's module is imported.

    >>> find_exercise("4.1")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ValueError: there is no exercise "4.1" to check: ... as in "4.1a".
    """
    if not isinstance(id, str):
        example = id if isinstance(id, float) else "4.2"
        raise TypeError(f'the exercise id comes first and goes in quotes, like "{example}"')
    available = {str(chapter): chapter for chapter in chapters()}
    chapter = available.get(id.partition(".")[0])
    if chapter is None:
        raise ValueError(
            f'there is no exercise "{id}": an id looks like "4.2" or "4.2b", '
            f"and the chapters with exercises are {', '.join(available)}"
        )
    exercises = chapter_exercises(chapter)
    if id not in exercises:
        advice = "A written exercise has no check or hints; its model answer is in the solutions."
        if parts := parts_of(id):
            advice = f'Add the letter of the part, as in "{parts[0]}".'
        raise ValueError(
            f'there is no exercise "{id}" to check: chapter {chapter} has {", ".join(exercises)}. '
            + advice
        )
    return exercises[id]
