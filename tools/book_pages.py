"""Turn the course's notebooks and docs into pages of the web book, at the same relative paths."""

import os
import re
import shutil
from collections.abc import Callable, Iterable
from itertools import groupby
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import course_files
import nbformat
from exercise_copy import BEGIN, END, exercise_copy
from nbformat import NotebookNode

REFERENCE = ("docs/formulas.md", "docs/glossary.md")
PICTURES = (".png", ".svg", ".jpg", ".jpeg", ".gif")
LANGUAGES = {".py": "python", ".yml": "yaml", ".toml": "toml", ".js": "javascript", ".css": "css"}
UNLISTED = "---\norphan: true\nnosearch: true\n---\n\n"
WIDGET = "application/vnd.jupyter.widget-view+json"

SLIDER_NOTE = '<p class="slider-note">The sliders of this figure are live only in JupyterLab.</p>'
EXERCISE_NOTE = (
    "```{note}\n`lm.check` and `lm.hint` are live only in JupyterLab, in `exercises/NAME`. "
    "Here, work each problem before you unfold its solution.\n```"
)

# Code and maths come first in the pattern, so that nothing inside them is taken for a link.
VERBATIM = r"(?P<ticks>`+).+?(?P=ticks)|\\\$|\$\$.+?\$\$|\$[^$]+\$"
LINK = re.compile(rf"{VERBATIM}|(?<=\]\()(?P<found>[^\s()]+)(?=\))", re.DOTALL)
SUMMARY = re.compile(rf"{VERBATIM}|<summary>(?P<found>.+?)</summary>", re.DOTALL)


def markdown_cell(text: str) -> NotebookNode:
    cell: NotebookNode = nbformat.v4.new_markdown_cell(text)
    return cell


def toctree(pages: Iterable[str], *options: str) -> str:
    return "\n".join(["```{toctree}", ":titlesonly:", *options, "", *pages, "```", ""])


def parts(first_chapter: NotebookNode, chapters: list[Path]) -> dict[str, list[Path]]:
    """The chapters under the name of their part, as the route table of chapter 0 has them."""
    starts, name = {0: ""}, None
    text = "\n".join(cell.source for cell in first_chapter.cells if cell.cell_type == "markdown")
    for heading, number in re.findall(r"(?m)^\| *(?:\*\*(.+?)\*\*|\[?(\d+)\. )", text):
        if heading:
            name = heading
        elif name:
            starts[int(number)], name = name, None
    grouped: dict[str, list[Path]] = {}
    for chapter in chapters:
        start = max(number for number in starts if number <= int(chapter.name[:2]))
        grouped.setdefault(starts[start], []).append(chapter)
    return grouped


def with_slider_notes(chapter: NotebookNode) -> list[NotebookNode]:
    cells = []
    for cell in chapter.cells:
        cells.append(cell)
        if cell.cell_type == "code" and re.search(r"(?m)^lm\.explore\(", cell.source):
            # A chapter saved from JupyterLab holds a dead widget in place of the picture.
            cell.outputs = [each for each in cell.outputs if WIDGET not in each.get("data", {})]
            cells.append(markdown_cell(SLIDER_NOTE))
    return cells


def with_folded_solutions(solutions: NotebookNode) -> list[NotebookNode]:
    """Each problem as the student meets it, and under it everything that gives the answer away."""
    blanks = iter(exercise_copy(solutions).cells)
    cells: list[NotebookNode] = []
    for is_answer, group in groupby(solutions.cells, _is_answer):
        run = list(group)
        shown = [next(blanks) for cell in run if "solution" not in cell.metadata.get("tags", [])]
        if not is_answer:
            cells += run
            continue
        for cell in run:
            if cell.cell_type == "code":
                cell.source = re.sub(rf"(?m)^ *({BEGIN}|{END})\n?", "", cell.source).rstrip()
            else:  # a heading would end the fold early
                cell.source = re.sub(r"(?m)^#+ (.+)$", r"**\1**", cell.source)
                cell.source = cell.source.removeprefix("**Solution.** ")
        cells += [cell for cell in shown if cell.cell_type == "code"]
        cells += [markdown_cell('<details class="solution"><summary>Solution</summary>'), *run]
        cells += [markdown_cell("</details>")]
    return cells


def _is_answer(cell: NotebookNode) -> bool:
    is_marked = cell.cell_type == "code" and (BEGIN in cell.source or "lm.check(" in cell.source)
    return is_marked or bool({"solution", "written-answer"} & set(cell.metadata.get("tags", [])))


def _replace(pattern: re.Pattern[str], change: Callable[[str], str], text: str) -> str:
    return pattern.sub(lambda match: change(match["found"]) if match["found"] else match[0], text)


