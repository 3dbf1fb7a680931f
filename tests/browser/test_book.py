"""The real web book, opened from its files in Chromium with the network cut off."""

from urllib.parse import unquote, urldefrag

import build_book
import course_files
import pytest
from browser import maths_faults, offline_page

pytestmark = pytest.mark.sweep

LINKS = "[...document.querySelectorAll('article a[href]')].map(link => link.href)"
IDS = "[...document.querySelectorAll('[id]')].map(element => element.id)"
BROKEN_PICTURES = "[...document.images].filter(img => !img.naturalWidth).map(img => img.src)"
# A fold that is closed too late hides the next section; one closed too early shows the answer.
BROKEN_FOLDS = """[...document.querySelectorAll('details')].filter(
    fold => fold.open || fold.querySelector('section') || fold.children.length < 2
).map(fold => fold.textContent.slice(0, 80))"""


@pytest.fixture(scope="module")
def book():
    return build_book.build().parent


@pytest.fixture
def page(browser, book):
    with offline_page(browser, book.as_uri()) as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(f"{page.url}: {error}"))
        page.on("requestfailed", lambda request: errors.append(f"{page.url}: no {request.url}"))
        yield page
    assert errors == []


def typeset(page):
    page.wait_for_load_state()
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")


def test_every_page(page, book):
    faults, links, ids, formulas = [], set(), {}, {}
    for path in sorted(book.rglob("*.html")):
        name = path.relative_to(book).as_posix()
        page.goto(path.as_uri())
        typeset(page)
        found = maths_faults(page, "article") + page.evaluate(BROKEN_PICTURES)
        faults += [f"{name}: {fault}" for fault in found + page.evaluate(BROKEN_FOLDS)]
        links |= {link for link in page.evaluate(LINKS) if link.startswith("file:")}
        ids[page.url] = {"", *page.evaluate(IDS)}
        formulas[name] = page.locator("article mjx-container").count()
    assert faults == []
    targets = map(urldefrag, sorted(links))
    assert [each for each in targets if unquote(each.fragment) not in ids.get(each.url, ())] == []
    for chapter in course_files.notebooks_in(course_files.ROOT / "notebooks"):
        assert formulas[f"notebooks/{chapter.stem}.html"] > 0
        assert f"exercises/{chapter.stem}.html" in formulas


@pytest.mark.parametrize(
    ("word", "found_in"),
    [
        ("gamma", "notebooks/05_moment_approximations.html"),  # highlighting must spare \gamma
        ("kebangkrutan", "docs/glossary.html"),
        ("compound_panjer", "api/aggregate.html"),
    ],
)
def test_search(page, book, word, found_in):
    page.goto((book / "index.html").as_uri())
    page.locator(".sidebar-search").fill(word)
    page.keyboard.press("Enter")
    page.get_by_text("Search finished").wait_for()
    assert word in " ".join(page.locator("ul.search .context").all_inner_texts()).lower()
    page.locator(f"ul.search a[href*='{found_in}']").first.click()
    page.wait_for_url(f"**/{found_in}*")
    typeset(page)
    page.locator("article .highlighted").first.wait_for(state="attached")
    assert maths_faults(page, "article") == []


def test_a_solution_unfolds_with_its_maths(page, book):
    page.goto((book / "exercises" / "02_collective_risk_model.html").as_uri())
    typeset(page)
    solution = page.locator("details.solution").first
    assert not solution.locator("mjx-container").first.is_visible()
    solution.locator("summary").click()
    assert solution.locator("mjx-container").first.is_visible()
