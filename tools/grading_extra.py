"""A pytest plugin: without the grading extra, leave out what needs it, and say so."""

from importlib.util import find_spec
from pathlib import Path

import pytest
from course_files import ROOT

IS_INSTALLED = find_spec("nbgrader") is not None
PACKAGE = ROOT / "lossmodels_edu" / "classroom" / "homework"
TESTS = ROOT / "tests" / "homework"


def pytest_configure(config: pytest.Config) -> None:
    if not IS_INSTALLED and config.getoption("--sweep"):
        raise pytest.UsageError('With --sweep every test must run: pip install -e ".[grading]"')


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    if IS_INSTALLED or collection_path.name in ("form.py", "test_sets.py"):
        return None
    return collection_path.parent in (PACKAGE, TESTS) or None


def pytest_terminal_summary(terminalreporter: "pytest.TerminalReporter") -> None:
    if not IS_INSTALLED:
        terminalreporter.section("releasing and grading homework, left out of the tests")
        terminalreporter.line(
            "These need nbgrader, which only lecturers use. See docs/homework.md to install it."
        )
