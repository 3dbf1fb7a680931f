"""`lossmodels-edu doctor`: find what is wrong with a set-up, and say how to cure it.

Only the standard library is imported up front. Everything else is tried in a process of its own,
because a broken compiled library can crash Python outright.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from lossmodels_edu import __version__

from . import command_line, quote
from .contents import NOTEBOOK_FOLDERS, PACKAGE

# A package can import, and yet its compiled parts be broken.
DEEPER_IMPORTS = {
    "scipy": "scipy.special, scipy.fft, scipy.linalg",
    "matplotlib": "matplotlib.backends.backend_agg",
    "ipykernel": "ipykernel.kernelapp",
    "jupyterlab": "jupyterlab.labapp",
}
NEEDS_NUMPY = ("scipy", "pandas", "matplotlib")
WIDGETS = "@jupyter-widgets/jupyterlab-manager"
PATIENCE = 180  # seconds


class Problem(NamedTuple):
    cause: str
    cure: str


class ProbeError(Exception):
    """Code failed in a new Python."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", type=Path, nargs="?", default=Path(), help="default: this folder"
    )


def run(arguments: argparse.Namespace) -> int:
    folder = Path(os.path.abspath(os.path.expanduser(arguments.folder)))
    print(f"lossmodels-edu {__version__}, Python {sys.version.split()[0]} at {sys.executable}\n")
    checks = {
        "Python's version": python_problems(),
        "the packages": package_problems(),
        "the notebook kernel": kernel_problems(folder),
        "the sliders' extension": widget_problems(),
        "files that hide a module": shadow_problems(folder),
        f"writing to {folder}": folder_problems(folder),
    }
    healthy = True
    for title, check in checks.items():
        try:
            problems = list(check)
        except (ProbeError, OSError) as error:
            problems = [Problem(f"Could not be checked: {error}", "Cure any problem above first.")]
        print(f"{'PROBLEM' if problems else 'ok':9}{title}", flush=True)
        for problem in problems:
            print(f"{'':11}{problem.cause}\n{'':11}Cure: {problem.cure}")
        healthy = healthy and not problems
    print("\nAll is well." if healthy else "\nApply the first cure, then run doctor again.")
    return 0 if healthy else 1


def probe(code: str) -> str:
    """The last line that some code prints in a new Python, away from the current folder."""
    command = [sys.executable, "-P", "-X", "utf8", "-c", code]
    try:
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", timeout=PATIENCE
        )
    except subprocess.TimeoutExpired:
        raise ProbeError(f"no answer in {PATIENCE} seconds") from None
    if done.returncode != 0:
        lines = done.stderr.strip().splitlines()
        raise ProbeError(lines[-1] if lines else f"Python crashed (status {done.returncode})")
    return done.stdout.strip().rpartition("\n")[2]


def install(*arguments: str) -> str:
    """The command that installs into this very Python. An environment made by uv has no pip."""
    if _version("pip") is None:
        return quote("uv", "pip", "install", "--python", sys.executable, *arguments)
    return quote(sys.executable, "-m", "pip", "install", *arguments)


def requirements() -> dict[str, str]:
    """What the course needs, as {"numpy": "numpy>=2.0,<3", ...}."""
    if (PACKAGE / "_course").is_dir() or not (PACKAGE.parent / "pyproject.toml").is_file():
        lines = metadata.requires("lossmodels-edu") or []
    else:  # a checkout may have moved on since it was installed
        import tomllib

        project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))
        lines = project["project"]["dependencies"]
    return {re.split(r"[^\w.-]", line)[0]: line for line in lines if ";" not in line}


def python_problems() -> Iterator[Problem]:
    if tuple(sys.version_info) < (3, 11):
        yield Problem(
            "The course needs Python 3.11 or later.",
            "Get one from https://www.python.org/downloads/ and install the course into it.",
        )


def package_problems() -> Iterator[Problem]:
    needed = requirements()
    with ThreadPoolExecutor(4) as pool:
        found = dict(zip(needed, pool.map(_package_problem, needed, needed.values()), strict=True))
    if found.get("numpy"):  # these fail with it, and would only hide the cause
        found = {name: problem for name, problem in found.items() if name not in NEEDS_NUMPY}
    yield from filter(None, found.values())
    if not any(found.values()):
        try:
            probe("from lossmodels_edu import *; from lossmodels_edu import check, read_losses")
        except ProbeError as error:
            yield Problem(
                f"The course's own package does not load: {error}",
                "Install it again as you first did, adding --force-reinstall.",
            )


