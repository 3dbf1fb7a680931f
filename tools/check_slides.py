"""Present chapters in JupyterLab at 1280 x 720, and report each slide that does not fit."""

import argparse
import signal
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import course_files
from browser import HEIGHT, WIDTH, NotebookPage, chromium, jupyterlab, maths_faults
from PIL import Image
from playwright.sync_api import Page

SMALLEST_TEXT = 18  # pixels
SMALLEST_PICTURE = 0.9  # of its size in the notebook
ROUNDING = 2  # pixels
SHEET_COLUMNS, SHEET_ROWS = 3, 4


@dataclass(frozen=True)
class Slide:
    """What was measured on one slide. Lengths are in pixels."""

    number: int
    start: str
    is_cut_off: bool
    is_empty: bool
    too_tall: int
    too_wide: int
    smallest_text: float
    picture_scale: float
    words: int
    maths: list[str]

    def faults(self) -> list[str]:
        tests = {
            "its frame is cut off": self.is_cut_off,
            "empty": self.is_empty,
            f"{self.too_tall} px too tall": self.too_tall > ROUNDING,
            f"{self.too_wide} px too wide": self.too_wide > ROUNDING,
            f"text of {self.smallest_text:.0f} px": self.smallest_text < SMALLEST_TEXT,
            f"figure shrunk to {self.picture_scale:.0%}": self.picture_scale < SMALLEST_PICTURE,
        }
        found = [fault for fault, failed in tests.items() if failed] + self.maths
        return [f"slide {self.number} ({self.start}): {fault}" for fault in found]


def measure(page: Page, number: int, frame: str, cells: str, prose: str) -> Slide:
    sizes = page.evaluate("selectors => pageFaults.slide(...selectors)", [frame, cells])
    return Slide(number, maths=maths_faults(page, f"{cells} {prose}"), **sizes)


def live_slides(notebook: NotebookPage) -> Iterator[Slide]:
    """Run a notebook and present it. Each slide is on the screen, whole, as it is yielded."""
    page, cells = notebook.page, ".jp-Deck .jp-deck-mod-onscreen"
    notebook.draw_every_cell()
    notebook.run_all()
    notebook.present()
    page.add_style_tag(content=".jp-Cell { transition: none !important }")
    page.keyboard.press("Home")
    number, count = 0, 1
    while number < count:
        page.evaluate("new Promise(requestAnimationFrame)")
        footer, is_whole = page.evaluate(
            """hidden => [document.querySelector(".course-slides-footer").textContent,
                          !document.querySelector(hidden)]""",
            f"{cells}:not(.jp-deck-mod-visible)",
        )
        shown, count = map(int, footer.rpartition("·")[2].split("/"))
        if shown != number + 1:
            raise RuntimeError(f"the space bar led from slide {number} to slide {shown}")
        if is_whole:
            number = shown
            yield measure(page, number, ".jp-Deck .jp-Notebook", cells, ".jp-RenderedMarkdown")
        page.keyboard.press("Space")


def static_slides(page: Page) -> Iterator[Slide]:
    """The same for a page that holds a deck from `lossmodels-edu slides`."""
    page.wait_for_function("window.Reveal?.isReady()")
    page.add_style_tag(content=".fragment { transition: none !important }")
    frame = "section.present .frame"
    for index in range(page.evaluate("Reveal.getTotalSlides()")):
        page.evaluate("index => Reveal.slide(index, 0, 99)", index)  # with all its fragments
        yield measure(page, index + 1, frame, f"{frame} .cell", "> *")


def save_contact_sheets(pictures: list[Path], folder: Path, chapter: str) -> None:
    width, height, gap = WIDTH // 2, HEIGHT // 2, 6
    per_sheet = SHEET_COLUMNS * SHEET_ROWS
    for start in range(0, len(pictures), per_sheet):
        size = SHEET_COLUMNS * (width + gap), SHEET_ROWS * (height + gap)
        sheet = Image.new("RGB", size, "grey")
        for place, path in enumerate(pictures[start : start + per_sheet]):
            row, column = divmod(place, SHEET_COLUMNS)
            with Image.open(path) as picture:
                sheet.paste(picture.reduce(2), (column * (width + gap), row * (height + gap)))
        sheet.save(folder / f"{chapter}_sheet_{start // per_sheet + 1}.png")


def check(notebook: NotebookPage, name: str, folder: Path | None) -> bool:
    """Report on one chapter, and say whether every slide is sound."""
    chapter, slides, pictures = name[:2], [], []
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        for kind in ("slide", "sheet"):
            for stale in folder.glob(f"{chapter}_{kind}_*.png"):
                stale.unlink()
    for slide in live_slides(notebook):
        slides.append(slide)
        if folder:
            pictures.append(folder / f"{chapter}_slide_{slide.number:02}.png")
            notebook.page.screenshot(path=pictures[-1], caret="initial")
    if folder:
        save_contact_sheets(pictures, folder, chapter)
    faults = [fault for slide in slides for fault in slide.faults()]
    wordiest = sorted(slides, key=lambda slide: -slide.words)[:3]
    print(f"{name}: {len(slides)} slides, {len(faults)} faults", *faults, sep="\n  ")
    print(
        "  most words:", ", ".join(f"{s.words} on slide {s.number}" for s in wordiest), flush=True
    )
    return not faults


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", help="numbers, such as 04 (default: all)")
    parser.add_argument(
        "--pictures", type=Path, metavar="DIR", help="save each slide, and contact sheets, here"
    )
    options = parser.parse_args(arguments)
    paths = course_files.notebooks_in(course_files.ROOT / "notebooks")
    names = {path.name[:2]: path.name for path in paths}
    chosen = [chapter.zfill(2) for chapter in options.chapters] or list(names)
    if unknown := set(chosen) - set(names):
        parser.error(f"no chapter {min(unknown)}. The chapters are: {', '.join(names)}.")

    failures = 0
    try:
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
            chromium() as browser,
            jupyterlab(Path(scratch)) as lab,
        ):
            for chapter in chosen:
                with lab.open(browser, f"notebooks/{names[chapter]}") as notebook:
                    failures += not check(notebook, names[chapter], options.pictures)
    except RuntimeError as error:
        print(error, file=sys.stderr)
        return 1
    return 1 if failures else 0


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so the server is stopped too
    sys.exit(main(sys.argv[1:]))
