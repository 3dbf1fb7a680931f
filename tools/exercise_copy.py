"""Make the student's copy of a solutions notebook. docs/contributing.md gives the conventions."""

import ast
import copy
import hashlib
import json
import re
from collections.abc import Iterator

import course_files
from nbformat import NotebookNode

BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"
INVITATION = "*Your answer:* double-click this cell and write it here."
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
INNER_SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class MarkError(ValueError):
    """The solution marks or tags of a notebook make no sense."""


def exercise_copy(solutions: NotebookNode) -> NotebookNode:
    """The notebook without solutions or outputs, stamped with a digest of its cells."""
    notebook = copy.deepcopy(solutions)
    notebook.cells = [cell for cell in notebook.cells if "solution" not in _tags(cell)]
    checked_later: set[str] = set()
    for cell in reversed(notebook.cells):
        if "written-answer" in _tags(cell):
            if cell.cell_type != "markdown":
                raise MarkError(f"written-answer is for markdown cells, not:\n{cell.source}")
            cell.source = INVITATION
            cell.pop("attachments", None)
        elif cell.cell_type == "code":
            cell.source = _without_solutions(cell.source, checked_later)
            checked_later |= _checked_names(parse(cell.source))
            cell.outputs, cell.execution_count = [], None
        if re.search(r"#\s*(BEGIN|END)\s+SOLUTION", cell.source, re.IGNORECASE):
            raise MarkError(
                f"marks go in code cells, alone on a line, as {BEGIN!r} and {END!r}:\n{cell.source}"
            )
    course_files.tidy(notebook)
    notebook.metadata.setdefault("lossmodels_edu", {})
    notebook.metadata.lossmodels_edu["generated_cells"] = digest(notebook)
    return notebook


def digest(notebook: NotebookNode) -> str:
    """A fingerprint of what is written in the cells. Running them does not change it."""
    written = [(cell.cell_type, cell.source) for cell in notebook.cells if cell.source.strip()]
    return hashlib.sha256(json.dumps(written).encode()).hexdigest()


def is_edited(exercises: NotebookNode) -> bool:
    """Whether someone has written in this copy since it was generated."""
    stamp: str | None = exercises.metadata.get("lossmodels_edu", {}).get("generated_cells")
    return stamp != digest(exercises)


def parse(source: str) -> ast.Module:
    """Parse a code cell, reading IPython's %magic lines as `pass`."""
    try:
        return ast.parse(source)
    except SyntaxError:
        return ast.parse(re.sub(r"(?m)^([ \t]*)[%!].*$", r"\1pass", source))


def check_calls(tree: ast.AST) -> list[ast.Call]:
    """Every call of `lm.check`."""
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in calls if ast.unparse(call.func) == "lm.check"]


def _tags(cell: NotebookNode) -> list[str]:
    return list(cell.metadata.get("tags", []))


def _without_solutions(source: str, checked_later: set[str]) -> str:
    lines = source.split("\n")
    tree = parse(source)
    for begin, end in reversed(_blocks(lines)):
        indent = lines[begin - 1].removesuffix(lines[begin - 1].lstrip())
        if _is_in_function(tree, begin):
            blank = ["raise NotImplementedError  # your code here"]
        else:
            checked = checked_later | _checked_names(tree, after_line=end)
            assigned = dict.fromkeys(_assigned_names(tree, begin, end))
            answers = [f"{name} = ..." for name in assigned if name in checked]
            blank = ["# your code here", *(answers or (["pass"] if indent else []))]
        lines[begin - 1 : end] = [indent + line for line in blank]
    return "\n".join(lines)


def _blocks(lines: list[str]) -> list[tuple[int, int]]:
    """The line numbers, counted from 1, of each pair of marks."""
    marks = [(n, line.strip()) for n, line in enumerate(lines, 1) if line.strip() in (BEGIN, END)]
    if [mark for _, mark in marks] != [BEGIN, END] * (len(marks) // 2):
        raise MarkError(f"each {BEGIN} needs its own {END} in:\n" + "\n".join(lines))
    numbers = [number for number, _ in marks]
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def _is_in_function(tree: ast.AST, line: int) -> bool:
    functions = (node for node in ast.walk(tree) if isinstance(node, FUNCTIONS))
    return any(node.lineno < line <= (node.end_lineno or 0) for node in functions)


def _assigned_names(node: ast.AST, begin: int, end: int) -> Iterator[str]:
    """The global names bound between two lines, in order."""
    if isinstance(node, (*FUNCTIONS, ast.ClassDef)):
        if begin < node.lineno < end:
            yield node.name
    elif isinstance(node, ast.Name):
        if isinstance(node.ctx, ast.Store) and begin < node.lineno < end:
            yield node.id
    elif not isinstance(node, INNER_SCOPES):
        for child in ast.iter_child_nodes(node):
            yield from _assigned_names(child, begin, end)


def _checked_names(tree: ast.AST, after_line: int = 0) -> set[str]:
    calls = (call for call in check_calls(tree) if call.lineno > after_line)
    return {node.id for call in calls for node in ast.walk(call) if isinstance(node, ast.Name)}
