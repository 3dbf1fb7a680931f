"""Set up the course, the first time, and open it.

  python start.py [JUPYTER OPTIONS]          open JupyterLab on the first chapter
  python start.py test [PYTEST OPTIONS]      run the tests and every notebook
  python start.py refresh [NAMES] [--force]  save new outputs and regenerate exercises/
  python start.py book                       build the web book, in build/book
  python start.py install                    only install, and print the path of the Python used
  python start.py doctor                     find what is wrong with the set-up

Packages go into the folder .venv beside this file. See docs/install.md.
"""

# Old Pythons must get as far as the version check, so this file keeps to the syntax of 3.6.
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path, PurePath

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"This course needs Python 3.11 or later, and this is Python {sys.version.split()[0]}.\n"
        "Install a newer one from https://www.python.org/downloads/ and run start.py with it,\n"
        "for example `python3.12 start.py`, or `py -3.12 start.py` on Windows."
    )

ROOT = Path(__file__).resolve().parent
RECORD = "lossmodels-edu.json"  # inside .venv: what was installed, and whether that finished
COMMANDS = ("lab", "test", "refresh", "book", "install", "doctor")


class SetupError(Exception):
    """Something the user can put right, with the way to do it."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def python_in(venv: PurePath, platform: str = sys.platform) -> PurePath:
    return venv / "Scripts" / "python.exe" if platform == "win32" else venv / "bin" / "python"


def succeeds(python: PurePath, code: str, *arguments: str) -> bool:
    """Whether some code runs in that Python, unaided by the current folder or PYTHONPATH."""
    try:
        command = [str(python), "-I", "-c", code, *arguments]
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def has_course(python: PurePath, root: Path, dev: bool) -> bool:
    """Whether that Python has this very copy of the course installed, as under conda."""
    code = (
        "import os, sys; from importlib.util import find_spec;"
        "package = os.path.dirname(find_spec('lossmodels_edu').origin);"
        "sys.exit(not (os.path.samefile(package, sys.argv[1])"
        " and all(map(find_spec, sys.argv[2:]))))"
    )
    needed = ["jupyterlab", "nbval", "xdist"] if dev else ["jupyterlab"]
    return succeeds(python, code, str(root / "lossmodels_edu"), *needed)


def read_record(venv: Path) -> dict[str, object] | None:
    """None if this script has never used the folder; empty if it did not finish."""
    try:
        return dict(json.loads((venv / RECORD).read_text(encoding="utf-8")))
    except FileNotFoundError:
        return None
    except (ValueError, TypeError):
        return {}


def write_record(venv: Path, record: dict[str, object]) -> None:
    (venv / RECORD).write_text(json.dumps(record), encoding="utf-8")


def run_step(command: list[str], root: Path, advice: str) -> None:
    # Progress goes to stderr, because `start.py install` answers on stdout.
    environment = dict(os.environ, PIP_USER="0")
    if subprocess.run(command, cwd=root, env=environment, stdout=sys.stderr).returncode != 0:
        raise SetupError(advice)


def create(venv: Path) -> None:
    """Make an empty environment, in place of whatever was there."""
    # Asked first: if .venv is activated, the running Python is about to be deleted.
    base_python = os.path.realpath(getattr(sys, "_base_executable", sys.executable))
    venv.mkdir(exist_ok=True)
    write_record(venv, {})
    for path in venv.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name != RECORD:
            path.unlink()
    command = [base_python, "-m", "venv", "--without-pip", str(venv)]
    run_step(command, venv.parent, f"Python could not make an environment in {venv}.")


def install(python: PurePath, root: Path, dev: bool) -> None:
    uv = shutil.which("uv")
    if uv:
        # Compiled now, as pip does, the packages load quickly in every new kernel.
        installer = [uv, "pip", "install", "--compile-bytecode", "--python", str(python)]
    else:
        if not succeeds(python, "import pip"):
            advice = (
                "This Python comes without pip. On Debian or Ubuntu, run "
                "`sudo apt install python3-venv`, then this command again."
            )
            run_step([str(python), "-m", "ensurepip"], root, advice)
        installer = [str(python), "-m", "pip", "install", "--disable-pip-version-check"]
    advice = (
        "The packages could not be installed: the reason is above. Check the internet "
        "connection and the free disk space, then run this command again."
    )
    run_step([*installer, "--editable", ".[dev]" if dev else "."], root, advice)


def prepare_venv(root: Path, dev: bool) -> PurePath:
    """Bring .venv up to date, doing as little as is safe, and return its Python."""
    venv = root / ".venv"
    python = python_in(venv)
    record = read_record(venv)
    works = succeeds(python, "import sys; sys.exit(sys.version_info < (3, 11))")
    if record is None and venv.exists() and any(venv.iterdir()):
        if not works:
            raise SetupError(
                f"{venv} was not made by start.py, and holds no working Python 3.11 or later. "
                "Rename or delete it, then run this command again."
            )
    elif record is None or record.get("folder") != str(root) or not works:
        # A half-installed package can pass for a whole one, and a moved environment still
        # points at its old folder. Neither can be trusted, so start afresh.
        if record is not None:
            say("The last install was interrupted, or this folder or its Python has moved.")
        create(venv)
        record = {}

    dev = dev or bool(record and record.get("dev"))
    pyproject = hashlib.sha256((root / "pyproject.toml").read_bytes()).hexdigest()
    wanted: dict[str, object] = {"folder": str(root), "pyproject": pyproject, "dev": dev}
    if record == wanted:
        return python

    say(f"Installing the course's packages into {venv}. This can take a few minutes.")
    if record:
        write_record(venv, {})
    try:
        install(python, root, dev)
    except SetupError:
        if record:  # the installer gave up in good order, so what worked before is still there
            write_record(venv, record)
        raise
    write_record(venv, wanted)
    return python


def lock(descriptor: int) -> None:
    """Claim a file until it is closed. The system lets go if this process is killed."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise SetupError("start.py is installing in another window. Let it finish.") from None
    except OSError:
        pass  # some network drives have no locks, which is no reason to stop


