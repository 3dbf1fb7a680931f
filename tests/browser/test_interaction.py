"""What a student and a lecturer do, with the keyboard and the mouse."""

import re

import pytest
from browser import NOTEBOOK, maths_faults
from check_slides import measure, static_slides
from course_files import ROOT
from notebook_faults import is_personal
from playwright.sync_api import expect

from lossmodels_edu.classroom.cli import main

CHAPTER = "notebooks/04_aggregate_loss_by_fft.ipynb"
SHOWN = ".jp-Deck .jp-deck-mod-visible"
expect.set_options(timeout=60_000)


def pixels(picture):
    return picture.evaluate(
        """async image => {
            await image.decode();
            const canvas = document.createElement("canvas");
            [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
            canvas.getContext("2d").drawImage(image, 0, 0);
            return canvas.toDataURL();
        }"""
    )


def move_slider(page, widget, key, then_prints):
    picture = widget.locator(".widget-image")
    before = pixels(picture)
    widget.locator(".noUi-handle").click()
    page.keyboard.press(key)
    expect(widget).to_contain_text(then_prints)
    assert pixels(picture) != before


def test_a_chapter_is_run_and_then_presented(open_notebook):
    with open_notebook(CHAPTER) as notebook:
        page = notebook.page
        notebook.draw_every_cell()
        notebook.run_all()
        assert maths_faults(page, ".jp-RenderedMarkdown") == []
        cell = page.locator(".jp-CodeCell", has=page.locator(".widget-image")).first
        code = cell.locator(".jp-InputArea")
        expect(cell).to_contain_text("Mean on the grid 3.012")
        expect(code).to_be_visible()
        move_slider(page, cell, "End", then_prints="Mean on the grid 2.248")

        page.evaluate(f"{NOTEBOOK}.content.activeCellIndex = 1")  # a cell of notes
        notebook.present()
        footer, prose = page.locator(".course-slides-footer"), page.locator(f"{SHOWN} p").first
        expect(footer).to_contain_text("· 1 /")
        expect(prose).to_have_css("font-size", re.compile(r"^2[4-9]"))
        for _ in range(30):
            if "jp-deck-mod-visible" in cell.get_attribute("class"):
                break
            page.keyboard.press("Space")
        expect(prose).to_contain_text("Predict first")
        expect(code).to_be_hidden()
        move_slider(page, cell, "Home", then_prints="Mean on the grid 3.091")

        page.keyboard.press("PageDown")
        expect(page.locator(f"{SHOWN} details").get_by_text("They do not cancel")).to_be_visible()
        page.keyboard.press("ArrowRight")
        option = page.locator(f"{SHOWN} details").first
        expect(option.locator("p")).to_be_hidden()
        option.locator("summary").click()
        expect(option.get_by_text("No.")).to_be_visible()

        page.keyboard.press("Escape")
        expect(footer).to_have_count(0)
        expect(code).to_be_visible()
        expect(page.locator(".jp-RenderedMarkdown p").first).to_have_css("font-size", "14px")


def test_an_exercise_is_answered_wrongly_and_then_rightly(open_notebook):
    with open_notebook("exercises/00_start_here.ipynb") as notebook:
        page = notebook.page
        notebook.draw_every_cell()
        notebook.run_all()
        cell = page.locator(".jp-CodeCell").nth(1)
        feedback = cell.locator(".jp-OutputArea")
        expect(feedback).to_contain_text("… Exercise 0.1")
        for answer, reply in [("costs.mean()", "✗ Exercise 0.1"), ("380", "✓ Exercise 0.1")]:
            cell.locator(".cm-content").click()
            page.keyboard.press("ControlOrMeta+a")
            page.keyboard.insert_text(f'lm.check("0.1", {answer})')
            page.keyboard.press("Control+Enter")
            expect(feedback).to_contain_text(reply)


def test_a_static_deck_opens_offline(page, tmp_path):
    if is_personal(ROOT / CHAPTER):
        pytest.skip("the notebook holds your own work")
    (tmp_path / "notebooks").mkdir()
    (tmp_path / CHAPTER).write_bytes((ROOT / CHAPTER).read_bytes())
    assert main(["slides", str(tmp_path)]) == 0
    page.goto((tmp_path / "slides" / "index.html").as_uri())
    page.get_by_text("4. Aggregate loss by FFT").click()
    assert [fault for slide in static_slides(page) for fault in slide.faults()] == []
    assert page.locator("mjx-container svg").count() > 100
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") > 5

    page.keyboard.press("Home")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    expect(opened.value.locator(".speaker-controls-notes")).to_contain_text("amount is tiny")


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("<p style='height: 700px; margin: 0'>Tall</p>", "100 px too tall"),
        ("<pre style='overflow: auto'>" + "wide " * 99 + "</pre>", "too wide"),
        ("<p style='font-size: 12px'>Small</p>", "text of 12 px"),
        ("<p>It costs $x</p>", "unrendered maths"),
        ("<p><span data-mjx-error='Missing brace'>x</span></p>", "maths error: Missing brace"),
        ("<p></p>", "empty"),
    ],
    ids=["tall", "wide", "small", "dollar", "error", "empty"],
)
def test_a_faulty_slide_is_found(page, tmp_path, content, fault):
    path = tmp_path / "slide.html"
    frame = "<main style='height: 600px; font-size: 24px'>"
    path.write_text(f"<!doctype html>{frame}<div>{content}</div></main>")
    page.goto(path.as_uri())
    (found,) = measure(page, 1, "main", "main > div", "p").faults()
    assert fault in found
