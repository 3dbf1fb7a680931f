"""Fixtures for tests in a real browser. The machinery is in tools/browser.py."""

import pytest
from browser import CHROMIUM_VARIABLE, chromium, find_chromium, jupyterlab, offline_page
from course_files import ROOT
from notebook_faults import is_personal


@pytest.fixture(scope="module")
def browser(pytestconfig):
    """Chromium. Playwright holds an event loop while it runs, so it stops after each module."""
    if find_chromium() is None:
        reason = f"Chromium was not found: install it, or set {CHROMIUM_VARIABLE} to its path"
        (pytest.fail if pytestconfig.getoption("--sweep") else pytest.skip)(reason)
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """JupyterLab on loopback, with a token, serving a copy of the course."""
    with jupyterlab(tmp_path_factory.mktemp("course")) as running:
        yield running


@pytest.fixture
def open_notebook(browser, lab):
    """Call it with a path such as "notebooks/00_start_here.ipynb", in a `with` statement."""

    def opener(name):
        if is_personal(ROOT / name):
            pytest.skip("the notebook holds your own work")
        return lab.open(browser, name)

    return opener


@pytest.fixture
def page(browser, tmp_path_factory):
    """A 1280 x 720 page for file:// addresses in pytest's folders. Any other request fails."""
    with offline_page(browser, tmp_path_factory.getbasetemp().as_uri()) as opened:
        yield opened
