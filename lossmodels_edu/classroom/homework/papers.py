"""Make one student's paper: the notebook with model solutions, the handout, and the key."""

import copy
import json
import textwrap
from importlib import resources
from typing import Any

import numpy as np
from nbformat import NotebookNode, v4
from nbgrader.preprocessors import ClearSolutions, ComputeChecksums, LockCells

from .keys import FORMAT, VERSION, Answer, Key, KeyProblem, Target
from .problems import IMPORTS, Calculate, Problem, Program, Written
from .roster import EVERYONE, Student, file_stem
from .sets import load_set
from .sets.chapter_12 import BRIEF

BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"
INVITATION = "*Your answer:* double-click this cell and write it here."

RULES = """\
Put your answer in place of each `...` or `raise NotImplementedError`, and keep the names. \
Give numbers to five significant figures or more, or better, leave the arithmetic to Python. \
Give rates and probabilities as decimals. You may add cells of your own.

Under each answer is a locked cell, which tells you whether the answer has the right form, but \
not whether it is right. The marker runs your notebook from the top, with no other files, and \
reads each answer on reaching that cell. So before you hand in, choose \
**Kernel ▸ Restart Kernel and Run All Cells**, and save. Hand in this file, under its present name.\
"""
PROJECT_RULES = """\
This is marked by hand, as you save it. Add as many cells as you need. Before you hand in, choose \
**Kernel ▸ Restart Kernel and Run All Cells**, and save. Hand in this file, under its present name.\
"""


def make_paper(chapter: int, student: Student, seed: str) -> tuple[Key, NotebookNode]:
    """The key, which holds the handout, and the same notebook with its solutions."""
    title, problems = load_set(chapter)
    is_project = all(isinstance(problem, Written) for problem in problems)
    rules = f"{BRIEF}\n\n{PROJECT_RULES}" if is_project else RULES
    introduction = f"# Homework {chapter}. {title}\n\n{rules}"
    if student != EVERYONE and not is_project:
        introduction += "\n\nThe numbers are yours alone: a classmate's answers will not fit them."
    cells = [_cell("markdown", "introduction", introduction)]
    if student != EVERYONE:
        # As Python strings, an id and a name cannot be taken for Markdown, maths or HTML.
        owner = f"student_id = {student.id!r}\nstudent_name = {student.name!r}"
        cells.append(_cell("code", "student", owner))
    cells.append(_cell("code", "imports", IMPORTS))

    entries = []
    for number, problem in enumerate(problems, 1):
        entry = _key_problem(number, problem, problem.draw(seed, chapter, student.id))
        cells += _problem_cells(problem, entry, "Part" if is_project else "Problem")
        entries.append(entry)

    new_notebook: Any = v4.new_notebook
    solved = new_notebook(cells=cells)
    solved.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python 3 (ipykernel)",
        "language": "python",
    }
    solved.metadata.lossmodels_edu = {"homework": {"chapter": chapter, "id": student.id}}
    suffix = "" if student == EVERYONE else f"_{file_stem(student.id)}"
    key = Key(
        format=FORMAT,
        version=VERSION,
        chapter=chapter,
        id=student.id,
        name=student.name,
        file=f"homework_{chapter:02d}{suffix}.ipynb",
        problems=entries,
        probe=resources.files(__package__).joinpath("probe.py").read_text(encoding="utf-8"),
        notebook=_handout(solved, entries),
    )
    return key, solved


def _key_problem(number: int, problem: Problem, given: dict[str, float]) -> KeyProblem:
    answers: list[Answer] = []
    if isinstance(problem, Calculate):
        answers = [
            Answer(name=name, points=problem.points_each, targets=[_target(value, problem.rtol)])
            for name, value in problem.expected(given).items()
        ]
    elif isinstance(problem, Program):
        targets = [_target(value, problem.rtol) for value in problem.expected(given)]
        inputs = [list(arguments) for arguments in problem.inputs]
        answers = [Answer(name=problem.name, points=problem.points, targets=targets, inputs=inputs)]
    return KeyProblem(
        number=number,
        title=problem.title,
        points=problem.points
        if isinstance(problem, Written)
        else sum(a["points"] for a in answers),
        given=given,
        solution=problem.worked(given),
        answers=answers,
    )


def _target(value: Any, rtol: float) -> Target:
    numbers = np.asarray(value, dtype=complex)
    size = np.abs(numbers).ravel()
    # An entry that should be zero comes out as round-off from the larger ones.
    allowed = rtol * size + 1e-12 * (size.max() or 1.0)
    return Target(
        shape=list(numbers.shape),
        real=numbers.real.ravel().tolist(),
        imag=numbers.imag.ravel().tolist(),
        allowed=allowed.tolist(),
    )


def _problem_cells(problem: Problem, entry: KeyProblem, noun: str) -> list[NotebookNode]:
    number, points = entry["number"], entry["points"]
    heading = f"## {noun} {number}: {problem.title} ({points} marks)"
    question = _cell(
        "markdown", f"question-{number}", f"{heading}\n\n{problem.text(entry['given'])}"
    )
    source = f"{BEGIN}\n{entry['solution']}\n{END}"
    if isinstance(problem, Written):
        written = _cell("markdown", f"answer-{number}", entry["solution"], True, points)
        return [question, written]
    if isinstance(problem, Program):
        source = f"{problem.heading}\n{textwrap.indent(source, '    ')}"
    checks = "\n".join(map(_form_check, entry["answers"]))
    return [
        question,
        _cell("code", f"answer-{number}", source, solution=True),
        _cell("code", f"check-{number}", checks, points=points),
    ]


def _form_check(answer: Answer) -> str:
    name, shape = answer["name"], answer["targets"][0]["shape"]
    if "inputs" in answer:
        return f'check_form("{name}", {name}, arguments={len(answer["inputs"][0])})'
    return f'check_form("{name}", {name}' + (f", entries={shape[0]})" if shape else ")")


def _cell(kind: str, name: str, source: str, solution: bool = False, points: int = 0) -> Any:
    """A cell with nbgrader's metadata. Any cell but a solution is locked."""
    tags = {"grade_id": name, "grade": points > 0, "solution": solution, "locked": not solution}
    metadata = {"nbgrader": tags | {"schema_version": 3} | ({"points": points} if points else {})}
    new_cell: Any = v4.new_code_cell if kind == "code" else v4.new_markdown_cell
    return new_cell(source, id=name, metadata=metadata)


def _handout(solved: NotebookNode, entries: list[KeyProblem]) -> dict[str, Any]:
    notebook = copy.deepcopy(solved)
    cells = {cell.id: cell for cell in notebook.cells}
    for entry in entries:
        if any("inputs" in answer for answer in entry["answers"]):
            stub = "raise NotImplementedError  # your code here"
        else:
            blanks = [f"{answer['name']} = ..." for answer in entry["answers"]]
            stub = "\n".join(["# your code here", *blanks])
        clear = ClearSolutions(code_stub={"python": stub}, text_stub=INVITATION)
        clear.preprocess_cell(cells[f"answer-{entry['number']}"], {"language": "python"}, 0)
    for step in (LockCells(), ComputeChecksums()):
        step.preprocess(notebook, {})
    return dict(json.loads(json.dumps(notebook)))
