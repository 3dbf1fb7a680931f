"""Faults in a notebook that nbval lets through. Each function returns a list of messages."""

import os
import re
from pathlib import Path

import course_files
from exercise_copy import check_calls, exercise_copy, is_edited, parse
from nbformat import NotebookNode

RIGHT, WRONG, UNANSWERED = "✓", "✗", "…"
MACHINE_DETAIL = re.compile(
    r"(?<![\w.:/])/(home|Users|root|tmp|work|usr|opt|var|private|mnt)/\S+"
    r"|\b[A-Za-z]:\\+\w+\\|site-packages| at 0x[0-9a-fA-F]+"
)
SWITCHED_OFF = re.compile(
    r"NBVAL_(SKIP|IGNORE|RAISES)|VALIDATE_IGNORE|nbval-(skip|ignore|raises)"
    r"|raises-exception|skip-execution"
)


def is_strict() -> bool:
    """In CI every file is the course's. Elsewhere some may be a student's."""
    return os.environ.get("CI", "").lower() in ("true", "1")


def is_personal(path: Path) -> bool:
    """Whether a notebook holds someone's own work, which the tests have no business judging."""
    if is_strict() or not path.exists():
        return False
    if not course_files.NOTEBOOK_NAME.fullmatch(path.name):
        return True
    try:
        notebook = course_files.read(path)
    except ValueError:
        return False
    # Jupyter records Python's version when it saves; a refresh takes it out again.
    saved_by_jupyter = "version" in notebook.metadata.get("language_info", {})
    return saved_by_jupyter or (path.parent.name == "exercises" and is_edited(notebook))


def run_faults(outputs: list[NotebookNode], blank: bool = False) -> list[str]:
    """Faults in what one cell put out. `blank` says that its exercise is unanswered."""
    faults = [f"wrote to stderr: {out.text}" for out in outputs if out.get("name") == "stderr"]
    if blank and RIGHT in _verdicts(outputs):
        faults.append("a check passes in the blank copy: put its answer between solution marks")
    return faults


def saved_output_faults(notebook: NotebookNode) -> list[str]:
    faults = ["widget state is saved"] if "widgets" in notebook.metadata else []
    for number, cell in enumerate(_code_cells(notebook), 1):
        found = run_faults(cell.outputs)
        if cell.execution_count is None:
            found.append("was never executed")
        elif cell.execution_count != number:
            found.append("was executed out of order")
        if SWITCHED_OFF.search(" ".join([cell.source, *cell.metadata.get("tags", [])])):
            found.append("is exempted from testing")
        for output in cell.outputs:
            if output.output_type == "error":
                found.append(f"ended in {output.ename}")
            if any("jupyter.widget" in kind for kind in output.get("data", {})):
                found.append("shows a widget, which opens as 'model not found'")
            if detail := MACHINE_DETAIL.search(_text(output)):
                found.append(f"shows a detail of one machine: {detail[0]}")
        faults += [f"{_name(cell)} {fault}" for fault in found]
    return faults


def check_faults(solutions: NotebookNode) -> list[str]:
    """Every `lm.check` of a solutions notebook must have passed when it was saved."""
    calls = [(cell, len(check_calls(parse(cell.source)))) for cell in _code_cells(solutions)]
    faults = [] if any(count for _, count in calls) else ["no exercise calls lm.check"]
    for cell, count in calls:
        verdicts = _verdicts(cell.outputs)
        if count and (len(verdicts) < count or set(verdicts) != {RIGHT}):
            faults.append(f"{_name(cell)} has {count} check(s), with the verdicts {verdicts}")
    return faults


def drift_faults(solutions: NotebookNode, exercises: NotebookNode) -> list[str]:
    expected = exercise_copy(solutions)
    if exercises == expected:
        return []
    for wanted, found in zip(expected.cells, exercises.cells, strict=False):
        if wanted != found:
            return [f"has drifted from its solutions, first at {_name(found)}"]
    return ["has drifted from its solutions, in its metadata or its last cells"]


def _code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]


def _name(cell: NotebookNode) -> str:
    first_line = cell.source.partition("\n")[0]
    return f"the cell starting {first_line[:50]!r}"


def _text(output: NotebookNode) -> str:
    shown = (text for kind, text in output.get("data", {}).items() if kind.startswith("text/"))
    return "\n".join([output.get("text", ""), *shown])


def _verdicts(outputs: list[NotebookNode]) -> list[str]:
    lines = (line for output in outputs for line in _text(output).splitlines())
    return [line[0] for line in lines if line.startswith((RIGHT, WRONG, UNANSWERED))]
