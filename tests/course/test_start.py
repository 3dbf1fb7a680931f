"""start.py, with real environments but a stand-in for the slow download of packages."""

import ast
import os
import subprocess
import sys
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

import start


@pytest.fixture
def root(tmp_path):
    folder = tmp_path / "my cöurse"
    folder.mkdir()
    (folder / "pyproject.toml").write_text("first")
    return folder


@pytest.fixture
def installs(monkeypatch):
    """The `dev` flag of each install so far."""
    calls = []
    monkeypatch.setattr(start, "install", lambda python, root, dev: calls.append(dev))
    return calls


def installed(root):
    """Install, and return a file that lasts only as long as the environment does."""
    start.course_python(root, dev=False)
    (root / ".venv/witness").touch()
    return root / ".venv/witness"


def fail_to_install(root, error):
    def install(*_):
        raise error

    with pytest.MonkeyPatch.context() as patch, pytest.raises(error):
        patch.setattr(start, "install", install)
        start.course_python(root, dev=True)


def test_installs_once_and_adds_test_tools_when_asked(root, installs):
    for dev in (False, False, True, False, True):
        python = start.course_python(root, dev)
    assert installs == [False, True]
    code = "import os, sys; assert os.path.samefile(sys.prefix, sys.argv[1])"
    assert start.succeeds(python, code, str(root / ".venv"))


def test_a_changed_pyproject_updates_in_place(root, installs):
    witness = installed(root)
    (root / "pyproject.toml").write_text("second")
    start.course_python(root, dev=False)
    assert len(installs) == 2 and witness.exists()


def test_an_interrupted_install_starts_afresh(root, installs):
    witness = installed(root)
    fail_to_install(root, KeyboardInterrupt)
    start.course_python(root, dev=False)
    assert len(installs) == 2 and not witness.exists()


def test_trying_the_tests_offline_leaves_the_course_working(root, installs):
    witness = installed(root)
    fail_to_install(root, start.SetupError)
    start.course_python(root, dev=False)
    assert len(installs) == 1 and witness.exists()


def test_a_moved_folder_starts_afresh(root, installs):
    installed(root)
    moved = root.rename(root.with_name("moved"))
    start.course_python(moved, dev=False)
    assert len(installs) == 2 and not (moved / ".venv/witness").exists()


def test_a_lost_interpreter_is_replaced(root, installs):
    Path(start.course_python(root, dev=False)).unlink()
    assert start.succeeds(start.course_python(root, dev=False), "pass")


def test_someone_elses_folder_is_not_deleted(root, installs):
    (root / ".venv").mkdir()
    (root / ".venv/notes.txt").touch()
    with pytest.raises(start.SetupError, match="not made by start.py"):
        start.course_python(root, dev=False)
    assert os.listdir(root / ".venv") == ["notes.txt"]


def test_two_installs_do_not_run_at_once(root, installs):
    with open(root / ".venv.lock", "a") as file:
        start.lock(file.fileno())
        with pytest.raises(start.SetupError, match="another window"):
            start.course_python(root, dev=False)
    assert installs == []


@pytest.mark.parametrize("uv", ["uv", None])
def test_uv_is_used_where_present(root, monkeypatch, uv):
    commands = []
    monkeypatch.setattr(start.shutil, "which", lambda name: uv)
    monkeypatch.setattr(start, "run_step", lambda command, *_: commands.append(" ".join(command)))
    start.install(PurePosixPath("no-pip-yet"), root, dev=True)
    if uv:
        (command,) = commands
        assert command.startswith("uv pip install") and "--python no-pip-yet" in command
    else:
        assert [command.split()[2] for command in commands] == ["ensurepip", "pip"]


def test_paths_on_each_system():
    windows, mac = PureWindowsPath(r"C:\My Course"), PurePosixPath("/Users/ann/My Course")
    python = start.python_in(windows / ".venv", "win32")
    assert str(python) == r"C:\My Course\.venv\Scripts\python.exe"
    assert str(start.python_in(mac / ".venv", "darwin")) == "/Users/ann/My Course/.venv/bin/python"
    assert start.environment_for(python, windows)["PATH"].startswith(r"C:\My Course\.venv\Scripts")
    assert start.arguments_for("lab", [], windows)[-1] == r"C:\My Course"
    assert start.arguments_for("refresh", ["04"], windows) == [
        r"C:\My Course\tools\refresh.py",
        "04",
    ]


def test_jupyter_is_opened_by_the_package(root):
    arguments = start.arguments_for("lab", ["--port=9000"], root)
    assert arguments == ["-m", "lossmodels_edu", "lab", str(root), "--port=9000"]
    assert Path(start.environment_for(root, root)["JUPYTER_CONFIG_DIR"]).parent == root


def test_command_line():
    assert start.parse([]) == ("lab", [])
    assert start.parse(["--port=9000"]) == ("lab", ["--port=9000"])
    assert start.parse(["test", "-k", "fft"]) == ("test", ["-k", "fft"])
    with pytest.raises(start.SetupError, match="no command 'tests'"):
        start.parse(["tests"])


def test_an_old_python_gets_advice_not_a_traceback():
    ast.parse(Path(start.__file__).read_text(encoding="utf-8"), feature_version=(3, 6))
    code = "import runpy, sys; sys.version_info = (3, 10, 13); runpy.run_path(sys.argv[1])"
    run = subprocess.run([sys.executable, "-c", code, start.__file__], capture_output=True)
    assert run.returncode == 1
    assert run.stderr.startswith(b"This course needs Python 3.11")
