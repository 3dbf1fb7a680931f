"""What goes into a personal copy of the course: each file's name and bytes."""

import json
import posixpath
import re
from collections.abc import Callable
from pathlib import Path

from . import CommandError

PACKAGE = Path(__file__).resolve().parents[2]
NOTEBOOK_FOLDERS = ("notebooks", "exercises", "solutions")
NOTEBOOK_NAME = re.compile(r"\d\d_\w+\.ipynb")  # not Untitled.ipynb, nor 01_claims-Copy1.ipynb
# A Markdown link to a local path. Maths such as E[X](1.2) must not match.
LINK = re.compile(r"!?\[([^\]]*)\]\((\.\./[\w./-]*|[\w/-]+\.[a-z]{2,5})(#[^)\s]*)?\)")

PLACEHOLDER_TEXT = """\
# The solutions are not in this copy yet

Try the exercise first: `lm.hint` gives a push. To add the worked solutions, close this tab, open
a terminal in your course folder (File, New, Terminal), and run:

```sh
lossmodels-edu init . --solutions
```

That replaces this page, and leaves your own work as it is."""


def course_root() -> Path:
    """The folder that holds notebooks/: inside an installed wheel, or else the checkout."""
    for root in (PACKAGE / "_course", PACKAGE.parent):
        if (root / "notebooks").is_dir() and (root / "exercises").is_dir():
            return root
    raise CommandError(f"The notebooks are missing from {PACKAGE}. Install the course again.")


def contents(root: Path) -> dict[str, bytes]:
    """Every file of a copy with solutions, by its path from the top. No link in them is dead."""
    paths = [
        path
        for folder in NOTEBOOK_FOLDERS
        for path in (root / folder).glob("*.ipynb")
        if NOTEBOOK_NAME.fullmatch(path.name)
    ]
    paths += (root / "docs").rglob("*")
    sources = {path.relative_to(root).as_posix(): path for path in paths if path.is_file()}
    sources = {name: path for name, path in sources.items() if "/." not in name}
    waiting = list(sources)

    def mend(link: re.Match[str], name: str) -> str:
        folder = posixpath.dirname(name)
        target = posixpath.normpath(posixpath.join(folder, link[2]))
        if target in sources or any(other.startswith(f"{target}/") for other in sources):
            return link[0]
        top, _, inside = target.partition("/")
        if top in (PACKAGE.name, "source") and (PACKAGE / inside).is_file():
            # A copy to read. Under the package's own name it could get in the way of imports.
            copy = f"source/{inside}"
            if copy not in sources:
                sources[copy] = PACKAGE / inside
                waiting.append(copy)
            return link[0].replace(f"]({link[2]}", f"]({posixpath.relpath(copy, folder)}")
        return link[1]  # a file that only the repository has: keep the words, drop the link

    def read(name: str) -> bytes:
        content = sources[name].read_bytes()
        return _edit_prose(name, content, lambda text: LINK.sub(lambda m: mend(m, name), text))

    files = {}
    while waiting:
        name = waiting.pop()
        files[name] = read(name)
    return dict(sorted(files.items()))


def placeholder() -> bytes:
    """The notebook that stands in for a solution, so that links to it lead somewhere."""
    cell = {"cell_type": "markdown", "id": "no-solutions", "metadata": {}}
    kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
    return _serialize(
        {
            "cells": [{**cell, "source": PLACEHOLDER_TEXT}],
            "metadata": {"kernelspec": kernel},
            "nbformat": 4,
            "nbformat_minor": 5,
        }
    )


def is_placeholder(content: bytes) -> bool:
    """Whether a file is the placeholder with nothing added, even if Jupyter has saved it."""
    try:
        return ["".join(c["source"]) for c in json.loads(content)["cells"]] == [PLACEHOLDER_TEXT]
    except (ValueError, KeyError, TypeError):
        return False


def _edit_prose(name: str, content: bytes, edit: Callable[[str], str]) -> bytes:
    if name.endswith(".md"):
        return edit(content.decode()).encode()
    if not name.endswith(".ipynb"):
        return content
    notebook = json.loads(content)
    changed = False
    for cell in notebook["cells"]:
        text = "".join(cell["source"])
        if cell["cell_type"] == "markdown" and (edited := edit(text)) != text:
            cell["source"] = edited.splitlines(keepends=True)
            changed = True
    return _serialize(notebook) if changed else content


def _serialize(notebook: object) -> bytes:
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
