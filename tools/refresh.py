"""Run the chapters and solutions, save their outputs, and regenerate exercises/."""

import argparse
import copy
import os
import re
import sys
import time
from pathlib import Path

import course_files
from exercise_copy import MarkError, exercise_copy, is_edited
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

CELL_TIMEOUT_SECONDS = 300
KERNEL_ENVIRONMENT = {
    "LOSSMODELS_EDU_SLIDERS": "static",
    "MPLBACKEND": course_files.INLINE_BACKEND,
    **course_files.ONE_THREAD,
}


class RefreshError(Exception):
    """A notebook was left as it was, for the reason given."""


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Run every cell in a new kernel. An error, or any text on stderr, is a failure."""
    # With no folders to search, Jupyter falls back on this interpreter's own kernel.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook,
        km=kernel,
        timeout=CELL_TIMEOUT_SECONDS,
        record_timing=False,
        store_widget_state=False,
        force_raise_errors=True,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    try:
        client.execute(cwd=str(folder), env=os.environ | KERNEL_ENVIRONMENT, cleanup_kc=True)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise RefreshError(re.sub(r"\x1b\[[0-9;]*m", "", str(error))) from error
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise RefreshError(f"this cell:\n{cell.source}\nwrote to stderr:\n{output.text}")


def refresh_outputs(path: Path) -> None:
    before = path.read_bytes()
    notebook = course_files.read(path)
    execute(notebook, path.parent)
    course_files.tidy(notebook)
    if path.read_bytes() != before:
        raise RefreshError("it was saved by someone else while it ran. Refresh it again.")
    course_files.write(notebook, path)


def regenerate_exercises(path: Path, force: bool) -> None:
    notebook = exercise_copy(course_files.read(path.parent.parent / "solutions" / path.name))
    path.parent.mkdir(exist_ok=True)
    try:
        execute(copy.deepcopy(notebook), path.parent)
    except RefreshError as error:
        raise RefreshError(
            "it does not run with the answers left blank. Move code that needs an answer "
            f"between the solution marks, or into a cell tagged 'solution'.\n{error}"
        ) from error
    if not force and path.exists() and _may_hold_work(path):
        raise RefreshError(
            "it has been edited since it was generated, and may hold someone's answers. "
            "Rename it to keep them, or pass --force to discard them."
        )
    course_files.write(notebook, path)


def _may_hold_work(path: Path) -> bool:
    try:
        return is_edited(course_files.read(path))
    except ValueError:  # damaged, by a merge conflict for example, but the answers are in there
        return True


def select(root: Path, names: list[str]) -> list[Path]:
    """The notebooks to refresh, in order. A name is a chapter's number or its file's name."""
    sources = [
        *course_files.notebooks_in(root / "notebooks"),
        *course_files.notebooks_in(root / "solutions"),
    ]
    prefixes = tuple(f"{name:0>2}_" if name.isdigit() else Path(name).name for name in names)
    for name, prefix in zip(names, prefixes, strict=True):
        if not any(path.name.startswith(prefix) for path in sources):
            known = ", ".join(sorted({path.stem for path in sources})) or "none"
            raise RefreshError(f"no chapter matches {name!r}. The chapters are: {known}.")
    chosen = [path for path in sources if not names or path.name.startswith(prefixes)]
    return sorted(chosen, key=lambda path: path.name)


def refresh(path: Path, force: bool) -> bool:
    """Refresh one notebook, report on it, and say whether that worked."""
    label = f"{path.parent.name}/{path.name}"
    started = time.perf_counter()
    try:
        if path.parent.name == "exercises":
            regenerate_exercises(path, force)
        else:
            refresh_outputs(path)
    except (RefreshError, MarkError, ValueError, SyntaxError) as error:
        print(f"  FAILED  {label} was left as it was: {error}", flush=True)
        return False
    print(f"{time.perf_counter() - started:6.1f} s  {label}", flush=True)
    return True


def main(arguments: list[str], root: Path = course_files.ROOT) -> int:
    parser = argparse.ArgumentParser(prog="python start.py refresh", description=__doc__)
    parser.add_argument("names", nargs="*", help="chapters, such as 04 (default: all)")
    parser.add_argument("--force", action="store_true", help="replace edited exercise files too")
    options = parser.parse_args(arguments)
    try:
        paths = select(root, options.names)
    except RefreshError as error:
        parser.error(str(error))

    # Builds the font cache, which a notebook would otherwise announce on stderr.
    import matplotlib.font_manager  # noqa: F401

    failures = 0
    for path in paths:
        worked = refresh(path, options.force)
        if worked and path.parent.name == "solutions":
            worked = refresh(root / "exercises" / path.name, options.force)
        failures += not worked
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
