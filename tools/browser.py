"""Chromium and a real JupyterLab, for the browser tests and check_slides.py."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import course_files
from playwright.sync_api import Browser, Page, Route, sync_playwright

CHROMIUM_VARIABLE = "LOSSMODELS_EDU_CHROMIUM"
CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
PATIENCE_SECONDS = 180
WIDTH, HEIGHT = 1280, 720
EXTENSION = course_files.ROOT / "lossmodels_edu" / "classroom" / "slides" / "labextension"
PAGE_FAULTS = Path(__file__).with_name("page_faults.js")

NOTEBOOK = "window.jupyterapp.shell.currentWidget"
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}


def find_chromium() -> str | None:
    """The browser named by LOSSMODELS_EDU_CHROMIUM, or else one on the PATH."""
    chosen = os.environ.get(CHROMIUM_VARIABLE)
    return next(filter(None, map(shutil.which, [chosen] if chosen else CHROMIUM_NAMES)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    path = find_chromium()
    if path is None:
        raise RuntimeError(f"Chromium was not found. Install it, or set {CHROMIUM_VARIABLE}.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@contextmanager
def offline_page(browser: Browser, home: str) -> Iterator[Page]:
    """A 1280 x 720 page. A request for anything outside `home` is blocked, and is an error."""
    strays: list[str] = []

    def block(route: Route) -> None:
        strays.append(route.request.url)
        route.abort()

    context = browser.new_context(viewport={"width": WIDTH, "height": HEIGHT})
    context.set_default_timeout(1000 * PATIENCE_SECONDS)
    context.add_init_script(path=PAGE_FAULTS)
    # A pattern, unlike a function, is matched without a round trip for every request.
    context.route(re.compile(f"^(?!{re.escape(home)}|data:|blob:|about:)"), block)
    try:
        yield context.new_page()
    finally:
        context.close()
    if strays:
        raise RuntimeError(f"the page asked for {strays}, outside {home}")


def maths_faults(page: Page, selector: str = "body") -> list[str]:
    """Formulas that failed, and TeX left as text, in the elements that match."""
    faults: list[str] = page.evaluate("selector => pageFaults.maths(selector)", selector)
    return faults


@dataclass(frozen=True)
class Lab:
    """A running JupyterLab, and the copy of the course that it serves."""

    url: str
    token: str
    folder: Path

    @contextmanager
    def open(self, browser: Browser, notebook: str) -> Iterator["NotebookPage"]:
        """Open a path such as notebooks/04_aggregate_loss_by_fft.ipynb, with its kernel ready."""
        with offline_page(browser, self.url) as page:
            workspace = f"{self.url}lab/workspaces/{secrets.token_hex(4)}"
            page.goto(f"{workspace}/tree/{quote(notebook)}?token={self.token}")
            page.wait_for_function(
                f"window.jupyterapp && {NOTEBOOK}?.sessionContext?.session?.kernel"
                "?.connectionStatus === 'connected'"
                " && !document.querySelector('#jupyterlab-splash')",
                polling=100,
            )
            try:
                yield NotebookPage(page)
            finally:
                NotebookPage(page)._finish(f"{NOTEBOOK}.sessionContext.shutdown()")
                # Or the next notebook would open as a presentation.
                shutil.rmtree(self.folder / ".settings" / "@deathbeds", ignore_errors=True)


@dataclass(frozen=True)
class NotebookPage:
    """A notebook open in JupyterLab."""

    page: Page

    def command(self, name: str) -> None:
        self._finish(f"window.jupyterapp.commands.execute({name!r})")

    def _finish(self, promise: str) -> None:
        """Wait for a JavaScript promise. Left to itself, Playwright would wait for ever."""
        self.page.evaluate(
            f"""async message => {{ await Promise.race([{promise}, new Promise((_, fail) =>
                setTimeout(() => fail(new Error(message)), {1000 * PATIENCE_SECONDS}))]) }}""",
            f"{promise} did not finish in {PATIENCE_SECONDS} seconds",
        )

    def draw_every_cell(self) -> None:
        """Wait for the cells out of view, which JupyterLab draws and typesets when it is idle."""
        self.page.wait_for_function(
            f"{NOTEBOOK}.content.widgets.every(cell => !cell.isPlaceholder())", polling=100
        )
        self.settle()

    def settle(self) -> None:
        self._finish("pageFaults.settled()")

    def run_all(self) -> None:
        """Run every cell, and wait for the sliders. An error in a cell is raised here."""
        self.command("notebook:run-all-cells")
        errors = self.page.evaluate(
            f"""{NOTEBOOK}.model.toJSON().cells.flatMap(cell => cell.outputs ?? [])
                .filter(output => output.ename)
                .map(output => [output.ename, output.evalue])"""
        )
        if errors:
            raise RuntimeError(f"a cell failed: {': '.join(errors[0])}")
        self.page.wait_for_function(
            f"""{NOTEBOOK}.content.widgets.every(cell => !cell.node.isConnected
                || !cell.model.toJSON().outputs?.some(
                    output => output.data?.["application/vnd.jupyter.widget-view+json"])
                || cell.node.querySelector(".widget-image")?.naturalWidth)""",
            polling=100,
        )

    def present(self) -> None:
        """Press the toolbar's button for presentation mode."""
        self.page.locator(".jp-NotebookPanel-toolbar [data-command='deck:toggle']").click()
        self.page.locator(".jp-Deck .jp-deck-mod-visible").first.wait_for()
        self.page.locator(".course-slides-footer").wait_for()
        self.settle()


@contextmanager
def jupyterlab(folder: Path) -> Iterator[Lab]:
    """Copy the course into an empty folder, and serve it as `lossmodels-edu lab` does."""
    for name in course_files.FOLDERS:
        (folder / name).mkdir(parents=True)
        for path in course_files.notebooks_in(course_files.ROOT / name):
            shutil.copy(path, folder / name)
    for name, settings in SETTINGS.items():
        path = folder / ".settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(settings), encoding="utf-8")
    # The installed copy of the slides' extension is only as new as the last install.
    shutil.copytree(EXTENSION, folder / ".jupyter/data/labextensions/lossmodels-edu-slides")

    environment = os.environ | course_files.ONE_THREAD
    environment.pop("LOSSMODELS_EDU_SLIDERS", None)
    environment |= {
        "MPLBACKEND": course_files.INLINE_BACKEND,
        "IPYTHONDIR": str(folder / ".ipython"),
        "JUPYTER_DATA_DIR": str(folder / ".data"),
        "JUPYTER_RUNTIME_DIR": str(folder / ".runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(folder / ".settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(folder / ".workspaces"),
    }
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "lossmodels_edu", "lab", str(folder), f"--port={port}"]
    command += ["--no-browser", "--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    log = folder / ".log"
    with log.open("wb") as file:
        server = subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=file, stderr=file
        )
    try:
        yield _wait_for(server, folder, log)
    finally:
        server.terminate()
        try:
            server.wait(20)
        except subprocess.TimeoutExpired:
            server.kill()


def _wait_for(server: subprocess.Popen[bytes], folder: Path, log: Path) -> Lab:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        for path in (folder / ".runtime").glob("jpserver-*.json"):
            with suppress(ValueError, OSError):  # half written, or not listening yet
                about = json.loads(path.read_text(encoding="utf-8"))
                socket.create_connection(("127.0.0.1", about["port"])).close()
                return Lab(about["url"], about["token"], folder)
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text(errors='replace')}")
