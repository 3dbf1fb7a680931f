"""`init` on the real course, from the checkout and from a wheel."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
from course_files import ROOT
from hatchling.builders.wheel import WheelBuilder
from prose_faults import link_faults

from lossmodels_edu.classroom.cli import main
from lossmodels_edu.classroom.cli.contents import contents

CHAPTER = "01_claim_counts_and_sizes.ipynb"


@pytest.mark.parametrize("options", [[], ["--solutions"]])
def test_no_link_in_a_copy_is_dead(tmp_path, options):
    assert main(["init", str(tmp_path), *options]) == 0
    pages = [*tmp_path.rglob("*.md"), *tmp_path.rglob("*.ipynb")]
    assert {page.name: faults for page in pages if (faults := link_faults(page))} == {}
    solution = (tmp_path / "solutions" / CHAPTER).read_text(encoding="utf-8")
    nbformat.validate(nbformat.reads(solution, as_version=4))
    assert ("BEGIN SOLUTION" in solution) == bool(options)


def test_links_are_mended_and_maths_and_code_are_not(tmp_path):
    text = (
        "[a](../lossmodels_edu/catbond.py) [b](../tools/x.py) $E[X](1.2)$ [c](https://a.org/b.md)"
    )
    cells = [{"cell_type": kind, "source": text} for kind in ("markdown", "code")]
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks/01_a.ipynb").write_text(json.dumps({"cells": cells}))
    files = contents(tmp_path)
    prose, code = json.loads(files["notebooks/01_a.ipynb"])["cells"]
    assert prose["source"] == ["[a](../source/catbond.py) b $E[X](1.2)$ [c](https://a.org/b.md)"]
    assert code["source"] == text
    assert files["source/catbond.py"] == (ROOT / "lossmodels_edu/catbond.py").read_bytes()


def test_a_notebook_that_was_only_run_is_kept_and_named(tmp_path, capsys):
    main(["init", str(tmp_path)])
    path = tmp_path / "exercises" / CHAPTER
    notebook = nbformat.read(path, as_version=4)
    cell = next(cell for cell in notebook.cells if cell.cell_type == "code")
    cell.outputs = [nbformat.v4.new_output("stream", text="my result")]
    nbformat.write(notebook, path)
    assert main(["init", str(tmp_path)]) == 0
    assert "my result" in path.read_text(encoding="utf-8")
    assert f"nothing newer:\n  exercises/{CHAPTER}\n" in capsys.readouterr().out


def test_init_from_the_notebooks_folder_updates_the_copy_around_it(tmp_path, monkeypatch):
    main(["init", str(tmp_path)])
    monkeypatch.chdir(tmp_path / "notebooks")
    assert main(["init", ".", "--solutions"]) == 0
    assert not (tmp_path / "notebooks" / "notebooks").exists()
    assert b"BEGIN SOLUTION" in (tmp_path / "solutions" / "00_start_here.ipynb").read_bytes()


def test_a_new_folder_may_be_called_notebooks(tmp_path):
    assert main(["init", str(tmp_path / "notebooks")]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["notebooks"]
    assert (tmp_path / "notebooks" / "exercises").is_dir()


def test_bad_folders_get_a_reason(tmp_path, capsys):
    (tmp_path / "file").touch()
    (tmp_path / "clone/lossmodels_edu").mkdir(parents=True)
    (tmp_path / "clone/lossmodels_edu/__main__.py").touch()
    for name, reason in [("file", "is a file"), ("file/in", "Cannot write"), ("clone", "source")]:
        assert main(["init", str(tmp_path / name)]) == 1
        assert reason in capsys.readouterr().err


def test_a_wheel_holds_the_course_and_no_litter(tmp_path):
    source, site, copy = tmp_path / "source", tmp_path / "site", tmp_path / "Mes modèles"
    for name in ("lossmodels_edu", "notebooks", "exercises", "solutions", "docs"):
        shutil.copytree(ROOT / name, source / name)
    for name in ("pyproject.toml", "LICENSE", "README.md"):
        if (ROOT / name).exists():
            shutil.copy(ROOT / name, source)
    for name in [
        "notebooks/.ipynb_checkpoints/01_litter-checkpoint.ipynb",
        "exercises/01_litter-Copy1.ipynb",
        "notebooks/litter.xlsx",
        "docs/.ipynb_checkpoints/litter.md",
        "lossmodels_edu/__pycache__/litter.pyc",
    ]:
        (source / name).parent.mkdir(exist_ok=True)
        (source / name).touch()
    (wheel,) = WheelBuilder(str(source)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        assert not [name for name in archive.namelist() if "litter" in name]
        archive.extractall(site)

    # -S leaves out site-packages: neither the checkout nor NumPy is there to help.
    command = [sys.executable, "-S", "-m", "lossmodels_edu", "init", str(copy), "--solutions"]
    subprocess.run(command, cwd=tmp_path, env=dict(os.environ, PYTHONPATH=str(site)), check=True)
    expected = contents(source)
    assert {name: (copy / name).read_bytes() for name in expected} == expected
