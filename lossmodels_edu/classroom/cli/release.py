"""`lossmodels-edu release`: write a homework set, with its own numbers for each student."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from ..homework.errors import HomeworkError
from . import CommandError


def add_set_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("chapter", metavar="SET", type=int, help="the chapter's number, 0 to 12")
    parser.add_argument(
        "--folder",
        type=Path,
        default=Path("homework"),
        help="where the keys, handouts and marks are kept (default: homework)",
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_set_arguments(parser)
    parser.add_argument(
        "--students",
        metavar="CSV",
        type=Path,
        help="a class list with the headings id,name (default: one plain copy for everyone)",
    )


def require_grading_extra() -> None:
    missing = [name for name in ("nbgrader", "psutil", "openpyxl") if find_spec(name) is None]
    if missing:
        raise CommandError(
            f"Homework needs the grading extra, and {missing[0]} is not installed. In the course's "
            'folder, run: python -m pip install ".[grading]"\nFor a wheel, put its file name in '
            "place of the dot."
        )


def run(arguments: argparse.Namespace) -> int:
    require_grading_extra()
    from ..homework.releasing import release
    from ..homework.roster import EVERYONE, read_class_list

    folder = arguments.folder.expanduser()
    try:
        class_list = arguments.students
        students = read_class_list(class_list.expanduser()) if class_list else [EVERYONE]
        result = release(folder, arguments.chapter, students)
    except (HomeworkError, OSError) as error:
        raise CommandError(str(error)) from None
    print(f"Handouts in {result.handouts}: {result.written} new, {len(students)} in all.")
    for note in result.notes:
        print(note)
    print(f"Keep {folder / 'lecturer'} private, and back it up: it holds the seed and the answers.")
    return 0
