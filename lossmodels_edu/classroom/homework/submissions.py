"""Find the files handed in, read them without trusting them, and decide whose they are."""

import hashlib
import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any, NamedTuple

from .keys import Key
from .roster import file_stem

LARGEST_FILE = 50 * 2**20
CLUTTER = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


class Cell(NamedTuple):
    """All that is believed of a cell. Outputs, points and tags are never read."""

    kind: str
    source: str
    name: str  # such as "check-2", or "" in a cell of the student's own


@dataclass
class Submission:
    """A file, by its path within the folder of submissions."""

    path: PurePath
    cells: list[Cell] = field(default_factory=list)
    chapter: int | None = None
    issued_to: str | None = None
    digest: str = ""
    fault: str = ""


def read_submissions(folder: Path) -> list[Submission]:
    """Every file in the folder and below it, except hidden ones such as Jupyter's checkpoints."""
    found = []
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not _is_clutter(name)]
        links = [name for name in folders if Path(parent, name).is_symlink()]
        found += [Path(parent, name) for name in files + links if not _is_clutter(name)]
    return [_read(path, path.relative_to(folder)) for path in sorted(found)]


def read_cells(notebook: Any) -> list[Cell]:
    cells = []
    for cell in notebook["cells"]:
        source = "".join(cell["source"]).encode(errors="replace").decode()
        # Some editors drop a cell's metadata, and others change its id.
        name = _lookup(cell, "metadata", "nbgrader", "grade_id") or cell.get("id")
        is_ours = re.fullmatch(r"(question|answer|check)-\d+|imports|student", str(name))
        cells.append(Cell(str(cell["cell_type"]), source, str(name) if is_ours else ""))
    return cells


def named_owner(path: PurePath, keys: Sequence[Key]) -> Key | None:
    """The student whose id comes first in the path.

    A learning platform puts the sender's id before the name that the sender chose, or on a folder.
    """
    for part in path.parts:
        # Neither the set's number nor the "(1)" of a second download is an id.
        text = re.sub(r"homework_\d\d|\(\d\)|\.ipynb$", "/", part.casefold())
        matches = [
            (match.start(), -len(spelling), index)
            for index, key in enumerate(keys)
            for spelling in (file_stem(key["id"]).casefold(), key["id"].casefold())
            if (match := re.search(rf"(?<![^\W_]){re.escape(spelling)}(?![^\W_])", text))
        ]
        if matches:
            return keys[min(matches)[2]]
    return None


def _is_clutter(name: str) -> bool:
    return name.startswith(".") or name in CLUTTER


def _read(path: Path, shown: PurePath) -> Submission:
    try:
        if path.is_symlink() or not path.is_file():
            return Submission(shown, fault="It is a link or a device, and was not opened.")
        if path.stat().st_size > LARGEST_FILE:
            return Submission(shown, fault="It is over 50 MB. Ask for it with outputs cleared.")
        raw = path.read_bytes()
    except OSError as error:
        return Submission(shown, fault=f"It cannot be opened: {error.strerror}.")
    try:
        notebook = json.loads(raw)
        cells = read_cells(notebook)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        what = "damaged" if path.suffix.lower() == ".ipynb" else "not a notebook"
        return Submission(shown, fault=f"It is {what if raw else 'empty'}. Ask for the .ipynb.")
    stamp = _lookup(notebook, "metadata", "lossmodels_edu", "homework")
    chapter, owner = _lookup(stamp, "chapter"), _lookup(stamp, "id")
    return Submission(
        shown,
        cells,
        chapter if isinstance(chapter, int) else None,
        owner if isinstance(owner, str) else None,
        hashlib.sha256(json.dumps([(c.kind, c.source) for c in cells]).encode()).hexdigest(),
    )


def _lookup(value: Any, *names: str) -> Any:
    for name in names:
        value = value.get(name) if isinstance(value, dict) else None
    return value
