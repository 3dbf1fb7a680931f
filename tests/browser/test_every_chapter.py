"""Every slide and every formula of the course. These take minutes, so they need --sweep."""

import nbformat
import pytest
from browser import NOTEBOOK, maths_faults
from check_slides import live_slides, static_slides
from course_files import KERNELSPEC, ROOT, notebooks_in, read

from lossmodels_edu.classroom.cli import main

pytestmark = pytest.mark.sweep


def each(folder):
    return pytest.mark.parametrize("path", notebooks_in(ROOT / folder), ids=lambda path: path.stem)


def assert_sound(slides, path):
    assert [fault for slide in slides for fault in slide.faults()] == []
    types = [cell.metadata.slideshow.slide_type for cell in read(path).cells]
    assert len(slides) == types.count("slide")


def assert_maths_renders(page, path):
    assert maths_faults(page, ".jp-RenderedMarkdown") == []
    prose = [cell.source for cell in read(path).cells if cell.cell_type == "markdown"]
    typeset = page.locator(".jp-MarkdownCell:has(mjx-container)").count()
    assert typeset >= sum("$$" in text for text in prose)
    assert page.locator(".jp-MarkdownCell .jp-RenderedMarkdown").count() == len(prose)


@each("notebooks")
def test_live_slides_and_maths(open_notebook, path):
    with open_notebook(f"notebooks/{path.name}") as notebook:
        assert_sound(list(live_slides(notebook)), path)
        assert_maths_renders(notebook.page, path)  # the notes too


def test_slides_fit_for_a_user_who_chose_full_windowing(open_notebook):
    path = notebooks_in(ROOT / "notebooks")[0]
    with open_notebook(f"notebooks/{path.name}") as notebook:
        notebook.page.evaluate(
            f"""() => {{
                const {{ content }} = {NOTEBOOK};
                content.notebookConfig = {{ ...content.notebookConfig, windowingMode: "full" }};
            }}"""
        )
        assert_sound(list(live_slides(notebook)), path)


@each("solutions")
def test_maths_in_solutions(open_notebook, path):
    with open_notebook(f"solutions/{path.name}") as notebook:
        notebook.draw_every_cell()
        assert_maths_renders(notebook.page, path)


@pytest.fixture(scope="module")
def decks(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("decks")
    assert main(["slides", str(ROOT), "--output", str(folder)]) == 0
    return folder


@each("notebooks")
def test_static_deck(page, decks, path):
    page.goto((decks / f"{path.stem}.html").as_uri())
    assert_sound(list(static_slides(page)), path)
    assert maths_faults(page, "aside.notes") == []


@pytest.mark.parametrize("medium", ["live", "static"])
def test_broken_formulas_would_be_found(browser, lab, page, tmp_path, medium):
    texts = [r"Sound: $x^2$", r"$\frac{1}$", r"$\nosuchcommand x$", "It costs $5"]
    metadata = {"slideshow": {"slide_type": "slide"}}
    cells = [nbformat.v4.new_markdown_cell(text, metadata=metadata) for text in texts]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNELSPEC})
    folder = lab.folder if medium == "live" else tmp_path
    (folder / "notebooks").mkdir(exist_ok=True)
    nbformat.write(notebook, folder / "notebooks" / "99_broken.ipynb")
    if medium == "live":
        with lab.open(browser, "notebooks/99_broken.ipynb") as opened:
            slides = list(live_slides(opened))
    else:
        assert main(["slides", str(folder)]) == 0
        page.goto((folder / "slides" / "99_broken.html").as_uri())
        slides = list(static_slides(page))
    assert [bool(slide.maths) for slide in slides] == [False, True, True, True]
