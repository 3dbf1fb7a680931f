"""How the notebooks run as tests. nbval executes them; the hooks here make it stricter."""

import os
from collections import Counter
from pathlib import Path

import course_files
import pytest
from nbval.plugin import IPyNbCell
from notebook_faults import is_personal, run_faults

pytest_plugins = ["grading_extra"]

# Two test processes share two cores. This must be set before NumPy loads.
os.environ.update(course_files.ONE_THREAD)


def pytest_addoption(parser):
    parser.addoption("--sweep", action="store_true", help="leave nothing out, however slow")


def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.get_closest_marker("sweep") and not config.getoption("--sweep"):
            item.add_marker(pytest.mark.skip(reason="they take minutes: add --sweep to run them"))


def pytest_configure():
    import matplotlib

    matplotlib.use("Agg")
    # Builds the font cache, which a notebook would otherwise announce on stderr.
    import matplotlib.font_manager


def pytest_ignore_collect(collection_path, config):
    if collection_path.suffix == ".ipynb" and config.rootpath in collection_path.parents:
        return is_personal(collection_path) or None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    with pytest.MonkeyPatch.context() as patch:
        if isinstance(item, IPyNbCell):  # the kernel starts here, and inherits these
            patch.setenv("LOSSMODELS_EDU_SLIDERS", "test")
            patch.setenv("MPLBACKEND", course_files.INLINE_BACKEND)
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if isinstance(item, IPyNbCell):
        faults = run_faults(item.test_outputs, blank=item.path.parent.name == "exercises")
        if faults:
            item.raise_cell_error("\n".join(faults))
    return result


def pytest_terminal_summary(terminalreporter, config):
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(
        (report.nodeid.partition("::")[0], report.longrepr[2].removeprefix("Skipped: "))
        for report in skipped
        if report.nodeid.startswith("tests/browser/")
    )
    if reasons:
        terminalreporter.section("browser tests, left out")
    for (path, reason), count in sorted(reasons.items()):
        terminalreporter.line(f"{count} in {path}, because {reason}.")

    root = Path(__file__).parent
    found = (path for name in course_files.FOLDERS for path in (root / name).glob("*.ipynb"))
    asked_for = {Path(argument).resolve() for argument in config.args}  # these run regardless
    left_out = (path for path in found if is_personal(path) and path.resolve() not in asked_for)
    personal = sorted(path.relative_to(root).as_posix() for path in left_out)
    if personal:
        terminalreporter.section("your own work, left out of the tests")
        terminalreporter.line("\n".join(personal))
        terminalreporter.line(
            "These were edited or saved on this machine. That is fine if you are studying.\n"
            "If you are changing the course, run `python start.py refresh`; CI=true tests them all."
        )