def _package_problem(name: str, requirement: str) -> Problem | None:
    version = _version(name)
    if version is None:
        return Problem(f"{name} is not installed.", install(requirement))
    if not _satisfies(version, requirement):
        cause = f"{name} is at version {version}, and the course needs {requirement}."
        return Problem(cause, install(requirement))
    try:
        probe(f"import {DEEPER_IMPORTS.get(name, name.replace('-', '_'))}")
    except ProbeError as error:
        cause = f"{name} {version} is installed but does not load: {error}"
        return Problem(cause, install("--force-reinstall", requirement))
    return None


def _version(name: str) -> str | None:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return None


def _satisfies(version: str, requirement: str) -> bool:
    try:
        from packaging.requirements import Requirement
    except Exception:  # packaging is a requirement too, and is reported in its turn
        return True
    return Requirement(requirement).specifier.contains(version, prereleases=True)


def kernel_problems(folder: Path) -> Iterator[Problem]:
    code = (
        "import json; from jupyter_client.kernelspec import get_kernel_spec;"
        "spec = get_kernel_spec('python3'); print(json.dumps([spec.argv[0], spec.resource_dir]))"
    )
    program, place = json.loads(probe(code))
    # Jupyter swaps these names for its own Python.
    if program in ("python", "python3", f"python3.{sys.version_info.minor}"):
        return
    # Environments share one executable through links, so it is the folder that tells them apart.
    here = os.path.realpath(os.path.dirname(sys.executable))
    if os.path.realpath(os.path.dirname(program)) != here or not os.path.exists(program):
        yield Problem(
            f"Jupyter's python3 kernel runs {program}, which is not this Python.",
            f"Open the course with {command_line('lab', folder)}, which ignores that kernel. "
            f"Or, if no other project needs it, delete the folder {place}",
        )


def widget_problems() -> Iterator[Problem]:
    code = (
        "import json; from jupyter_core import paths;"
        "print(json.dumps([paths.jupyter_path('labextensions'), paths.jupyter_config_path()]))"
    )
    extension_folders, settings_folders = json.loads(probe(code))
    if not any(Path(place, WIDGETS, "package.json").is_file() for place in extension_folders):
        yield Problem(
            "JupyterLab lacks the extension that draws sliders.",
            install("--force-reinstall", "jupyterlab-widgets>=3,<4"),
        )
    elif _is_disabled(WIDGETS, settings_folders):
        yield Problem(
            "The extension that draws sliders is turned off.",
            quote(sys.executable, "-m", "jupyterlab.labextensions", "enable", WIDGETS),
        )


def _is_disabled(extension: str, settings_folders: list[str]) -> bool:
    for place in settings_folders:  # the first to speak decides
        try:
            settings = json.loads(Path(place, "labconfig", "page_config.json").read_bytes())
            return bool(settings["disabledExtensions"][extension])
        except (OSError, ValueError, KeyError, TypeError):
            continue
    return False


def shadow_problems(folder: Path) -> Iterator[Problem]:
    modules = {name.replace("-", "_") for name in requirements()}
    modules |= {*sys.stdlib_module_names, PACKAGE.name, "IPython"}
    for place in _working_folders(folder):
        for path in sorted(place.iterdir()):
            is_module = path.suffix == ".py" or os.path.isfile(path / "__init__.py")
            name = path.name.removesuffix(".py")
            if is_module and name in modules and path.resolve() != PACKAGE:
                yield Problem(
                    f"{path} can be imported in place of the real {name}.",
                    f"Rename it, say to my_{path.name}, and restart the kernel.",
                )


def folder_problems(folder: Path) -> Iterator[Problem]:
    if not folder.is_dir():
        yield Problem("There is no such folder.", command_line("init", folder))
    for place in _working_folders(folder):
        try:
            tempfile.TemporaryFile(dir=place).close()
        except OSError as error:
            yield Problem(
                f"Nothing can be saved in {place}: {error.strerror}.",
                "Give yourself permission to write there, or make a copy in a folder of your "
                f"own: {command_line('init', Path.home() / 'loss-models')}",
            )


def _working_folders(folder: Path) -> list[Path]:
    places = [folder, *(folder / name for name in NOTEBOOK_FOLDERS)]
    return [place for place in places if place.is_dir()]
