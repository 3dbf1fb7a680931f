import nbformat
import pytest

import lossmodels_edu as lm
from lossmodels_edu.classroom import record
from lossmodels_edu.classroom.answers import chapter_exercises, find_exercise

TOTAL = len(chapter_exercises(0))


@pytest.fixture(autouse=True)
def fresh_kernel():
    record.checked.clear()


def printed(capsys, call, *arguments):
    capsys.readouterr()
    call(*arguments)
    return capsys.readouterr().out


def save(path, capsys, answers):
    cells = []
    for id, answer in answers.items():
        output = nbformat.v4.new_output("stream", text=printed(capsys, lm.check, id, answer))
        cells.append(nbformat.v4.new_code_cell(f'lm.check("{id}", answer)', outputs=[output]))
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)


def test_the_latest_check_counts(capsys):
    assert "No exercise has been checked" in printed(capsys, lm.progress)
    assert f"0 of {TOTAL} solved" in printed(capsys, lm.progress, 0)
    lm.check("0.1", -1)
    lm.check("0.1", find_exercise("0.1").expected())
    lm.check("0.2", find_exercise("0.2").expected())
    lm.check("0.2", -1)
    lines = printed(capsys, lm.progress).splitlines()
    assert lines[:3] == [f"Chapter 0: 1 of {TOTAL} solved", "  Solved: 0.1", "  Not right yet: 0.2"]
    assert lines[3].startswith("  Still to do: 0.3")


def test_saved_notebooks_and_folders(tmp_path, capsys):
    folder = tmp_path / "exercises"
    folder.mkdir()
    save(folder / "a.ipynb", capsys, {"0.1": find_exercise("0.1").expected(), "0.2": -1})
    save(folder / "b.ipynb", capsys, {"0.1": ..., "2.1": ...})
    (folder / "broken.ipynb").write_text("{")
    record.checked.clear()
    assert "Solved: 0.1\n  Not right yet: 0.2" in printed(capsys, lm.progress, folder / "a.ipynb")
    whole = printed(capsys, lm.progress, str(tmp_path))
    assert "Solved: 0.1\n" in whole and "Chapter 2: 0 of" in whole and "broken.ipynb" in whole
    with pytest.raises(ValueError, match="not a Jupyter notebook"):
        lm.progress(folder / "broken.ipynb")


def test_bad_arguments(tmp_path):
    with pytest.raises(ValueError, match="chapter number"):
        lm.progress(99)
    with pytest.raises(FileNotFoundError, match="no notebook or folder"):
        lm.progress(tmp_path / "missing.ipynb")