class Pages:
    """Writes pages, and then a page for each other file of the course that they link to."""

    def __init__(self, root: Path, sources: Path, listed: Iterable[Path]) -> None:
        self.root, self.sources, self.seen = root, sources, set(listed)

    def write(self, name: str | Path, text: str) -> None:
        (self.sources / name).parent.mkdir(parents=True, exist_ok=True)
        (self.sources / name).write_text(text, encoding="utf-8")

    def document(self, path: Path, front_matter: str = "") -> None:
        text = self._markdown(path.read_text(encoding="utf-8"), path)
        self.write(path.relative_to(self.root), front_matter + text)

    def notebook(self, path: Path, notebook: NotebookNode) -> None:
        for cell in notebook.cells:
            cell.metadata = {}  # tags mean other things to Sphinx
            if cell.cell_type == "markdown":
                cell.source = self._markdown(cell.source, path)
        course_files.tidy(notebook)
        self.write(path.relative_to(self.root), nbformat.writes(notebook))

    def _markdown(self, text: str, page: Path) -> str:
        # Markdown, and so maths, is read inside HTML only after a blank line.
        text = _replace(SUMMARY, lambda words: f"<summary>\n\n{words}\n\n</summary>\n", text)
        return _replace(LINK, lambda link: self._link(link, page), text)

    def _link(self, link: str, page: Path) -> str:
        address = urlsplit(link)
        if address.scheme or address.netloc:
            return link
        target = Path(os.path.normpath(page.parent / unquote(address.path)))
        target = target if address.path else page
        if not (target.exists() and target.is_relative_to(self.root)):
            raise ValueError(f"{page.relative_to(self.root)}: broken link {link}")
        anchor = unquote(address.fragment)
        if target.suffix == ".ipynb":  # Jupyter's anchors keep their capitals and punctuation
            anchor = re.sub(r"[^\w\-]", "", anchor.lower())
        relative = os.path.relpath(self.root / self._page_for(target), page.parent)
        return quote(Path(relative).as_posix()) + (f"#{anchor}" if anchor else "")

    def _page_for(self, target: Path) -> Path:
        name = target.relative_to(self.root)
        if name.parts[:1] == ("solutions",) and target.suffix == ".ipynb":
            return Path("exercises", target.name)
        if target.suffix == ".ipynb":
            return name
        if target == self.root or name.as_posix() in course_files.FOLDERS:
            return Path("index.md")

        is_new = target not in self.seen
        self.seen.add(target)
        if target.suffix == ".md":
            if is_new:
                self.document(target, "---\norphan: true\n---\n\n")
            return name
        if target.suffix in PICTURES:
            (self.sources / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(target, self.sources / name)
            return name
        # Web servers hide names that start with a dot.
        page = Path("files", *(part.lstrip(".") for part in name.parent.parts))
        page /= name.name.replace(".", "_") + ".md"
        self.write(page, f"{UNLISTED}# `{name.as_posix()}`\n\n{_listing(target)}")
        return page


def _listing(path: Path) -> str:
    if path.is_dir():
        text = "\n".join(sorted(each.name for each in path.glob("[!._]*")))
    else:
        text = path.read_text(encoding="utf-8")
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{LANGUAGES.get(path.suffix, 'text')}\n{text.rstrip()}\n{fence}\n"


def _read(path: Path) -> NotebookNode:
    try:
        notebook = course_files.read(path)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a readable notebook: {error}") from error
    course_files.tidy(notebook)
    return notebook


def _documents(root: Path) -> list[Path]:
    """The README, the pages in the order of its table of them, and then any others."""
    readme = list(root.glob("README.md"))
    text = "".join(path.read_text(encoding="utf-8") for path in readme)
    last_table = ["", *re.findall(r"(?m)(?:^\|.*docs/.*\n)+", text)][-1]
    listed = [root / name for name in re.findall(r"\((docs/[^#)]+)", last_table)]
    found = sorted(root.glob("docs/*.md"))
    return list(dict.fromkeys([*readme, *(path for path in listed if path in found), *found]))


def write_pages(root: Path, sources: Path, api_pages: list[str]) -> None:
    """Write the chapters, exercises and docs, and add the contents to the front page."""
    documents = _documents(root)
    pages = Pages(root, sources, documents)
    for path in documents:
        pages.document(path)

    chapters = course_files.notebooks_in(root / "notebooks")
    if not chapters:
        raise ValueError(f"There are no chapters in {root / 'notebooks'}.")
    for path in chapters:
        chapter = _read(path)
        chapter.cells = with_slider_notes(chapter)
        if (root / "solutions" / path.name).exists():
            # From the solutions alone: the student's own answers stay out of the book.
            exercises = _read(root / "solutions" / path.name)
            exercises.cells = with_folded_solutions(exercises)
            exercises.cells.insert(1, markdown_cell(EXERCISE_NOTE.replace("NAME", path.name)))
            pages.notebook(root / "exercises" / path.name, exercises)
            chapter.cells.append(markdown_cell(toctree([f"/exercises/{path.stem}"], ":hidden:")))
        pages.notebook(path, chapter)

    names = [path.relative_to(root).as_posix() for path in documents]
    contents = {
        part: [f"notebooks/{path.name}" for path in paths]
        for part, paths in parts(_read(chapters[0]), chapters).items()
    }
    contents["For looking up"] = [name for name in names if name in REFERENCE]
    contents["Manual"] = [name for name in names if name not in REFERENCE]
    contents["API reference"] = api_pages
    trees = (
        toctree(entries, ":includehidden:", *([f":caption: {caption}"] if caption else []))
        for caption, entries in contents.items()
        if entries
    )
    front_page = (sources / "index.md").read_text(encoding="utf-8")
    pages.write("index.md", "\n".join([front_page, *trees]))
