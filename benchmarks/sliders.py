"""From a slider's move to the new picture, in JupyterLab: `python -m benchmarks.sliders`."""

import argparse
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks import page
from benchmarks.page import duration

sys.path.append(str(page.ROOT / "tools"))
import course_files  # noqa: E402
from browser import NOTEBOOK, NotebookPage, chromium, jupyterlab  # noqa: E402

CLOCK = Path(__file__).with_name("slider_clock.js")
MEDIAN, WORST = 0.25, 1.0


class Panel(NamedTuple):
    chapter: int
    controls: str
    seconds: list[float]
    backlog: int | None  # None without a slider to drag


def keep_code_up_to_last_panel(path: Path) -> int:
    """Drop the cells that the panels do not need from this copy, and count the panels."""
    notebook = course_files.read(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    panels = [index for index, cell in enumerate(code) if re.search(r"\bexplore\(", cell.source)]
    notebook.cells = code[: max(panels, default=-1) + 1]
    for cell in notebook.cells:
        cell.outputs = []
    course_files.write(notebook, path)
    return len(panels)


def measure(notebook: NotebookPage, chapter: int, count: int) -> Iterator[Panel]:
    notebook.draw_every_cell()
    notebook.run_all()
    notebook.page.add_script_tag(path=CLOCK)
    notebook.page.wait_for_function(f"{NOTEBOOK}.sessionContext.session.kernel.status === 'idle'")
    panels = notebook.page.locator(".widget-vbox:has(> .widget-image)").all()
    if len(panels) < count:
        raise RuntimeError(f"chapter {chapter} shows {len(panels)} of its {count} panels")
    for panel in panels:
        panel.scroll_into_view_if_needed()
        labels = panel.locator("label").all_text_contents()
        controls = ", ".join(label.strip() for label in labels if re.search(r"\w", label))
        seconds = panel.evaluate("panel => sliderClock.times(panel)")
        if not seconds:
            raise RuntimeError(f"no move of {controls} changed the picture in chapter {chapter}")
        yield Panel(chapter, controls, seconds, panel.evaluate("panel => sliderClock.drag(panel)"))


def report(panels: list[Panel]) -> list[str]:
    moves = [seconds for panel in panels for seconds in panel.seconds]
    backlog = max(panel.backlog or 0 for panel in panels)
    targets = [
        (f"Median move under {duration(MEDIAN)}", duration(median(moves)), median(moves) < MEDIAN),
        (f"No move over {duration(WORST)}", duration(max(moves)), max(moves) <= WORST),
        ("A drag queues no stale frames", f"backlog at most {backlog}", backlog <= 1),
    ]
    rows = [
        [chapter, controls, len(times), duration(median(times)), duration(max(times)), queue or "–"]
        for chapter, controls, times, queue in panels
    ]
    header = ["Chapter", "Controls", "Moves", "Median", "Worst", "Backlog in a drag"]
    return [page.verdicts(targets), page.table(header, rows)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", type=int, nargs="*", help="only these; the page is left alone")
    chosen = parser.parse_args().chapters
    panels = []
    with tempfile.TemporaryDirectory() as folder, jupyterlab(Path(folder)) as lab, chromium() as b:
        for path in course_files.notebooks_in(lab.folder / "notebooks"):
            chapter, count = int(path.name[:2]), keep_code_up_to_last_panel(path)
            if not count or (chosen and chapter not in chosen):
                continue
            with lab.open(b, f"notebooks/{path.name}") as notebook:
                for panel in measure(notebook, chapter, count):
                    print(panel, file=sys.stderr)
                    panels.append(panel)
        browser = f"Chromium {b.version}"
    if chosen:
        print(*report(panels), sep="\n\n")
    else:
        conditions = page.conditions("matplotlib", "jupyterlab", "ipywidgets", others=[browser])
        page.publish("sliders", *report(panels), conditions)


if __name__ == "__main__":
    main()
