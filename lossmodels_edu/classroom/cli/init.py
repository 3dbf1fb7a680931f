"""`lossmodels-edu init`: write a personal copy of the course, or bring one up to date."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

from . import CommandError, command_line, manifest
from .contents import NOTEBOOK_FOLDERS, PACKAGE, contents, course_root
from .personal_copy import Report, update


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    parser.add_argument("--solutions", action="store_true", help="add the worked solutions")
    parser.epilog = "Safe to run again: a file that you have edited or saved is never overwritten."


def run(arguments: argparse.Namespace) -> int:
    folder = Path(os.path.realpath(os.path.expanduser(arguments.folder)))
    if folder.name in NOTEBOOK_FOLDERS and os.path.isfile(folder.parent / manifest.NAME):
        # A terminal from JupyterLab's launcher starts here, and `init .` means the whole copy.
        folder = folder.parent
    if folder.is_relative_to(PACKAGE) or os.path.isfile(folder / PACKAGE.name / "__main__.py"):
        raise CommandError(f"{folder} holds the course's own source. Name another folder.")
    if os.path.isfile(folder):
        raise CommandError(f"{folder} is a file. Name a folder.")
    files = contents(course_root())
    try:
        report = update(folder, files, arguments.solutions)
    except OSError as error:
        raise CommandError(
            f"Cannot write to {folder}: {error.strerror or error}.\n"
            "Check its permissions and the free disk space, or name another folder."
        ) from error
    print("\n".join(describe(report, folder)))
    return 1 if report.failed else 0


def describe(report: Report, folder: Path) -> Iterator[str]:
    yield (
        f"{folder}: {len(report.added)} added, {len(report.updated)} updated, "
        f"{len(report.current)} already up to date."
    )
    sections = {
        "Updated:": report.updated,
        "Put back, because they were missing:": report.restored,
        "Yours, left as they are. The course has nothing newer:": report.kept,
        "Yours, left as they are. The course's version is beside each:": [
            f"{name}  (see {beside})" for name, beside in report.offered.items()
        ],
        "No longer part of the course, and left for you to delete:": report.retired,
        "NOT WRITTEN. Put the cause right, then run this command again:": [
            f"{name}: {reason}" for name, reason in report.failed.items()
        ],
    }
    for heading, lines in sections.items():
        if lines:
            yield f"\n{heading}"
            yield from (f"  {line}" for line in lines)
    if report.offered and report.had_no_record:
        yield "\nThere was no readable record of an earlier init, so all that differs is kept."
    if report.offered:
        yield "\nRunning and saving a notebook makes it yours. To take the course's version"
        yield "instead, rename or delete yours and run this command again."
    if not report.failed:
        yield f"\nOpen the course:    {command_line('lab', folder)}"
        if not report.has_solutions:
            yield f"Add the solutions:  {command_line('init', folder, '--solutions')}"
