"""A page for the marker: each answer with its verdict, and the written ones to mark by hand."""

import html
from collections.abc import Iterator, Sequence
from pathlib import Path

from .marking import Row
from .roster import one_line

HEAD = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.45 system-ui, sans-serif; max-width: 60em; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2em; border-top: 2px solid #444; padding-top: .5em }
table { border-collapse: collapse; width: 100% }
td, th { border-bottom: 1px solid #ccc; padding: .3em .6em; text-align: left; vertical-align: top }
td:last-child, pre { overflow-wrap: anywhere }
pre { white-space: pre-wrap; background: #f3f3f3; padding: .8em }
</style>"""
LONGEST_ANSWER = 20_000


def write_report(rows: Sequence[Row], chapter: int, path: Path) -> None:
    title = f"Homework {chapter}"
    parts = [HEAD, _tag("title", title), _tag("h1", title)]
    parts += [part for row in rows for part in _section(row)]
    with open(path, "x", encoding="utf-8", errors="replace") as file:
        file.write("\n".join(parts))


def _tag(name: str, text: object) -> str:
    return f"<{name}>{html.escape(str(text))}</{name}>"


def _line(name: str, *entries: object) -> str:
    return f"<tr>{''.join(_tag(name, entry) for entry in entries)}</tr>"


def _section(row: Row) -> Iterator[str]:
    file = one_line(row.submission.path.as_posix()) if row.submission else ""
    owner = f"{row.key['id']} {row.key['name']}".strip() if row.key else ""
    yield _tag("h2", f"{owner or file}: {row.status}")
    yield from (_tag("p", text) for text in (file, *row.notes) if text)
    if row.key is None or not row.was_read:
        return
    if row.judgements:
        yield "<table>" + _line("th", "Problem", "Answer", "Marks", "Verdict", "Given")
        for problem in row.key["problems"]:
            for answer in problem["answers"]:
                points, verdict, given = row.judgements[answer["name"]]
                marks = f"{points}/{answer['points']}"
                yield _line("td", problem["number"], answer["name"], marks, verdict, given)
        yield "</table>"
    yield from (
        _tag("p", f"{label} raised {error}") for label, error in [*row.errors.items()][1:20]
    )
    for problem in row.key["problems"]:
        if not problem["answers"]:
            number = problem["number"]
            yield _tag("h3", f"{number}. {problem['title']}: by hand, out of {problem['points']}")
            yield _tag("pre", row.written[number][:LONGEST_ANSWER] or "(blank)")
            guide = _tag("summary", "What to look for") + _tag("p", problem["solution"])
            yield f"<details>{guide}</details>"
