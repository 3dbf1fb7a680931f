"""`lossmodels-edu lab`: JupyterLab on loopback, with a token and this environment's kernel."""

import argparse
import json
import os
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path, PurePath

from . import CommandError, atomic, command_line

FIRST_CHAPTER = "notebooks/00_start_here.ipynb"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", type=Path, nargs="?", default=Path(), help="default: this folder"
    )
    parser.epilog = "Options after DIR go on to Jupyter: --no-browser, --port=9000."
    parser.set_defaults(passed_on=[])


def jupyter_arguments(folder: PurePath) -> list[str]:
    is_root_user = hasattr(os, "geteuid") and os.geteuid() == 0  # usual in a container
    page = f"/lab/tree/{FIRST_CHAPTER}" if Path(folder, FIRST_CHAPTER).is_file() else "/lab"
    return [
        "-P",  # a student's own random.py must not stop the server
        "-m",
        "jupyterlab",
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.identity_provider_class={__package__}.lab_token.TokenRequired",
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url={page}",
        f"--ServerApp.default_url={page}",  # the address that is printed
        *(["--ServerApp.allow_root=True"] if is_root_user else []),
    ]


def jupyter_environment(python: PurePath, folder: PurePath) -> dict[str, str]:
    data_folders = [str(folder / ".jupyter" / "data"), os.environ.get("JUPYTER_PATH")]
    # nbgrader, from the grading extra, would add menus and buttons that the course does not use.
    settings = [
        str(Path(__file__).with_name("without_nbgrader")),
        os.environ.get("JUPYTER_CONFIG_PATH"),
    ]
    return dict(
        os.environ,
        PATH=os.pathsep.join([str(python.parent), os.environ.get("PATH", os.defpath)]),
        PYTHONUTF8="1",
        # Another project's kernel and settings must not apply here.
        JUPYTER_PATH=os.pathsep.join(filter(None, data_folders)),
        JUPYTER_CONFIG_PATH=os.pathsep.join(filter(None, settings)),
        JUPYTER_PREFER_ENV_PATH="1",
        JUPYTER_CONFIG_DIR=str(folder / ".jupyter"),
    )


def write_kernel(folder: Path) -> None:
    """Make `python3` mean the Python that runs Jupyter, whatever else has claimed that name."""
    kernel = {
        "argv": ["python", "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3 (ipykernel)",
        "language": "python",
        "metadata": {"debugger": True},
    }
    path = folder / ".jupyter" / "data" / "kernels" / "python3" / "kernel.json"
    try:
        atomic.write(path, json.dumps(kernel).encode())
    except OSError as error:
        raise CommandError(
            f"Cannot write to {folder} ({error.strerror}), so your work could not be saved.\n"
            f"Make a copy of your own: {command_line('init', Path.home() / 'loss-models')}"
        ) from error


def run(arguments: argparse.Namespace) -> int:
    folder = Path(os.path.realpath(os.path.expanduser(arguments.folder)))
    if not os.path.isdir(folder / "notebooks"):
        raise CommandError(
            f"{folder} holds no copy of the course. Make one: {command_line('init', folder)}"
        )
    if find_spec("jupyterlab") is None:
        raise CommandError(f"JupyterLab is not installed. For the cure: {command_line('doctor')}")
    write_kernel(folder)

    print(
        "Starting JupyterLab. Leave this window open; press Ctrl+C twice here to stop.",
        file=sys.stderr,
        flush=True,
    )
    program = [sys.executable, *jupyter_arguments(folder), *arguments.passed_on]
    environment = jupyter_environment(Path(sys.executable), folder)
    os.chdir(folder)
    if sys.platform != "win32":
        os.execve(sys.executable, program, environment)
    # Windows cannot hand the process over, so wait, and leave Ctrl+C to the child.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(program, env=environment).returncode
