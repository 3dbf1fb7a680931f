"""Each detector is shown its fault, and something like it that is no fault."""

import os
import shutil
import subprocess
import sys

import course_files
import pytest
from exercise_copy import exercise_copy
from nbformat.v4 import new_code_cell, new_output
from notebook_faults import check_faults, drift_faults, is_personal, saved_output_faults
from prose_faults import link_faults, maths_faults

WIDGET = {"application/vnd.jupyter.widget-view+json": {"model_id": "1"}}


def ran(source, text="", stream="stdout", count=1):
    outputs = [new_output("stream", name=stream, text=text)] if text else []
    return new_code_cell(source, execution_count=count, outputs=outputs)


def showed(output):
    return new_code_cell("x", execution_count=1, outputs=[output])


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (new_code_cell("x = 1"), "never executed"),
        (ran("x = 1", count=7), "out of order"),
        (ran("x", "RuntimeWarning: overflow", "stderr"), "stderr"),
        (ran("x", "read /home/ann/claims.csv"), "/home/ann"),
        (ran("x", r"read C:\Users\ann\claims.csv"), "one machine"),
        (ran("x", "<Line2D at 0x7f3a>"), "0x7f3a"),
        (ran("# NBVAL_IGNORE_OUTPUT\nx"), "exempted"),
        (showed(new_output("display_data", WIDGET)), "widget"),
        (showed(new_output("error", ename="KeyError", evalue="", traceback=[])), "KeyError"),
    ],
)
def test_faults_in_saved_outputs(notebook, cell, fault):
    (found,) = saved_output_faults(notebook(cell))
    assert fault in found


def test_ratios_and_web_addresses_are_not_machine_paths(notebook):
    cell = ran("x", "mean/var/skew, from https://example.org/home/data")
    assert saved_output_faults(notebook(cell)) == []


@pytest.mark.parametrize(
    ("printed", "passes"),
    [("✓ a\n✓ b\n", True), ("✓ a\n✗ b\n", False), ("✓ a\n… b\n", False), ("✓ a\n", False)],
)
def test_every_check_needs_its_own_tick(notebook, printed, passes):
    cell = ran("lm.check('1.1', a)\nlm.check('1.2', b)", printed)
    assert (check_faults(notebook(cell)) == []) == passes


def test_solutions_without_any_check(notebook):
    assert check_faults(notebook(ran("x = 1"))) == ["no exercise calls lm.check"]


def test_drift_on_either_side(notebook):
    solutions = notebook("rate = 0.1")
    assert drift_faults(solutions, exercise_copy(solutions)) == []
    assert drift_faults(notebook("rate = 0.2"), exercise_copy(solutions))
    assert drift_faults(notebook("rate = 0.1", "more = 1"), exercise_copy(solutions))
    edited = exercise_copy(solutions)
    edited.cells[0].source = "rate = 0.2"
    assert drift_faults(solutions, edited)


def test_a_students_work_is_personal_except_in_ci(tmp_path, notebook, save, monkeypatch):
    blank, answered = tmp_path / "exercises/01_a.ipynb", tmp_path / "exercises/02_b.ipynb"
    exercises = exercise_copy(notebook("x = ..."))
    course_files.write(exercises, blank)
    exercises.cells[0].source = "x = 4"
    course_files.write(exercises, answered)
    chapter, rerun = save("notebooks/01_a.ipynb", "x = 1"), tmp_path / "notebooks/02_b.ipynb"
    saved = notebook("x = 1")
    saved.metadata.language_info = {"name": "python", "version": "3.12.1"}
    course_files.write(saved, rerun)
    duplicate = save("notebooks/01_a-Copy1.ipynb", "x = 1")
    paths = [blank, chapter, answered, rerun, duplicate]

    monkeypatch.delenv("CI", raising=False)
    assert list(filter(is_personal, paths)) == [answered, rerun, duplicate]
    monkeypatch.setenv("CI", "true")
    assert list(filter(is_personal, paths)) == []


@pytest.mark.parametrize("name", ["here.md", "here.ipynb"])
@pytest.mark.parametrize(
    ("text", "broken"),
    [
        ("[a](page.md#the-fft-by-hand) [b](page.md#the-fft-by-hand-1)", False),
        ("[a](chapter.ipynb#The-FFT,-by-hand) [b](https://example.org/gone)", False),
        ("# top\n[a](#top) <a id='mark'></a> [b](#mark)", False),
        ("`[a](gone.md)` and $E[X](1+r)$\n```\n[a](gone.md)\n```", False),
        ("[a](gone.md)", True),
        ("[a](Page.md)", True),
        ("![a](gone.png)", True),
        ('<img src="gone.png">', True),
        ("[a][b]\n\n[b]: gone.md", True),
        ("| a |\n|---|\n| [`b`](gone.md) |", True),
        ("[a](#gone)", True),
        ("[a](page.md#gone)", True),
        ("[a](chapter.ipynb#the-fft-by-hand)", True),
    ],
)
def test_links(save_prose, name, text, broken):
    save_prose("page.md", "# The `FFT`, by hand\n# The FFT, by hand")
    save_prose("chapter.ipynb", "## The FFT, by hand")
    assert len(link_faults(save_prose(name, text))) == broken


@pytest.mark.parametrize(
    ("text", "faulty"),
    [
        (r"$x$ costs \$5, and $$\begin{aligned} a \\[2pt] b \end{aligned}$$", False),
        ("`$HOME` and\n```\n\\newcommand $\n```", False),
        (r"\(x\)", True),
        (r"\[x\]", True),
        (r"\begin{align} x \end{align}", True),
        (r"$\newcommand{\E}{E}$", True),
        (r"$\def\E{E}$", True),
        ("It costs $5.\n\nThe mean is $m$.", True),
    ],
)
def test_maths(save_prose, text, faulty):
    assert len(maths_faults(save_prose("page.ipynb", text))) == faulty


def test_the_run_itself_fails_on_planted_faults(tmp_path, notebook, save):
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(course_files.ROOT / name, tmp_path)
    shutil.copytree(course_files.ROOT / "tools", tmp_path / "tools")
    save(
        "exercises/01_faults.ipynb",
        ran("import os; print(os.environ['LOSSMODELS_EDU_SLIDERS'])", "test\n"),
        ran("print(2 + 2)", "5\n", count=2),
        "import warnings; warnings.warn('stray')",
        "print('\\N{CHECK MARK} the answer was left in')",
        "1 / 0",
    )
    command = [sys.executable, "-m", "pytest", "-v", "--color=no", "exercises"]
    environment = dict(os.environ, CI="true", PYTHONUTF8="1")
    run = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
    )
    assert "4 failed, 1 passed" in run.stdout
    for cause in ("outputs differ", "wrote to stderr", "in the blank copy", "ZeroDivisionError"):
        assert cause in run.stdout
