"""Mark a folder of submissions against the keys: a row for each file and each missing student."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from .judging import Judgement, judge
from .keys import Key, KeyProblem
from .running import Limits, Step, run_steps
from .submissions import Cell, Submission, named_owner, read_cells, read_submissions

# Ways of reaching for the course's own solutions. They earn a note, and a person decides.
BORROWING = re.compile(r"homework\.(sets|problems|papers)|classroom\.answers|load_set|seed\.txt")


@dataclass
class Row:
    """A line of the table of marks. docs/homework.md lists the statuses."""

    key: Key | None
    submission: Submission | None
    status: str = "marked"
    notes: list[str] = field(default_factory=list)
    judgements: dict[str, Judgement] = field(default_factory=dict)
    written: dict[int, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    was_read: bool = False

    def flag(self, note: str) -> None:
        self.notes.append(note)
        if self.status == "marked":
            self.status = "check"

    def points(self, problem: KeyProblem) -> int | None:
        """None if the problem awaits marking by hand, or the file could not be marked."""
        if not (self.was_read and problem["answers"]):
            return None
        return sum(self.judgements[answer["name"]].points for answer in problem["answers"])


def mark_folder(
    folder: Path,
    keys: Sequence[Key],
    limits: Limits,
    jobs: int = 1,
    progress: Callable[[Row], None] = lambda row: None,
) -> list[Row]:
    """All the rows, in order of id, with files of no known student last."""
    rows = sort_out(read_submissions(folder), keys)
    waiting = [row for row in rows if row.status in ("marked", "check", "duplicate")]
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for row in pool.map(lambda row: _mark(row, limits), waiting):
                progress(row)
        except BaseException:
            limits.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
    return rows


def sort_out(submissions: Sequence[Submission], keys: Sequence[Key]) -> list[Row]:
    """Match files with students, and note all that can be seen without running anything."""
    rows = [_identify(submission, keys) for submission in submissions]
    if not keys[0]["id"]:  # one plain copy: there is no class list to compare with
        return rows
    ordered = []
    for key in keys:
        own = _without_repeats([row for row in rows if row.key is key])
        readable = [row for row in own if row.status != "unreadable"]
        if len(readable) > 1:
            for row in readable:
                row.status = "duplicate"
                row.notes.append(f"One of {len(readable)} different files: keep one of the rows.")
        if readable:  # a stray PDF beside the notebook needs no row of its own
            for row in own:
                if row.status == "unreadable" and row.submission:
                    readable[0].flag(f"{row.submission.path} was not marked. {row.notes[0]}")
        ordered += readable or own or [Row(key, None, "missing", ["Nothing was handed in."])]
    return ordered + [row for row in rows if row.key is None]


def _without_repeats(rows: list[Row]) -> list[Row]:
    first: dict[str, Row] = {}
    for row in rows:
        assert row.submission is not None
        kept = first.setdefault(row.submission.digest or str(row.submission.path), row)
        if kept is not row:
            kept.notes.append(f"{row.submission.path} is the same work.")
    return list(first.values())


def _identify(submission: Submission, keys: Sequence[Key]) -> Row:
    named = named_owner(submission.path, keys) if keys[0]["id"] else keys[0]
    stamped = next((key for key in keys if key["id"] == submission.issued_to), None)
    row = Row(named or stamped, submission)
    if submission.fault:
        row.status, row.notes = "unreadable", [submission.fault]
    elif submission.chapter not in (None, keys[0]["chapter"]):
        row.status, row.notes = "unreadable", [f"It is homework {submission.chapter}."]
    elif row.key is None:
        row.status = "unmatched"
        row.notes = ["No id on the class list is in its name or inside it. Rename it."]
    else:
        if named is None:
            row.flag("The file's name holds no id, so the id inside it was used.")
        _inspect(row, row.key, submission, keys)
    return row


def _inspect(row: Row, key: Key, submission: Submission, keys: Sequence[Key]) -> None:
    issued, asked = read_cells(key["notebook"]), _questions(submission.cells)
    author = submission.issued_to
    if asked != _questions(issued):  # the questions tell whose paper it was, if the stamp is false
        lookalikes = (other for other in keys if asked == _questions(read_cells(other["notebook"])))
        author = next((other["id"] for other in lookalikes), author)
    if author not in (None, key["id"]):
        row.flag(
            f"This paper was issued to {str(author)[:60]!r}. It is marked on the sender's numbers."
        )
    else:
        found = {(cell.name, cell.source.strip()) for cell in submission.cells}
        locked = (cell for cell in issued if cell.name and not cell.name.startswith("answer"))
        changed = [cell.name for cell in locked if (cell.name, cell.source.strip()) not in found]
        if changed:
            row.flag(f"Locked cells were changed or deleted, to no effect: {', '.join(changed)}.")
    if any(BORROWING.search(cell.source) for cell in submission.cells if cell.kind == "code"):
        row.flag("The code refers to the course's own solutions.")


def _questions(cells: Sequence[Cell]) -> list[str]:
    return [cell.source for cell in cells if cell.name.startswith("question")]


def _mark(row: Row, limits: Limits) -> Row:
    assert row.key is not None and row.submission is not None
    key, cells = row.key, row.submission.cells
    issued = {cell.name: cell.source for cell in read_cells(key["notebook"])}
    answers = [answer for problem in key["problems"] for answer in problem["answers"]]
    if answers:
        run = run_steps(issued["imports"], plan(key, cells), limits)
        row.judgements = {a["name"]: judge(a, run.reports.get(a["name"])) for a in answers}
        row.errors = run.errors
        for note in run.notes:
            row.flag(note)
        if run.errors:
            label, error = next(iter(run.errors.items()))
            row.flag(f"{label} raised {error}")
        verdicts = Counter(judgement.verdict for judgement in row.judgements.values())
        if verdicts["blank"] == len(answers):
            row.flag("Every answer is blank.")
    elif row.status == "marked":
        row.status = "by hand"
    for problem in key["problems"]:
        if not problem["answers"]:
            row.written[problem["number"]] = _written(problem["number"], cells, issued)
    row.was_read = True
    return row


def plan(key: Key, cells: Sequence[Cell]) -> list[Step]:
    """The student's code, with the grader's own probes in place of the check cells.

    An answer still blank there, or whose check cell is gone, is read at the end.
    """
    checks = {f"check-{problem['number']}": problem for problem in key["problems"]}
    issued = {cell.name: cell.source for cell in read_cells(key["notebook"]) if cell.name}
    steps = []
    for position, cell in enumerate(cells, 1):
        # What a student adds to a locked cell is run like any other code of theirs.
        is_as_issued = cell.name in (*checks, "imports") and cell.source == issued.get(cell.name)
        if cell.kind == "code" and cell.source.strip() and not is_as_issued:
            place = cell.name.replace("answer-", "problem ")
            steps.append(Step(f"Cell {position}" + (f" ({place})" if place else ""), cell.source))
        if cell.name in checks:
            steps += _probes(key, checks[cell.name])
    return steps + [step for problem in key["problems"] for step in _probes(key, problem)]


def _probes(key: Key, problem: KeyProblem) -> list[Step]:
    steps = []
    for answer in problem["answers"]:
        name = answer["name"]
        code = f"{key['probe']}\nhand_in(names, {name!r}, {answer.get('inputs')!r})"
        call = f"__import__('builtins').exec({code!r}, {{'names': globals()}})"
        steps.append(Step(f"Trying {name} (problem {problem['number']})", call, name))
    return steps


def _written(number: int, cells: Sequence[Cell], issued: dict[str, str]) -> str:
    """All that the student wrote between a question and the next."""
    texts, inside = [], False
    for cell in cells:
        if cell.name.startswith("question"):
            inside = cell.name == f"question-{number}"
        elif inside or cell.name == f"answer-{number}":
            texts.append(cell.source.replace(issued[f"answer-{number}"], "").strip())
    return "\n\n".join(filter(None, texts))
