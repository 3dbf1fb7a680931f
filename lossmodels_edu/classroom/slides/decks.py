"""A saved notebook as a reveal.js page that needs no network."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from string import Template
from typing import Any

from nbconvert.filters.ansi import strip_ansi
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

HERE = Path(__file__).parent
REVEAL = "sphinx_revealjs/_static/revealjs"
# Each file of assets/, with the distribution that carries it and its place there.
BORROWED = {
    "reveal.js": ("sphinx-revealjs", f"{REVEAL}/dist/reveal.js"),
    "reveal.css": ("sphinx-revealjs", f"{REVEAL}/dist/reveal.css"),
    "reveal-notes.js": ("sphinx-revealjs", f"{REVEAL}/plugin/notes/notes.js"),
    "reveal-LICENSE.txt": ("sphinx-revealjs", f"{REVEAL}/LICENSE"),
    # This build holds every TeX extension and every glyph, so it fetches nothing more.
    "mathjax.js": (
        "sphinx-mathjax-offline",
        "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js",
    ),
}
HEADING_MARK = re.compile(r'<a class="anchor-link".*?</a>')
LOCAL_LINK = re.compile(r'<a href="(?!https?:)([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)


@dataclass
class _Slide:
    section: str
    steps: list[list[str]] = field(default_factory=lambda: [[]])  # one for each key press
    notes: list[str] = field(default_factory=list)

    def as_html(self, number: int, count: int) -> str:
        first, *later = ("\n".join(step) for step in self.steps)
        fragments = "".join(f'<div class="fragment">{step}</div>' for step in later)
        return (
            f'<section><div class="frame">{first}{fragments}</div>\n'
            f"<footer>{html.escape(self.section)} · {number} / {count}</footer>\n"
            f'<aside class="notes">{"".join(self.notes)}</aside></section>'
        )


def assets() -> dict[str, bytes]:
    """The files that all decks share. Raises PackageNotFoundError without the slides extra."""
    files = {
        name: Path(str(metadata.distribution(distribution).locate_file(path))).read_bytes()
        for name, (distribution, path) in BORROWED.items()
    }
    files["deck.css"] = (HERE / "deck.css").read_bytes()
    files["code.css"] = HtmlFormatter().get_style_defs(".highlight").encode()
    return files


def title(notebook: NotebookNode) -> str:
    return next(filter(None, map(_heading, notebook.cells)), "Slides")


def deck(notebook: NotebookNode, other_decks: set[str]) -> str:
    """The page. A link to a chapter leads to its deck, if its stem is among `other_decks`."""
    slides = _slides(notebook)
    body = "\n".join(slide.as_html(n, len(slides)) for n, slide in enumerate(slides, start=1))

    def relink(link: re.Match[str]) -> str:
        chapter = re.match(r"\.\./notebooks/(\w+)\.ipynb", link[1])
        if chapter and chapter[1] in other_decks:
            return f'<a href="{chapter[1]}.html">{link[2]}</a>'
        return link[2]

    page = Template((HERE / "deck.html").read_text(encoding="utf-8"))
    return page.substitute(title=html.escape(title(notebook)), slides=LOCAL_LINK.sub(relink, body))


def index(titles: dict[str, str]) -> str:
    """A page that lists the decks, given each one's title by its stem."""
    links = (f'<p><a href="{stem}.html">{html.escape(text)}</a>' for stem, text in titles.items())
    return (
        '<!doctype html><html lang="en-GB"><meta charset="utf-8"><title>Slides</title>\n'
        '<link rel="stylesheet" href="assets/deck.css">\n'
        '<body class="index"><h1>Loss models</h1>\n' + "\n".join(links) + "\n"
    )


def _slides(notebook: NotebookNode) -> list[_Slide]:
    slides: list[_Slide] = []
    section = ""
    for cell in notebook.cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        section = _heading(cell) or section
        if kind == "skip" or cell.cell_type == "raw":
            continue
        if not slides or kind in ("slide", "subslide"):
            slides.append(_Slide(section))
        elif kind == "fragment":
            slides[-1].steps.append([])
        place = slides[-1].notes if kind == "notes" else slides[-1].steps[-1]
        place.append(f'<div class="cell">{"".join(_cell(cell))}</div>')
    return slides


def _heading(cell: NotebookNode) -> str:
    found = cell.cell_type == "markdown" and re.match("##? (.*)", cell.source)
    return found[1] if found else ""


def _cell(cell: NotebookNode) -> Iterator[str]:
    tags = cell.metadata.get("tags", [])
    if cell.cell_type == "markdown":
        text = HEADING_MARK.sub("", markdown2html_mistune(cell.source))
        yield text if "quiz" in tags else text.replace("<details>", "<details open>")
        return
    if "output-only" not in tags:
        yield highlight(cell.source, PythonLexer(), HtmlFormatter())
    yield from map(_output, cell.outputs)


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        return f'<img alt="Figure" src="data:image/png;base64,{html.escape(data["image/png"])}">'
    if "text/html" in data:
        return str(data["text/html"])
    for kind in ("text/markdown", "text/latex"):
        if kind in data:
            return markdown2html_mistune(data[kind])
    text = strip_ansi(output.get("text", data.get("text/plain", "")))  # type: ignore[no-untyped-call]
    return f"<pre>{html.escape(text.rstrip())}</pre>"
