"""Slide types and quick checks, as saved. tests/browser measures the slides themselves."""

import pytest
from course_files import ROOT, notebooks_in, read
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from notebook_faults import is_personal
from slide_faults import quiz_faults, slide_type_faults

CHAPTERS = [path for path in notebooks_in(ROOT / "notebooks") if not is_personal(path)]
each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)


@each_chapter
def test_slide_types(path):
    assert slide_type_faults(read(path)) == []


@each_chapter
def test_quick_checks(path):
    assert quiz_faults(read(path)) == []


def marks(kind, *tags):
    return {"slideshow": {"slide_type": kind}, "tags": list(tags)}


def quiz(right):
    options = (
        f"<details><summary>({letter}) Option {letter}</summary>\n\n"
        f"**{'Right' if letter == right else 'No'}.** Because.\n\n</details>"
        for letter in "abc"
    )
    text = "\n\n".join(["**Quick check.** Which?", *options])
    return new_markdown_cell(text, metadata=marks("slide", "quiz"))


def chapter(right_letters="abc"):
    cells = []
    for letter in right_letters:
        cells += [new_markdown_cell("## Section", metadata=marks("slide")), quiz(letter)]
    return new_notebook(cells=cells)


def test_a_sound_chapter_has_no_faults():
    assert slide_type_faults(chapter()) + quiz_faults(chapter()) == []


PICTURE = [new_output("display_data", {"image/png": ""})]


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (new_markdown_cell("Text"), "slide type None"),
        (new_markdown_cell("Text", metadata=marks("-")), "slide type '-'"),
        (new_markdown_cell("## Heading", metadata=marks("notes")), "must start a slide"),
        (new_markdown_cell("Text", metadata=marks("fragment")), "shares a slide"),
        (new_code_cell("plot()", metadata=marks("slide"), outputs=PICTURE), "tag it output-only"),
        (new_code_cell("x = 1", metadata=marks("slide", "output-only")), "has no output"),
    ],
)
def test_a_wrong_slide_type_is_found(cell, fault):
    notebook = chapter()
    notebook.cells.append(cell)
    (found,) = slide_type_faults(notebook)
    assert fault in found


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("**No.**", "**Right.**", "exactly one right"),
        ("**No.** Because.", "**No.**", "and explain"),
        ("Option b", "$b$", "keep maths"),
        ("(c)", "(d)", "letter three or four"),
        ("Which?", "Pick.", "a question"),
        ("</details>\n\n", "</details>\n\nStray text\n\n", "write each option"),
    ],
)
def test_a_malformed_quick_check_is_found(old, new, fault):
    notebook = chapter()
    notebook.cells[1].source = notebook.cells[1].source.replace(old, new)
    (found,) = quiz_faults(notebook)
    assert fault in found


@pytest.mark.parametrize(("letters", "fault"), [("ab", "2 quick checks"), ("bbb", "same place")])
def test_too_few_or_predictable_quick_checks_are_found(letters, fault):
    (found,) = quiz_faults(chapter(letters))
    assert fault in found
