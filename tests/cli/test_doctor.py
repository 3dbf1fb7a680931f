"""Each fault is made for real, in a scratch folder put ahead of the environment's own."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from lossmodels_edu.classroom.cli import doctor


@pytest.fixture(autouse=True)
def private_jupyter(tmp_path, monkeypatch):
    for name in ("JUPYTER_PATH", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "jupyter"))


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def test_doctor_runs_with_numpy_broken_and_a_module_hidden(tmp_path):
    write(tmp_path / "site/numpy.py", "raise ImportError('DLL load failed')")
    write(tmp_path / "work/random.py", "raise SystemExit('the wrong random')")
    done = subprocess.run(
        [sys.executable, "-m", "lossmodels_edu", "doctor"],
        cwd=tmp_path / "work",
        env=dict(os.environ, PYTHONPATH=str(tmp_path / "site")),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (1, "")
    assert "does not load: ImportError: DLL load failed" in done.stdout
    assert "--force-reinstall" in done.stdout and "my_random.py" in done.stdout
    assert done.stdout.count("Cure:") == 2  # SciPy is not blamed, and all else is well


@pytest.mark.parametrize(
    ("version", "code", "cause"),
    [
        (None, "", "is not installed"),
        ("1.9", "", "is at version 1.9"),
        ("10.0", "", "is at version 10.0"),
        ("2.1", "import os; os._exit(139)", "Python crashed"),
    ],
)
def test_a_faulty_dependency(tmp_path, monkeypatch, version, code, cause):
    if version:
        write(tmp_path / "a_part-1.dist-info/METADATA", f"Name: a-part\nVersion: {version}\n")
        write(tmp_path / "a_part.py", code)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(doctor, "requirements", lambda: {"a-part": "a-part>=2,<3"})
    (problem,) = doctor.package_problems()
    assert cause in problem.cause
    assert "a-part>=2,<3" in problem.cure and sys.executable in problem.cure


def test_an_old_python(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 13))
        (problem,) = doctor.python_problems()
    assert "3.11 or later" in problem.cause


@pytest.mark.parametrize("ours", [True, False])
def test_a_kernel_of_another_environment(tmp_path, ours):
    other = tmp_path / "other/bin/python"
    write(other)
    kernel = {"argv": [sys.executable if ours else str(other)], "display_name": "", "language": ""}
    write(tmp_path / "jupyter/kernels/python3/kernel.json", json.dumps(kernel))
    problems = list(doctor.kernel_problems(tmp_path))
    assert [str(other) in problem.cause for problem in problems] == ([] if ours else [True])


def test_a_missing_widgets_extension(tmp_path, monkeypatch):
    write(
        tmp_path / "sitecustomize.py",
        "import jupyter_core.paths as p; p.ENV_JUPYTER_PATH = p.SYSTEM_JUPYTER_PATH = []",
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (problem,) = doctor.widget_problems()
    assert "jupyterlab-widgets" in problem.cure


def test_a_disabled_widgets_extension(tmp_path):
    settings = {"disabledExtensions": {doctor.WIDGETS: True}}
    write(tmp_path / "jupyter/labconfig/page_config.json", json.dumps(settings))
    (problem,) = doctor.widget_problems()
    assert "turned off" in problem.cause


def test_only_files_that_hide_a_module_are_named(tmp_path):
    hiding = ["notebooks/scipy.py", "exercises/lossmodels_edu/__init__.py"]
    for name in [*hiding, "notebooks/mine.py", "numpy/notes.txt", "pandas.ipynb"]:
        write(tmp_path / name)
    names = [problem.cause.split()[-1] for problem in doctor.shadow_problems(tmp_path)]
    assert names == ["scipy.", "lossmodels_edu."]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions")
def test_an_unwritable_folder(tmp_path):
    code = (
        "import os, pathlib; from lossmodels_edu.classroom.cli import doctor;"
        "os.geteuid() or os.setuid(65534);"  # root may write anywhere
        "print(list(doctor.folder_problems(pathlib.Path())))"
    )
    tmp_path.chmod(0o555)
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert "Nothing can be saved" in said


def test_a_missing_folder(tmp_path):
    (problem,) = doctor.folder_problems(Path(tmp_path / "absent"))
    assert " init " in problem.cure
