import course_files
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook


@pytest.fixture
def notebook():
    """Build a notebook from cells; a plain string is a code cell."""

    def build(*cells):
        return new_notebook(cells=[new_code_cell(c) if isinstance(c, str) else c for c in cells])

    return build


@pytest.fixture
def save(tmp_path, notebook):
    """Save cells as a notebook in a scratch course, and return its path."""

    def write(name, *cells):
        course_files.write(notebook(*cells), tmp_path / name)
        return tmp_path / name

    return write


@pytest.fixture
def save_prose(tmp_path, save):
    """Save Markdown as a page or as a notebook, according to the name."""

    def write(name, text):
        if name.endswith(".ipynb"):
            return save(name, new_markdown_cell(text))
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write
