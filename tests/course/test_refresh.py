import base64
import io
import json
import sys

import course_files
import pytest
import refresh
from exercise_copy import BEGIN, END
from nbformat.v4 import new_code_cell, new_output
from PIL import Image, PngImagePlugin


@pytest.fixture
def without_kernels(monkeypatch):
    monkeypatch.setattr(refresh, "execute", lambda notebook, folder: None)


def test_outputs_come_from_this_python_whatever_kernels_exist(tmp_path, save, monkeypatch):
    stray = tmp_path / "jupyter/kernels/python3"
    stray.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "stray", "language": "python"}
    (stray / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    path = save(
        "notebooks/01_a.ipynb",
        "import os, sys\nprint(sys.prefix, flush=True)\n"
        "print(os.environ['LOSSMODELS_EDU_SLIDERS'])",
    )
    assert refresh.main([], tmp_path) == 0
    (cell,) = course_files.read(path).cells
    assert [output.text for output in cell.outputs] == [f"{sys.prefix}\nstatic\n"]
    assert (cell.execution_count, cell.metadata) == (1, {})


def test_a_warning_fails_and_leaves_the_file_alone(tmp_path, save, capsys):
    path = save("notebooks/01_a.ipynb", "import warnings; warnings.warn('stray')")
    before = path.read_bytes()
    assert refresh.main([], tmp_path) == 1
    assert "UserWarning: stray" in capsys.readouterr().out
    assert path.read_bytes() == before


def test_exercises_must_run_blank(tmp_path, save):
    save("solutions/01_a.ipynb", f"{BEGIN}\nx = 1\n{END}\nprint(x)")
    with pytest.raises(refresh.RefreshError, match="(?s)left blank.*NameError"):
        refresh.regenerate_exercises(tmp_path / "exercises/01_a.ipynb", force=False)


@pytest.mark.parametrize("edit", ["x = 42", '"damaged'])
def test_answers_survive_unless_forced(tmp_path, save, without_kernels, capsys, edit):
    exercises = tmp_path / "exercises/01_a.ipynb"
    for source in ("x = 1", "x = 2"):  # an untouched copy follows its solutions
        save("solutions/01_a.ipynb", source)
        assert refresh.main([], tmp_path) == 0
    generated = exercises.read_text()
    answered = generated.replace("x = 2", edit)
    assert answered != generated
    exercises.write_text(answered)

    assert refresh.main([], tmp_path) == 1
    assert "--force" in capsys.readouterr().out
    assert exercises.read_text() == answered
    assert refresh.main(["--force"], tmp_path) == 0
    assert exercises.read_text() == generated


def test_an_edit_made_during_the_run_survives(tmp_path, save, monkeypatch):
    path = save("notebooks/01_a.ipynb", "x = 1")
    monkeypatch.setattr(refresh, "execute", lambda *_: save("notebooks/01_a.ipynb", "x = 2"))
    assert refresh.main([], tmp_path) == 1
    assert course_files.read(path).cells[0].source == "x = 2"


def test_choosing_chapters(tmp_path, save):
    first, tenth = save("notebooks/01_a.ipynb", "1"), save("notebooks/10_b.ipynb", "1")
    solutions = save("solutions/01_a.ipynb", "1")
    assert refresh.select(tmp_path, []) == [first, solutions, tenth]
    for name in ("1", "01", "01_a", "notebooks/01_a.ipynb"):
        assert refresh.select(tmp_path, [name]) == [first, solutions]
    with pytest.raises(refresh.RefreshError, match="'07'.*01_a, 10_b"):
        refresh.select(tmp_path, ["01", "07"])


def test_saves_from_two_machines_are_identical(notebook):
    def saved_with(version):
        comments, png = PngImagePlugin.PngInfo(), io.BytesIO()
        comments.add_text("Software", version)
        Image.new("RGB", (2, 2), "red").save(png, "png", pnginfo=comments)
        figure = new_output(
            "display_data", {"image/png": base64.b64encode(png.getvalue()).decode()}
        )
        metadata = {"execution": {"started": version}, "tags": ["solution"]}
        saved = notebook(new_code_cell("x", metadata=metadata, outputs=[figure]), "x")
        saved.metadata.language_info = {"name": "python", "version": version}
        course_files.tidy(saved)
        return saved

    saved = saved_with("3.11.7")
    assert saved == saved_with("3.13.0")
    first, second = saved.cells
    assert first.id != second.id
    assert first.metadata == {"tags": ["solution"]}
    png = base64.b64decode(first.outputs[0].data["image/png"])
    assert Image.open(io.BytesIO(png)).getpixel((1, 1)) == (255, 0, 0)
