"""`lossmodels-edu slides`: the chapters of a course folder as decks that open offline."""

import argparse
import os
import sys
from importlib.metadata import PackageNotFoundError
from pathlib import Path

import nbformat

from lossmodels_edu.classroom.slides import decks, stills

from . import CommandError, atomic, command_line
from .contents import NOTEBOOK_NAME
from .doctor import install

MARKER = ".lossmodels-edu-slides"  # says that the folder's pages may be replaced


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", type=Path, nargs="?", default=Path(), help="default: this folder"
    )
    parser.add_argument("--output", metavar="OUT", type=Path, help="default: DIR/slides")


def run(arguments: argparse.Namespace) -> int:
    folder = Path(os.path.abspath(os.path.expanduser(arguments.folder)))
    output = Path(os.path.abspath(os.path.expanduser(arguments.output or folder / "slides")))
    found = folder.glob("notebooks/*.ipynb")
    chapters = sorted(path for path in found if NOTEBOOK_NAME.fullmatch(path.name))
    if not chapters:
        raise CommandError(
            f"{folder} holds no copy of the course. Make one: {command_line('init', folder)}"
        )
    try:
        files = {f"assets/{name}": content for name, content in decks.assets().items()}
    except PackageNotFoundError:
        cure = install("sphinx-revealjs>=3.2,<4", "sphinx-mathjax-offline")
        raise CommandError(f"Static decks need the `slides` extra. Install it: {cure}") from None

    notebooks = {path.stem: notebook for path in chapters if (notebook := _read(path))}
    for stem, notebook in notebooks.items():
        files[f"{stem}.html"] = decks.deck(notebook, set(notebooks)).encode()
    if notebooks:
        titles = {stem: decks.title(notebook) for stem, notebook in notebooks.items()}
        _write(output, files | {"index.html": decks.index(titles).encode()})
        print(f"Wrote {len(notebooks)} of {len(chapters)} decks. Open {output / 'index.html'}")
    return 0 if len(notebooks) == len(chapters) else 1


def _read(path: Path) -> nbformat.NotebookNode | None:
    """A chapter that can become a deck. If its saved outputs will not do, a copy is run."""
    try:
        notebook: nbformat.NotebookNode = nbformat.read(path, as_version=4)
        if not any(cell.metadata.get("slideshow") for cell in notebook.cells):
            raise ValueError("none of its cells has a slide type")
        if stills.needs_running(notebook):
            print(f"Running {path.name} for its pictures. The file stays as it is.", flush=True)
            stills.run(notebook, path.parent)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        print(f"No deck for {path.name}: {error}", file=sys.stderr)
        return None
    return notebook


def _write(output: Path, files: dict[str, bytes]) -> None:
    try:
        if output.exists() and any(output.iterdir()) and not (output / MARKER).exists():
            raise CommandError(f"{output} holds other files. Name a new folder with --output.")
        for name, content in {MARKER: b"", **files}.items():
            atomic.write(output / name, content)
    except OSError as error:
        raise CommandError(f"Cannot write to {output} ({error.strerror}).") from error
