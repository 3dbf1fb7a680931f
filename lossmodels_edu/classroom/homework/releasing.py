"""Write a set's handouts and keys. No file that exists is ever written to."""

import json
import os
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .errors import HomeworkError
from .keys import keys_folder, read_keys
from .papers import make_paper
from .roster import EVERYONE, Student, file_stem
from .sets import load_set


@dataclass
class Release:
    """Where the handouts are, how many are new, and what the lecturer should know."""

    handouts: Path
    written: int = 0
    notes: list[str] = field(default_factory=list)


def release(folder: Path, chapter: int, students: Sequence[Student]) -> Release:
    """Give a paper to each student who has none. Earlier papers stay as they were issued."""
    load_set(chapter)  # a wrong number is refused before any folder is made
    issued = {key["id"]: key for key in read_keys(folder, chapter)}
    _refuse_clashes(chapter, list(issued), students)
    result = Release(folder / "handouts" / f"set_{chapter:02d}")
    result.handouts.mkdir(parents=True, exist_ok=True)
    (folder / "lecturer").mkdir(mode=0o700, exist_ok=True)
    private = keys_folder(folder, chapter)
    private.mkdir(exist_ok=True)
    seed = _seed(folder / "lecturer" / "seed.txt")

    for student in students:
        key = issued.get(student.id)
        if key is None:
            key, solved = make_paper(chapter, student, seed)
            stem = key["file"].removesuffix(".ipynb")
            if not _create(private / f"{stem}.json", _as_json(key)):
                raise HomeworkError(f"{private / stem}.json is another student's key. Move it.")
            _create(private / f"{stem}_solved.ipynb", _as_json(solved))
        elif key["name"] != student.name:
            result.notes.append(f"{student.id} keeps the name first given, {key['name']!r}.")
        path, text = result.handouts / Path(key["file"]).name, _as_json(key["notebook"])
        if _create(path, text):
            result.written += 1
        elif not path.is_file() or path.read_bytes() != text.encode():
            result.notes.append(f"{path} differs from its key, and was left as it is.")

    for student_id in sorted(set(issued) - {student.id for student in students}):
        result.notes.append(f"{student_id} is not on this list, but keeps the paper issued before.")
    return result


def _refuse_clashes(chapter: int, issued: list[str], students: Sequence[Student]) -> None:
    if issued and (EVERYONE.id in issued) != (EVERYONE in students):
        earlier = "as one plain copy" if EVERYONE.id in issued else "to a class list"
        raise HomeworkError(f"Set {chapter} was released here {earlier}. Choose another --folder.")
    owners = {file_stem(student_id).casefold(): student_id for student_id in issued}
    for student in students:
        owner = owners.get(file_stem(student.id).casefold(), student.id)
        if owner != student.id:
            raise HomeworkError(f"The id {student.id!r} was written {owner!r} at the last release.")


def _seed(path: Path) -> str:
    _create(path, secrets.token_hex(16) + "\n")
    seed = path.read_text(encoding="utf-8-sig", errors="replace").strip()
    if not seed:
        raise HomeworkError(f"{path} is empty. Restore it, or delete it to get a new seed.")
    return seed


def _as_json(content: Any) -> str:
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _create(path: Path, text: str) -> bool:
    """Write a whole new file, or return False if the name is taken."""
    if os.path.lexists(path):
        return False
    with open(path, "xb") as file:
        try:
            file.write(text.encode())
            file.flush()
        except BaseException:  # a full disk, or Ctrl+C: half a file would pass for an edited one
            file.close()
            path.unlink()
            raise
    return True