def course_python(root: Path, dev: bool) -> PurePath:
    """The Python to run the course with, installing first if need be."""
    in_our_venv = Path(sys.prefix).resolve() == (root / ".venv").resolve()
    if not in_our_venv and has_course(Path(sys.executable), root, dev):
        return Path(sys.executable)
    if not (root / "pyproject.toml").is_file():
        raise SetupError(
            "start.py needs the rest of the course beside it. Unpack the whole folder."
        )
    try:
        with open(root / ".venv.lock", "a") as file:
            lock(file.fileno())
            return prepare_venv(root, dev)
    except OSError as error:
        raise SetupError(
            f"{error}\nClose any JupyterLab that is running the course, and check that you may "
            f"write to {root}."
        ) from error


def arguments_for(command: str, extra: list[str], root: PurePath) -> list[str]:
    """What to give Python to carry out a command."""
    if command == "test":
        return ["-m", "pytest", "-n2", *extra]
    if command == "refresh":
        return [str(root / "tools" / "refresh.py"), *extra]
    if command == "book":
        return [str(root / "tools" / "build_book.py"), *extra]
    return ["-m", "lossmodels_edu", command, str(root), *extra]


def environment_for(python: PurePath, root: PurePath) -> dict[str, str]:
    return dict(
        os.environ,
        PATH=os.pathsep.join([str(python.parent), os.environ.get("PATH", os.defpath)]),
        PYTHONPATH=str(root),
        PYTHONUTF8="1",
        # Another project's kernel and settings must not apply here.
        JUPYTER_PREFER_ENV_PATH="1",
        JUPYTER_CONFIG_DIR=str(root / ".jupyter"),
    )


def parse(arguments: list[str]) -> tuple[str, list[str]]:
    """Split the command line into a command and the options to pass on."""
    if not arguments or arguments[0].startswith("-"):
        return "lab", arguments
    if arguments[0] not in COMMANDS:
        raise SetupError(f"There is no command {arguments[0]!r}.\n\n{__doc__}")
    return arguments[0], arguments[1:]


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    try:
        command, extra = parse(arguments)
        python = course_python(ROOT, dev=command in ("test", "book", "install"))
    except SetupError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        say("\nStopped. Run the same command again to finish the install.")
        return 130
    if command == "install":
        print(python)
        return 0

    os.chdir(ROOT)
    program = [str(python), *arguments_for(command, extra, ROOT)]
    if sys.platform != "win32":
        os.execve(python, program, environment_for(python, ROOT))
    # Windows cannot hand the process over, so wait, and leave Ctrl+C to the child.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(program, env=environment_for(python, ROOT)).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
