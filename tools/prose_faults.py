"""Broken links and unportable maths, in Markdown files and the Markdown cells of notebooks."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

import course_files
from markdown_it import MarkdownIt
from markdown_it.token import Token

MARKDOWN = MarkdownIt("commonmark").enable("table")
CODE_SPAN = re.compile(r"(`+).+?\1", re.DOTALL)
MATHS = re.compile(r"\$\$.+?\$\$|\$(?:(?!\n\s*\n)[^$])+\$", re.DOTALL)
MACRO_DEFINITION = re.compile(
    r"\\((re)?newcommand|providecommand|newenvironment|g?def|let|DeclareMathOperator|require)"
    r"(?![A-Za-z])"
)
OTHER_DELIMITER = re.compile(r"\\\(|\\\[|\\begin\{\w+\*?\}")


def link_faults(path: Path) -> list[str]:
    """Relative links, images and #anchors that lead nowhere. Web addresses are not fetched."""
    faults = []
    for link in _links(path):
        parts = urlsplit(link)
        if parts.scheme or parts.netloc:
            continue
        target = path.parent / unquote(parts.path) if parts.path else path
        anchor = unquote(parts.fragment)
        if parts.path.startswith("/") or not _exists_as_spelt(target):
            faults.append(f"broken link {link}: no such file")
        elif anchor and target.suffix in (".md", ".ipynb") and anchor not in _anchors(target):
            faults.append(f"broken link {link}: no such heading")
    return faults


def maths_faults(path: Path) -> list[str]:
    """Maths that JupyterLab, GitHub and a web page would not all show alike."""
    faults = []
    for source in _sources(path):
        text = _without_code(source).replace(r"\$", "")
        faults += [f"defines a macro with {found[0]}" for found in MACRO_DEFINITION.finditer(text)]
        prose = MATHS.sub("", text)
        faults += [f"has {found} outside $…$" for found in OTHER_DELIMITER.findall(prose)]
        faults += [
            f"has an unpaired $ (write \\$ for dollars): {line.strip()[:80]}"
            for line in prose.splitlines()
            if "$" in line
        ]
    return faults


def _sources(path: Path) -> list[str]:
    if path.suffix == ".ipynb":
        cells = course_files.read(path).cells
        return [cell.source for cell in cells if cell.cell_type == "markdown"]
    return [path.read_text(encoding="utf-8")]


def _without_code(source: str) -> str:
    lines = source.split("\n")
    for token in MARKDOWN.parse(source):
        if token.type == "fence" and token.map:
            first, end = token.map
            lines[first:end] = [""] * (end - first)
    return CODE_SPAN.sub("code", "\n".join(lines))


def _tokens(source: str) -> Iterator[Token]:
    for token in MARKDOWN.parse(source):
        yield token
        yield from token.children or []


def _html_attributes(token: Token, names: str) -> list[str]:
    is_html = token.type in ("html_block", "html_inline")
    return re.findall(rf"""\s(?:{names})=["']([^"']+)""", token.content) if is_html else []


def _links(path: Path) -> Iterator[str]:
    for source in _sources(path):
        # Maths goes first, or $E[X](1 + r)$ would read as a link.
        for token in _tokens(MATHS.sub("maths", _without_code(source).replace(r"\$", ""))):
            yield from (str(token.attrs[name]) for name in ("href", "src") if name in token.attrs)
            yield from _html_attributes(token, "href|src")


def _exists_as_spelt(path: Path) -> bool:
    """Windows and macOS forgive the wrong letter case; a web server does not."""
    path = Path(os.path.normpath(path))
    return path.exists() and path.name in os.listdir(path.parent)


def _anchors(path: Path) -> set[str]:
    anchors: set[str] = set()
    repeats: Counter[str] = Counter()
    for source in _sources(path):
        in_heading = False
        for token in _tokens(source):
            anchors.update(_html_attributes(token, "id|name"))
            if in_heading:
                words = (part for part in token.children or [] if part.type != "html_inline")
                title = "".join(part.content for part in words)
                if path.suffix == ".ipynb":  # Jupyter keeps case and punctuation
                    anchors.add(title.replace(" ", "-"))
                else:  # GitHub drops both, and numbers the repeats
                    slug = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
                    anchors.add(f"{slug}-{repeats[slug]}" if repeats[slug] else slug)
                    repeats[slug] += 1
            in_heading = token.type == "heading_open"
    return anchors
