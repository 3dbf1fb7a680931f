"""A Sphinx extension that typesets the package's docstrings, which are written as plain text."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

import book_api
from sphinx.application import Sphinx

LETTERS = {
    "alpha": "α",
    "beta": "β",
    "eta": "η",
    "theta": "θ",
    "lam": "λ",
    "mu": "μ",
    "xi": "ξ",
    "pi": "π",
    "sigma": "σ",
    "tau": "τ",
    "phi": "φ",
    "Phi": "Φ",
    "psi": "ψ",
    "sqrt": "√",
}
SIGNS = {"<=": "≤", ">=": "≥", " - ": " − ", " * ": " × "}
BRACKETED = r"\((?:[^()]|\([^()]*\))*\)"
PIECE = re.compile(
    r"`(?P<code>[^`]+)`"
    r'|(?P<quoted>"[^"]*")'
    rf"|(?:\*\*|\^)(?P<sup>-?\w+(?:\.\d+)?|{BRACKETED})"
    r"|(?:(?<=\b[A-Za-z])|(?<=\bHe))"  # after one letter, so that r_from is told from claim_rate
    rf"_(?P<sub>[A-Za-z\d]\b|IG\b|gamma\b|{BRACKETED})"
    r"|(?<=\))(?P<plus>\+)(?=[\]\s.,:]|$)"
)


def _symbols(text: str) -> str:
    text = re.sub(r"\b[A-Za-z]+\b", lambda word: LETTERS.get(word[0], word[0]), text)
    # Elsewhere gamma is the name of a distribution.
    text = re.sub(r"(?<=α )gamma\b", "γ", text).replace("Gamma(α)", "Γ(α)")
    for plain, sign in SIGNS.items():
        text = text.replace(plain, sign)
    return re.sub(r"(?:^|(?<=[(\[ ]))-(?=[\w(])", "−", text)


def _escaped(text: str) -> str:
    return re.sub(r"([\\*|_`])", r"\\\1", text)


def inline(text: str) -> str:
    """One paragraph as reStructuredText, with powers, subscripts, Greek letters and links."""
    pieces, position = [], 0
    for match in PIECE.finditer(text):
        pieces.append(_escaped(_symbols(text[position : match.start()])))
        position, kind = match.end(), str(match.lastgroup)
        content = match[kind]
        if kind == "quoted":
            pieces.append(_escaped(content))
        elif kind == "code":
            is_public = f"lossmodels_edu.{content}" in book_api.documented()
            code = f":py:obj:`~lossmodels_edu.{content}`" if is_public else f"``{content}``"
            pieces.append(rf"\ {code}\ ")
        else:
            content = content[1:-1] if content.startswith("(") else content
            content = "γ" if (kind, content) == ("sup", "gamma") else _symbols(content)
            pieces.append(rf"\ :{'sup' if kind == 'sup' else 'sub'}:`{_escaped(content)}`\ ")
    return ("".join(pieces) + _escaped(_symbols(text[position:]))).removesuffix("\\ ")


def typeset(docstring: str) -> Iterator[str]:
    """The lines of a docstring as reStructuredText."""
    for block in re.split(r"\n\s*\n", docstring.strip("\n")):
        lines = block.split("\n")
        if block.lstrip().startswith(">>>"):
            yield from [".. code-block:: pycon", ""]
            yield from ("   " + re.sub(r" *# doctest:.*", "", line) for line in lines)
        elif block.startswith(" "):
            yield from [".. rst-class:: equation", ""]
            for line in lines:  # a wide gap parts two equations, or two columns
                yield "| " + inline(re.sub(" {2,}", "\N{EM SPACE}" * 2, line.strip()))
        elif len(lines) > 1 and all(re.match(r"\w+(, \w+)*: ", line) for line in lines):
            for names, meaning in (line.split(": ", 1) for line in lines):
                yield "* " + inline(re.sub(r"\w+", r"`\g<0>`", names) + ": " + meaning)
        elif block.startswith("- "):
            yield from ("* " + inline(" ".join(each.split())) for each in block[2:].split("\n- "))
        else:
            yield "\\ " + inline(" ".join(block.split()))  # or "A. Smith" would start a list
        yield ""


def _on_docstring(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    owner_name, _, member = name.rpartition(".")
    owner = book_api.documented().get(owner_name)
    text = book_api.docstring(owner, member) if owner else thing.__doc__
    lines[:] = typeset(inspect.cleandoc(text or ""))
    result = None if inspect.isclass(thing) else book_api.returned_class(thing)
    if result:
        lines += [f"**Returns:** :py:class:`~{book_api.full_name(result)}`.", ""]


def _on_page(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Drop the source pages' links back: they go astray where a module exports only some names."""
    if page.startswith("_modules/"):
        context["body"] = re.sub(r'<a class="viewcode-back".*?</a>\n?', "", context["body"])


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _on_docstring)
    app.connect("html-page-context", _on_page)
