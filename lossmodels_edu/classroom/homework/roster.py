"""Read a class list, and turn ids into safe file names."""

import csv
import hashlib
import io
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from .errors import HomeworkError

ID_HEADINGS = ("id", "student id", "student number", "nim", "npm", "username")
NAME_HEADINGS = ("name", "full name", "student name", "nama")


class Student(NamedTuple):
    id: str
    name: str = ""


#: Stands for the whole class when everyone gets one plain copy.
EVERYONE = Student("")


def file_stem(student_id: str) -> str:
    """The id itself if it is safe in a file name; otherwise its safe part and a digest."""
    if re.fullmatch(r"[A-Za-z0-9]+([._-][A-Za-z0-9]+)*", student_id) and len(student_id) <= 60:
        return student_id
    safe = "-".join(re.findall(r"[A-Za-z0-9]+", student_id))[:40].strip("-")
    return f"{safe or 'id'}-{hashlib.sha256(student_id.encode()).hexdigest()[:8]}"


def read_class_list(path: Path) -> list[Student]:
    """The students in a CSV file with a column `id` and, optionally, a column `name`."""
    rows = _read_rows(path)
    headings = [heading.casefold().replace("_", " ") for heading in rows[0][1]] if rows else []
    id_column = next((headings.index(h) for h in ID_HEADINGS if h in headings), None)
    name_column = next((headings.index(h) for h in NAME_HEADINGS if h in headings), None)
    if id_column is None:
        raise HomeworkError(f"{path} must be a CSV file whose first line is the headings: id,name")

    students: dict[str, Student] = {}
    for line, row in rows[1:]:
        if any(row[len(headings) :]):
            raise HomeworkError(
                f"{path}, line {line}, has more fields than headings. "
                "Put a name that holds a comma in double quotes."
            )
        row = row + [""] * len(headings)
        student = Student(row[id_column], "" if name_column is None else row[name_column])
        if not student.id:
            raise HomeworkError(f"{path}, line {line}, has no id.")
        # Windows and macOS cannot tell file names apart by their case.
        twin = students.setdefault(file_stem(student.id).casefold(), student)
        if twin is not student:
            raise HomeworkError(f"{path}, line {line}: the id {student.id!r} repeats {twin.id!r}.")
    if not students:
        raise HomeworkError(f"{path} lists no students.")
    return list(students.values())


def one_line(text: str) -> str:
    """The text without line breaks or control characters."""
    shown = (" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)
    return unicodedata.normalize("NFC", " ".join("".join(shown).split()))


def _read_rows(path: Path) -> list[tuple[int, list[str]]]:
    """The rows that are not empty, each with its line number."""
    raw = path.read_bytes()
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
        rows = [(reader.line_num, [one_line(field) for field in row]) for row in reader]
    except (UnicodeError, csv.Error) as error:
        # A guess at the encoding could change an id, and with it the student's numbers.
        raise HomeworkError(f'Cannot read {path} ({error}). Save it as "CSV UTF-8".') from None
    return [(line, row) for line, row in rows if any(row)]
