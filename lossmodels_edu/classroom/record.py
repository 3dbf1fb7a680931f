"""Which exercises are solved: in this kernel, or in notebooks as they were saved."""

import json
import os
import re
import textwrap
from numbers import Integral
from pathlib import Path

from lossmodels_edu.classroom.answers import chapter_exercises, chapters
from lossmodels_edu.classroom.exercise import ID_PATTERN, Status

#: The latest outcome of each exercise checked in this kernel. `check` fills it in.
checked: dict[str, Status] = {}

_HEADLINE = re.compile(rf"^([✓✗…]) Exercise ({ID_PATTERN.pattern}) is ", re.MULTILINE)
_LABELS = {Status.RIGHT: "Solved", Status.WRONG: "Not right yet", Status.UNANSWERED: "Still to do"}


def progress(where: int | str | os.PathLike[str] | None = None) -> None:
    """Show which exercises are solved, going by the latest check of each.

    Without an argument it covers the checks run in this notebook since its kernel started, and
    a number picks one chapter. The path of a notebook, or of a folder of them, goes by the
    outputs saved there: in an exercise notebook, `progress(".")` covers the whole course.

    >>> progress(0)  # doctest: +ELLIPSIS
    Chapter 0: ... solved
    ...
    """
    if isinstance(where, str | os.PathLike):
        outcomes, shown = _saved(Path(where).expanduser())
    elif where is None:
        outcomes, shown = checked, {int(id.partition(".")[0]) for id in checked}
    elif isinstance(where, Integral) and where in chapters():
        outcomes, shown = checked, {int(where)}
    else:
        raise ValueError(
            f"where must be a chapter number from 0 to {max(chapters())}, or the path of a "
            f"notebook or a folder; got {where!r}"
        )
    if not shown:
        print("No exercise has been checked yet. Run the cells that hold lm.check first.")
    for chapter in sorted(shown.intersection(chapters())):
        _show(chapter, outcomes)


def _show(chapter: int, outcomes: dict[str, Status]) -> None:
    exercises = chapter_exercises(chapter)
    groups = {
        status: [id for id in exercises if outcomes.get(id, Status.UNANSWERED) is status]
        for status in _LABELS
    }
    print(f"Chapter {chapter}: {len(groups[Status.RIGHT])} of {len(exercises)} solved")
    for status, ids in groups.items():
        if ids:
            line = f"  {_LABELS[status]}: {', '.join(ids)}"
            print(textwrap.fill(line, width=88, subsequent_indent="    "))


def _saved(path: Path) -> tuple[dict[str, Status], set[int]]:
    """The outcomes saved in these notebooks, and the chapters whose checks they hold."""
    if not path.exists():
        raise FileNotFoundError(f"there is no notebook or folder at {path.resolve()}")
    if (path / "exercises").is_dir():
        path = path / "exercises"
    outcomes: dict[str, Status] = {}
    found: set[int] = set()
    for file in sorted(path.glob("*.ipynb")) if path.is_dir() else [path]:
        try:
            cells = json.loads(file.read_text(encoding="utf-8-sig"))["cells"]
            code = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code")
            outputs = [output for cell in cells for output in cell.get("outputs", [])]
            printed = "\n".join("".join(output.get("text", "")) for output in outputs)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            if not path.is_dir():
                raise ValueError(f"{file} is not a Jupyter notebook") from error
            print(f"{file.name} is not a readable notebook, and is left out.")
            continue
        found.update(int(chapter) for chapter in re.findall(r"""check\(\s*["'](\d+)\.""", code))
        latest = {match[2]: Status(match[1]) for match in _HEADLINE.finditer(printed)}
        # A second copy of a set, such as a fresh one beside an answered one, undoes nothing.
        outcomes |= {id: s for id, s in latest.items() if outcomes.get(id) is not Status.RIGHT}
    return outcomes, found
