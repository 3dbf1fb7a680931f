"""`lossmodels-edu slides`, without a browser. tests/browser opens what it writes."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lossmodels_edu.classroom.cli import main
from lossmodels_edu.classroom.slides import decks


def cell(source, kind, *tags, code=False):
    metadata = {"slideshow": {"slide_type": kind}, "tags": list(tags)}
    return (new_code_cell if code else new_markdown_cell)(source, metadata=metadata)


def save(folder, name, *cells):
    path = folder / "notebooks" / f"{name}.ipynb"
    path.parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=list(cells)), path)
    return path


def test_each_slide_type_goes_to_its_place():
    cells = [
        cell("# A < B", "slide"),
        cell("secret_setup", "skip", code=True),
        cell("Aside", "notes"),
        cell("Later", "fragment"),
        cell("Beside", ""),
        cell("[one](../notebooks/01_a.ipynb#Top) [set](../exercises/01_a.ipynb)", "slide"),
    ]
    page = decks.deck(new_notebook(cells=cells), {"01_a"})
    first, second = page.split("<section>")[1:]
    shown, notes = first.split("<aside")
    assert "<title>A &lt; B</title>" in page and "secret_setup" not in page
    assert "A &lt; B</h1>" in shown
    assert "Aside" in notes and "Aside" not in shown
    assert "Beside" in shown.split('class="fragment"')[1]
    assert '<a href="01_a.html">one</a> set' in second


def test_a_chapter_without_outputs_is_run_and_left_as_it_was(tmp_path):
    source = "print('<b>' + str(6 * 7))"
    path = save(tmp_path, "01_a", cell(source, "slide", "output-only", code=True))
    before = path.read_bytes()
    assert main(["slides", str(tmp_path)]) == 0
    page = (tmp_path / "slides" / "01_a.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;42" in page and "print" not in page
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", ["{ cut short", "[]", nbformat.writes(new_notebook())])
def test_a_bad_chapter_is_named_and_the_rest_are_written(tmp_path, capsys, content):
    save(tmp_path, "01_a", cell("# Good", "slide"))
    save(tmp_path, "02_b").write_text(content)
    assert main(["slides", str(tmp_path)]) == 1
    assert "No deck for 02_b.ipynb" in capsys.readouterr().err
    assert "Good" in (tmp_path / "slides" / "index.html").read_text(encoding="utf-8")


def test_only_its_own_folder_is_written_over(tmp_path, capsys):
    save(tmp_path, "01_a", cell("# Title", "slide"))
    assert [main(["slides", str(tmp_path)]) for _ in range(2)] == [0, 0]
    mine = tmp_path / "talk" / "index.html"
    mine.parent.mkdir()
    mine.write_text("mine")
    assert main(["slides", str(tmp_path), "--output", str(mine.parent)]) == 1
    assert "holds other files" in capsys.readouterr().err and mine.read_text() == "mine"
