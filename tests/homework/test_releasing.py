import ast
import json
from pathlib import Path

import nbformat
import pytest
from nbgrader.nbgraderformat import MetadataValidator

from lossmodels_edu.classroom.homework.keys import read_keys
from lossmodels_edu.classroom.homework.papers import make_paper
from lossmodels_edu.classroom.homework.roster import Student

HANDOUTS = Path("homework/handouts/set_00")


def release(command, rows, *options):
    Path("class.csv").write_text("id,name\n" + rows, encoding="utf-8")
    return command("release", 0, "--students", "class.csv", *options)


def files(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize("chapter", range(13))
def test_a_handout_is_valid_locked_and_holds_no_solution(chapter):
    key, _ = make_paper(chapter, Student("007", "Ani"), "a secret seed")
    notebook = nbformat.from_dict(key["notebook"])
    nbformat.validate(notebook)
    MetadataValidator().validate_nb(notebook)
    for cell in notebook.cells:
        assert cell.metadata.deletable is False
        assert cell.metadata.get("editable", True) == cell.id.startswith("answer")
    text = "\n".join(cell.source for cell in notebook.cells)
    assert "SOLUTION" not in text and "a secret seed" not in json.dumps(notebook)
    for problem in key["problems"]:
        assert not any(len(line) > 25 and line in text for line in problem["solution"].split("\n"))


def test_a_blank_handout_runs_and_calls_nothing_right(capsys):
    key, _ = make_paper(3, Student("007"), "seed")
    exec("\n".join(c["source"] for c in key["notebook"]["cells"] if c["cell_type"] == "code"), {})
    lines = capsys.readouterr().out.splitlines()
    assert [line[0] for line in lines[:-1]] == ["…"] * 4 and "Try it" in lines[-1]


def test_awkward_ids_and_names_stay_text_and_inside_the_folder(command):
    ids = ["007", "7", "../../up", "/etc/x", "..", "C:\\x", "CON", "é" * 300, "a b", "a-b", "=1+1"]
    name = "'); import os # <script>$x$ ### BEGIN SOLUTION"
    assert release(command, "".join(f"{i},{name}\n" for i in ids))[0] == 0
    assert {path.parent.as_posix() for path in files()} == {
        ".",
        "homework/lecturer",
        "homework/lecturer/set_00",
        HANDOUTS.as_posix(),
    }
    owners = []
    for content in files(HANDOUTS).values():
        (cell,) = (c for c in json.loads(content)["cells"] if "<script>" in c["source"])
        assert cell["cell_type"] == "code"
        owners.append([ast.literal_eval(line.value) for line in ast.parse(cell["source"]).body])
    assert sorted(owners) == sorted([i, name] for i in ids)


def test_a_second_release_only_adds(command):
    release(command, "a,Ani\nb,Budi\nc,Citra\n")
    (HANDOUTS / "homework_00_a.ipynb").write_text("my edits")
    key = Path("homework/lecturer/set_00/homework_00_b.json")
    key.write_text(key.read_text(encoding="utf-8").replace('"points": 2', '"points": 9', 1))
    before = files("homework")
    (HANDOUTS / "homework_00_b.ipynb").unlink()
    status, printed = release(command, "late,Dewi\nb,Budi\na,Ani S.\n")
    assert status == 0 and before.items() < files("homework").items()
    for news in ("2 new", "homework_00_a.ipynb differs", "a keeps the name", "c is not on"):
        assert news in printed


def test_the_seed_and_the_id_alone_fix_the_paper(command):
    release(command, "a,Ani\nb,Budi\n")
    Path("same/lecturer").mkdir(parents=True)
    Path("same/lecturer/seed.txt").write_bytes(Path("homework/lecturer/seed.txt").read_bytes())
    release(command, "b,Budi\n", "--folder", "same")
    release(command, "b,Budi\n", "--folder", "other")
    first, same, other = (read_keys(Path(f), 0)[-1] for f in ("homework", "same", "other"))
    assert first == same and first["problems"] != other["problems"]


def test_a_plain_copy_does_not_mix_with_a_class_list(command):
    assert command("release", 0)[0] == 0
    assert [path.name for path in files(HANDOUTS)] == ["homework_00.ipynb"]
    status, printed = release(command, "a,Ani\n")
    assert status == 1 and "as one plain copy" in printed


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("id,name\n007,Zoë\n", "utf-8-sig"),
        ("\nNama;Kelas;NIM\r\n Zoë ;A;007\r\n;;\r\n", "utf-8"),
        ("Student ID\tName\n007\tZoë\n", "utf-16"),
    ],
)
def test_class_lists_as_spreadsheets_save_them(command, text, encoding):
    Path("class.csv").write_bytes(text.encode(encoding))
    command("release", 0, "--students", "class.csv")
    assert [(k["id"], k["name"]) for k in read_keys(Path("homework"), 0)] == [("007", "Zoë")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "headings: id,name"),
        (b"007,Ani\n", "headings: id,name"),
        (b"id,name\n", "no students"),
        (b"id,name\n,Ani\n", "line 2, has no id"),
        (b"id,name\nab,Ani\nAB,Budi\n", "'AB' repeats 'ab'"),
        (b"id,name\n1,Smith, J\n", "double quotes"),
        (b'id,name\n1,"Ani\n2,Budi\n', "Cannot read"),
        (b"id,name\n1,Zo\xeb\n", "CSV UTF-8"),
    ],
)
def test_a_bad_class_list_is_refused_before_anything_is_written(command, content, cause):
    Path("class.csv").write_bytes(content)
    status, printed = command("release", 0, "--students", "class.csv")
    assert status == 1 and cause in printed and not Path("homework").exists()


def test_other_bad_requests_name_their_cause(command):
    assert "0 to 12" in command("release", 13)[1]
    assert "nowhere.csv" in command("release", 0, "--students", "nowhere.csv")[1]
    release(command, "ab,Ani\n")
    assert "was written 'ab'" in release(command, "AB,Ani\n")[1]
