"""The lecturer's copy of one student's paper: a stored format with all that grading needs.

Grading reads nothing from `sets`, so a new version of the problems cannot change a mark.
docs/homework.md describes the fields. Any change of meaning needs a new VERSION.
"""

import json
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from .errors import HomeworkError

FORMAT = "lossmodels-edu homework key"
VERSION = 1


class Target(TypedDict):
    """Right numbers, flattened, and how far from each an answer may lie."""

    shape: list[int]
    real: list[float]
    imag: list[float]
    allowed: list[float]


class Answer(TypedDict):
    """A variable with one target, or a function with a target for each of its inputs."""

    name: str
    points: int
    targets: list[Target]
    inputs: NotRequired[list[list[Any]]]


class KeyProblem(TypedDict):
    """A problem. One with no answers is marked by hand."""

    number: int
    title: str
    points: int
    given: dict[str, float]
    solution: str
    answers: list[Answer]


class Key(TypedDict):
    format: str
    version: int
    chapter: int
    id: str
    name: str
    file: str
    problems: list[KeyProblem]
    probe: str
    notebook: dict[str, Any]


def keys_folder(folder: Path, chapter: int) -> Path:
    return folder / "lecturer" / f"set_{chapter:02d}"


def read_keys(folder: Path, chapter: int) -> list[Key]:
    """The keys of all the papers released so far, in order of id."""
    paths = keys_folder(folder, chapter).glob("homework_*.json")
    keys: dict[str, Key] = {}
    for path in paths:
        key = _read_key(path)
        if keys.setdefault(key["id"], key) is not key:
            raise HomeworkError(f"{path.parent} has two keys for {key['id']!r}. Move one away.")
    return [keys[student] for student in sorted(keys)]


def _read_key(path: Path) -> Key:
    try:
        key: Key = json.loads(path.read_text(encoding="utf-8"))
        if key["format"] == FORMAT and key["version"] != VERSION:
            raise HomeworkError(
                f"{path} is in version {key['version']} of the format, and this lossmodels-edu "
                f"reads version {VERSION}. Upgrade lossmodels-edu."
            )
        if key["format"] == FORMAT and _is_whole(key):
            return key
    except (ValueError, KeyError, TypeError):
        pass
    raise HomeworkError(f"{path} is damaged, or is not a homework key. Restore it from a backup.")


def _is_whole(key: Key) -> bool:
    answers = [answer for problem in key["problems"] for answer in problem["answers"]]
    targets = [target for answer in answers for target in answer["targets"]]
    return (
        Key.__required_keys__ <= set(key)
        and bool(key["notebook"]["cells"])
        and all(KeyProblem.__required_keys__ <= set(problem) for problem in key["problems"])
        and all(Answer.__required_keys__ <= set(answer) for answer in answers)
        and all(len(a["targets"]) == len(a.get("inputs", [None])) > 0 for a in answers)
        and all(len(t["real"]) == len(t["imag"]) == len(t["allowed"]) > 0 for t in targets)
    )
