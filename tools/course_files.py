"""Where the course's notebooks are, and the one form in which they are saved."""

import base64
import hashlib
import os
import re
from collections import Counter
from pathlib import Path

import nbformat
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("notebooks", "solutions", "exercises")
NOTEBOOK_NAME = re.compile(r"\d\d_\w+\.ipynb")  # not Untitled.ipynb, nor 01_claims-Copy1.ipynb

INLINE_BACKEND = "module://matplotlib_inline.backend_inline"
ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}

KERNELSPEC = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
LANGUAGE_INFO = {
    "file_extension": ".py",
    "mimetype": "text/x-python",
    "name": "python",
    "pygments_lexer": "ipython3",
}
# What editors and kernels leave behind, and would differ from one save to the next.
NOTEBOOK_NOISE = ("jupytext", "widgets", "vscode", "colab")
CELL_NOISE = (
    "execution",
    "ExecuteTime",
    "collapsed",
    "scrolled",
    "trusted",
    "vscode",
    "lines_to_next_cell",
    "lines_to_end_of_cell_marker",
)


def notebooks_in(folder: Path) -> list[Path]:
    """The numbered notebooks of a folder, in course order."""
    return sorted(path for path in folder.glob("*.ipynb") if NOTEBOOK_NAME.fullmatch(path.name))


def read(path: Path) -> NotebookNode:
    notebook: NotebookNode = nbformat.read(path, as_version=4)
    return notebook


def write(notebook: NotebookNode, path: Path) -> None:
    """Save in one step, so that an interruption never leaves half a notebook."""
    nbformat.validate(notebook)
    content = (nbformat.writes(notebook) + "\n").encode()
    if path.exists() and path.read_bytes() == content:
        return
    path.parent.mkdir(exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content)
    os.replace(partial, path)


def tidy(notebook: NotebookNode) -> None:
    """Remove whatever depends on when, where or with which editor the notebook was run."""
    notebook.nbformat_minor = 5
    for key in NOTEBOOK_NOISE:
        notebook.metadata.pop(key, None)
    notebook.metadata.kernelspec = dict(KERNELSPEC)
    notebook.metadata.language_info = dict(LANGUAGE_INFO)
    notebook.cells = [cell for cell in notebook.cells if cell.source.strip()]

    repeats: Counter[str] = Counter()
    for cell in notebook.cells:
        # An id made from the text survives a round trip through a text editor.
        repeats[cell.source] += 1
        cell.id = hashlib.sha256(f"{repeats[cell.source]} {cell.source}".encode()).hexdigest()[:12]
        for key in CELL_NOISE:
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.outputs = _merge_streams(cell.outputs)
            for output in cell.outputs:
                if "image/png" in output.get("data", {}):
                    output.data["image/png"] = _without_text_chunks(output.data["image/png"])


def _merge_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join neighbouring pieces of printed text: where the kernel cuts them is down to timing."""
    merged: list[NotebookNode] = []
    for output in outputs:
        if output.output_type == "stream" and merged and merged[-1].get("name") == output.name:
            merged[-1].text += output.text
        else:
            merged.append(output)
    return merged


def _without_text_chunks(encoded_png: str) -> str:
    """Drop the PNG's comments, in which Matplotlib records its own version."""
    png = base64.b64decode(encoded_png)
    start = 8  # after the signature come chunks: length, type, data, checksum
    kept = [png[:start]]
    while start < len(png):
        end = start + 12 + int.from_bytes(png[start : start + 4])
        if png[start + 4 : start + 8] != b"tEXt":
            kept.append(png[start:end])
        start = end
    return base64.b64encode(b"".join(kept)).decode()
