"""The book's builder, on a course of two small chapters. The real book is in tests/browser."""

import re

import book_api
import book_pages
import build_book
import course_files
import pytest
from book_docstrings import typeset
from docutils.core import publish_parts
from docutils.writers import html4css1
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import lossmodels_edu as lm
import start

ROUTE = "| Chapter |\n|:--|\n| 0. Start |\n| **Part I. Sums** |\n| [1. Adding](01_adding.ipynb) |"
QUIZ = "<details><summary>(a) $x^2$</summary>\n\n**Right.** $y^2$\n\n</details>"


def save(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    course_files.write(new_notebook(cells=list(cells)), path)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    root = tmp_path_factory.mktemp("my cöurse")
    save(root / "notebooks/00_start_here.ipynb", new_markdown_cell(f"# 0. Start\n\n{ROUTE}"))
    save(
        root / "notebooks/01_adding.ipynb",
        new_markdown_cell("# 1. Adding\n\n## 1.1 The Sum\n\n$E[X](1+r)$ and `f[0](x)`"),
        new_markdown_cell(QUIZ, metadata={"tags": ["quiz"]}),
        new_code_cell("lm.explore(draw, x=(0, 1))"),
    )
    save(
        root / "solutions/01_adding.ipynb",
        new_markdown_cell("# Exercises 1\n\n## Exercise 1.1\n\nAdd them."),
        new_code_cell(
            '### BEGIN SOLUTION\ntotal = 4242\n### END SOLUTION\nlm.check("1.1", total)',
            outputs=[new_output("stream", text="It is 4242")],
        ),
        new_markdown_cell("### Why\n\nIt comes to 4242.", metadata={"tags": ["solution"]}),
        new_markdown_cell("## Exercise 1.2\n\nExplain."),
        new_markdown_cell("Because 4242.", metadata={"tags": ["written-answer"]}),
    )
    save(root / "exercises/01_adding.ipynb", new_markdown_cell("# My private attempt"))
    (root / "tool.py").write_text("print('```')\n")
    (root / "docs").mkdir()
    for name in ("install", "formulas", "glossary"):
        (root / f"docs/{name}.md").write_text(
            f"# {name}\n\n[a](../notebooks/01_adding.ipynb#1.1-The-Sum) [b](../tool.py)"
            " [c](../solutions/01_adding.ipynb)\n"
        )
    return root


@pytest.fixture(scope="module")
def book(course):
    return build_book.build(course, course / "book", with_api=False).parent


def article(path):
    return re.search(r"(?s)<article.*</article>", path.read_text(encoding="utf-8"))[0]


def test_every_answer_is_folded_and_the_students_own_is_left_out(book):
    page = article(book / "exercises/01_adding.html")
    unfolded, folds = re.subn(r"(?s)<details.*?</details>", "", page)
    assert folds == 2 and page.count("4242") == 4 and "4242" not in unfolded
    assert "your code here" in unfolded and "Explain." in unfolded
    assert "private attempt" not in page and "BEGIN SOLUTION" not in page


def test_a_quiz_keeps_its_maths_and_a_slider_gets_a_note(book):
    page = article(book / "notebooks/01_adding.html")
    assert re.search(r"(?s)<summary>.*\\\(x\^2\\\).*</summary>.*\\\(y\^2\\\).*</details>", page)
    assert r"\(E[X](1+r)\)" in page and "live only in JupyterLab" in page


def test_links_reach_headings_source_files_and_solutions(book):
    links = re.findall(r'href="\.\./([^"]+)"', article(book / "docs/install.html"))
    heading, source, solutions = (link.partition("#") for link in links)
    assert f'id="{heading[2]}"' in article(book / heading[0]) and "sum" in heading[2]
    assert "print" in article(book / source[0])
    assert solutions[0] == "exercises/01_adding.html"


def test_chapters_stand_in_their_parts(book):
    assert re.search(r"(?s)0\. Start.*Part I\. Sums.*1\. Adding", article(book / "index.html"))
    chapters = course_files.notebooks_in(course_files.ROOT / "notebooks")
    parts = book_pages.parts(course_files.read(chapters[0]), chapters)
    assert [paths[0].name[:2] for paths in parts.values()] == ["00", "01", "06", "09", "12"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[a](install.md#nowhere)", "(?s)docs.new.md.*WARNING.*nowhere"),
        ("[a](nowhere.md)", "docs.new.md: broken link nowhere.md"),
    ],
)
def test_a_fault_fails_the_build_and_leaves_the_last_book(course, book, text, complaint):
    page = course / "docs/new.md"
    page.write_text(f"# New\n\n{text}\n")
    try:
        with pytest.raises(build_book.BookError, match=complaint):
            build_book.build(course, book, with_api=False)
    finally:
        page.unlink()
    assert (book / "index.html").exists() and not (book / "docs/new.html").exists()


def test_nothing_new_means_no_build(course, book, monkeypatch):
    monkeypatch.delattr(build_book, "run_sphinx")
    assert build_book.build(course, book, with_api=False).exists()


def test_someone_elses_folder_is_not_replaced(course, tmp_path):
    (tmp_path / "notes.txt").touch()
    with pytest.raises(build_book.BookError, match="did not make"):
        build_book.build(course, tmp_path)
    assert (tmp_path / "notes.txt").exists()


def test_start_runs_the_builder():
    command, extra = start.parse(["book"])
    assert start.arguments_for(command, extra, course_files.ROOT) == [build_book.__file__]


def test_the_reference_has_every_public_name_and_result():
    names = {name.split(".")[-1] for name in book_api.documented()}
    assert names >= {*lm.__all__, *(name for part in lm._LAZY.values() for name in part)}
    assert names >= {"GammaIG", "ArrivalFit", "Estimate", "Evidence", "SurplusPath"}
    assert {"mean", "cdf", "tail_index"} <= set(book_api.members(lm.Pareto))
    assert book_api.undocumented() == []


def test_a_missing_docstring_is_noticed(monkeypatch):
    monkeypatch.setattr(lm.Compound.tvar, "__doc__", None)
    assert book_api.undocumented() == ["lossmodels_edu.Compound.tvar"]


@pytest.mark.parametrize(
    ("plain", "html"),
    [
        ("(theta / x)**alpha", "(θ / x)<sup>α</sup>"),
        ("x**(alpha - 1) g_(k-j), f_0", "x<sup>α − 1</sup> g<sub>k-j</sub>, f<sub>0</sub>"),
        ("E[(S - d)+] <= |mu|", "E[(S − d)<sub>+</sub>] ≤ |μ|"),
        (
            'a gamma law, "normal-power", claim_rate',
            "a gamma law, &quot;normal-power&quot;, claim_rate",
        ),
    ],
)
def test_equations_in_docstrings(plain, html):
    body = publish_parts("\n".join(typeset(plain)), writer=html4css1.Writer())["body"]
    assert body.strip() == f"<p>{html}</p>"
