"""Faults in a chapter's slide types and quick checks. docs/slides.md gives the rules."""

import re

from nbformat import NotebookNode

SHOWN = ("slide", "fragment", "")
SLIDE_TYPES = (*SHOWN, "notes", "skip")
QUESTION = "**Quick check.** "
OPTION = re.compile(r"<details><summary>\((\w)\) ([^\n]+)</summary>\n\n(.+?)\n\n</details>", re.S)
VERDICT = re.compile(r"\*\*(Right|No)\.\*\* \S")


def _slide_type(cell: NotebookNode) -> object:
    return cell.metadata.get("slideshow", {}).get("slide_type")


def _has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _name(cell: NotebookNode) -> str:
    return repr(cell.source[:50])


def slide_type_faults(notebook: NotebookNode) -> list[str]:
    faults = []
    after_quiz = False
    for index, cell in enumerate(notebook.cells):
        kind, is_quiz = _slide_type(cell), _has_tag(cell, "quiz")
        is_heading = cell.cell_type == "markdown" and re.match("##? ", cell.source)
        draws = any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
        if kind not in SLIDE_TYPES:
            faults.append(f"{_name(cell)} has slide type {kind!r}, not one of {SLIDE_TYPES}")
        elif kind != "slide" and (index == 0 or is_heading or is_quiz):
            faults.append(f"{_name(cell)} must start a slide")
        elif after_quiz and kind in ("fragment", ""):
            faults.append(f"{_name(cell)} shares a slide with a quick check")
        if kind in SHOWN and draws and not _has_tag(cell, "output-only"):
            faults.append(f"{_name(cell)} draws, so tag it output-only")
        if _has_tag(cell, "output-only") and not cell.get("outputs"):
            faults.append(f"{_name(cell)} is tagged output-only, but has no output")
        if kind in SHOWN:
            after_quiz = is_quiz
    return faults


def quiz_faults(notebook: NotebookNode) -> list[str]:
    faults, right_letters, sections = [], set(), []
    section = 0
    for cell in notebook.cells:
        section += cell.cell_type == "markdown" and cell.source.startswith("## ")
        if _has_tag(cell, "quiz"):
            sections.append(section)
            faults += [f"{_name(cell)}: {fault}" for fault in _form_faults(cell.source)]
            options = OPTION.findall(cell.source)
            right_letters |= {letter for letter, _, reply in options if reply.startswith("**Right")}
        elif QUESTION in cell.source:
            faults.append(f"{_name(cell)} is a quick check without the tag quiz")
    if len(sections) not in (3, 4):
        faults.append(f"there are {len(sections)} quick checks, not three or four")
    elif len(set(sections)) < 3:
        faults.append("the quick checks must be spread over three sections or more")
    if len(sections) > 1 and len(right_letters) == 1:
        faults.append("the right option is always in the same place")
    return faults


def _form_faults(source: str) -> list[str]:
    options = OPTION.findall(source)
    question = source.partition("<details>")[0]
    verdicts = [match and match[1] for match in (VERDICT.match(reply) for *_, reply in options)]
    rules = {
        f"start with {QUESTION}and a question": question.startswith(QUESTION) and "?" in question,
        "letter three or four options from (a)": "".join(o[0] for o in options) in ("abc", "abcd"),
        "write each option as in docs/slides.md, with nothing after the last": (
            OPTION.sub("", source).strip() == question.strip()
        ),
        "keep maths and markup out of the options": not any(
            re.search(r"[$`\\]|\*\*|<\w", text) for _, text, _ in options
        ),
        "start each reply with **Right.** or **No.**, and explain": all(verdicts),
        "have exactly one right option": verdicts.count("Right") == 1,
    }
    return [rule for rule, is_kept in rules.items() if not is_kept]
