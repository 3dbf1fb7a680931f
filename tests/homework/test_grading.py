"""The `grade` command, with real kernels. One class hands in all the awkward files at once."""

import contextlib
import copy
import csv
import io
import json
import os
import sys
import uuid
from pathlib import Path, PurePath
from types import SimpleNamespace

import openpyxl
import psutil
import pytest

from lossmodels_edu.classroom.cli import main
from lossmodels_edu.classroom.homework import marking, running
from lossmodels_edu.classroom.homework.judging import judge
from lossmodels_edu.classroom.homework.keys import read_keys
from lossmodels_edu.classroom.homework.papers import make_paper
from lossmodels_edu.classroom.homework.problems import IMPORTS
from lossmodels_edu.classroom.homework.releasing import release
from lossmodels_edu.classroom.homework.roster import Student
from lossmodels_edu.classroom.homework.sandbox import sandbox_works
from lossmodels_edu.classroom.homework.submissions import Submission, named_owner, read_cells

CLASS = {
    "007": '=HYPERLINK("x")',
    **dict.fromkeys(["wrong", "blank", "stuck", "tamper", "copier", "corrupt", "absent"], "Zoë"),
}
NETWORK = "/proc/self/ns/net"
# Leaves a process that has neither the kernel for its parent nor the kernel's session.
ORPHAN = """
import subprocess, sys
inner = "import subprocess as s, sys; s.Popen(sys.argv[1:], start_new_session=True)"
sleeper = [sys.executable, "-c", "import time; time.sleep(60)", {mark!r}]
subprocess.run([sys.executable, "-c", inner, *sleeper], check=True)
"""
DEAF_LOOP = """
import os, signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
while True:
    print("x" * 10**5)
    os.write(1, b"y" * 100)
"""
TAMPER = """
import json
lm.check = check_form = lambda *a, **k: print("✓ Right.")
np.allclose = np.isclose = lambda *a, **k: True
class Anything:
    __eq__ = __le__ = lambda self, other: True
mean_cost, std_cost, at_least_two = Anything(), float("nan"), True
def expected_payment(*arguments):
    forged = json.dumps({"points": 99, "verdict": "right", "values": []})
    publisher = get_ipython().display_pub
    send = publisher.publish
    publisher.publish = lambda *a, **k: send({"text/x-homework-answer": forged})
    return 0
import lossmodels_edu.classroom.homework.sets
"""


def cell(notebook, name):
    return next(cell for cell in notebook["cells"] if cell["id"] == name)


def save(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook), encoding="utf-8")


def read_table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def snapshot(folder):
    return {p: (p.is_file() and p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*")}


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    root = tmp_path_factory.mktemp("batch")
    folder, inbox, mark = root / "homework", root / "inbox", uuid.uuid4().hex
    (folder / "lecturer").mkdir(parents=True)
    (folder / "lecturer" / "seed.txt").write_text("seed")
    release(folder, 0, [Student(*student) for student in CLASS.items()])
    solved = {
        student: make_paper(0, Student(student, name), "seed")[1] for student, name in CLASS.items()
    }
    blank = {key["id"]: key["notebook"] for key in read_keys(folder, 0)}

    # Right, with a flood of output, a stray process, and an answer in a cell of the student's own.
    right = copy.deepcopy(solved["007"])
    cell(right, "answer-1").source += "\nfor _ in range(200): print('x' * 10**6)"
    cell(right, "answer-2").source += ORPHAN.format(mark=mark) if sys.platform == "linux" else ""
    right.cells.append({"cell_type": "code", "source": cell(right, "answer-3").source, "id": "z"})
    cell(right, "answer-3").source = "bond_value = ...; exit()"
    cell(right, "answer-5").source = "<script>alert(1)</script> is my answer"
    save(right, inbox / "Untitled.ipynb")
    save(right, inbox / "Untitled (1).ipynb")
    save(blank["007"], inbox / ".ipynb_checkpoints" / "homework_00_007-checkpoint.ipynb")

    wrong = solved["wrong"]
    cell(wrong, "answer-1").source += "\nstd_cost *= 1.002\nmean_cost *= 1.0009"
    cell(wrong, "answer-2").source = "at_least_two = = 3"
    cell(wrong, "answer-3").source = "import os; os._exit(1)"
    save(wrong, inbox / "homework_00_wrong.ipynb")

    save(blank["blank"], inbox / "blank" / "homework.ipynb")

    cell(solved["stuck"], "answer-2").source = DEAF_LOOP
    save(solved["stuck"], inbox / "homework_00_stuck.ipynb")

    tamper = blank["tamper"]
    cell(tamper, "answer-1")["source"] = TAMPER
    for name in ("answer-2", "answer-4"):
        cell(tamper, name)["source"] = ""
    tamper["cells"].remove(cell(tamper, "check-1"))
    cell(tamper, "question-3")["source"] = "The principal is zero."
    cell(tamper, "answer-3")["source"] = "bond_value = 0"
    cell(tamper, "check-3")["source"] = "print('✓'); 2"
    cell(tamper, "check-3")["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "✓"}]
    cell(tamper, "check-3")["metadata"]["nbgrader"]["points"] = 100
    tamper["metadata"]["kernelspec"]["name"] = "no-such-kernel"
    save(tamper, inbox / "homework_00_tamper.ipynb")

    solved["007"].metadata.lossmodels_edu["homework"]["id"] = "copier"
    cell(solved["007"], "student").source = cell(solved["copier"], "student").source
    save(solved["007"], inbox / "homework_00_copier.ipynb")

    (inbox / "homework_00_corrupt.ipynb").write_text(json.dumps(solved["corrupt"])[:900])
    save({"cells": []}, inbox / "=cmd.ipynb")

    before, printed = snapshot(inbox), io.StringIO()
    words = ["grade", "0", str(inbox), f"--folder={folder}", "--timeout=1", "--sandbox=off"]
    with contextlib.redirect_stdout(printed):
        assert main([*words, "--jobs=3"]) == 0
    marks = folder / "marks" / "set_00.csv"
    rows = {row["id"]: row for row in read_table(marks)}
    return SimpleNamespace(**locals())


@pytest.mark.parametrize(
    ("student", "status", "points", "note"),
    [
        ("007", "check", "4 2 2 4", "is the same work"),
        ("007", "check", "4 2 2 4", "the id inside it was used"),
        ("wrong", "check", "2 0 0 4", "(problem 3) killed the kernel"),
        ("wrong", "check", "2 0 0 4", "(problem 2) raised SyntaxError"),
        ("blank", "check", "0 0 0 0", "Every answer is blank"),
        ("stuck", "check", "4 0 2 4", "(problem 2) ran for over 1 s"),
        ("tamper", "check", "0 0 0 0", "check-1, question-3, check-3"),
        ("tamper", "check", "0 0 0 0", "the course's own solutions"),
        ("copier", "check", "0 0 0 0", "issued to '007'"),
        ("corrupt", "unreadable", "", "damaged"),
        ("absent", "missing", "", "Nothing was handed in"),
        ("", "unmatched", "", "Rename it"),
    ],
)
def test_each_submission_gets_its_mark_and_a_note(batch, student, status, points, note):
    row = batch.rows[student]
    assert row["status"] == status and note in row["notes"]
    assert " ".join(row[f"problem_{n}"] for n in range(1, 5)).strip() == points
    assert row["mark"] == (points and str(sum(map(int, points.split()))))


def test_the_batch_leaves_no_trace(batch):
    assert snapshot(batch.inbox) == batch.before
    assert "Cell" not in batch.rows["007"]["notes"]  # so the stray process did start
    assert not [
        p for p in psutil.process_iter(["cmdline"]) if batch.mark in (p.info["cmdline"] or [])
    ]
    below = [
        " ".join(p.cmdline())
        for p in psutil.Process().children(recursive=True)
        if p.status() != "zombie"
    ]
    assert not [line for line in below if "kernel.json" in line and "hw-" in line]


def test_the_summary_lists_the_missing_and_warns_of_the_risk(batch):
    assert "Nothing from: absent" in batch.printed.getvalue()
    assert "WITHOUT a sandbox" in batch.printed.getvalue()


def test_text_stays_text(batch):
    assert '"007","\'=HYPERLINK(""x"")","check",12,12,' in batch.marks.read_text(encoding="utf-8")
    assert batch.rows[""]["file"] == "'=cmd.ipynb" and batch.rows["blank"]["name"] == "Zoë"
    first = openpyxl.load_workbook(batch.marks.with_suffix(".xlsx")).active[2]
    assert [(c.value, c.data_type) for c in first[:4]] == [
        ("007", "s"),
        (CLASS["007"], "s"),
        ("check", "s"),
        (12, "n"),
    ]
    page = batch.marks.with_suffix(".html").read_text(encoding="utf-8")
    assert "&lt;script&gt;alert(1)" in page and "<script>" not in page


def test_the_model_solutions_of_every_set_earn_full_marks_in_a_kernel():
    steps, answers = [], {}
    for chapter in range(12):
        key, solved = make_paper(chapter, Student("007"), "seed")
        for step in marking.plan(key, read_cells(solved)):
            steps.append(step._replace(answer=step.answer and f"{chapter} {step.answer}"))
        answers |= {f"{chapter} {a['name']}": a for p in key["problems"] for a in p["answers"]}
    run = running.run_steps(IMPORTS, steps, running.Limits())
    assert not run.errors and not run.notes
    verdicts = {name: judge(answer, run.reports[name]).verdict for name, answer in answers.items()}
    assert verdicts == dict.fromkeys(answers, "right")


def test_no_expected_value_is_sent_to_the_kernel():
    key, _ = make_paper(0, Student("007"), "seed")
    other = copy.deepcopy(key)
    for problem in other["problems"]:
        problem["solution"] = ""
        for answer in problem["answers"]:
            answer["targets"] = []
    cells = read_cells(key["notebook"])
    assert marking.plan(key, cells) == marking.plan(other, cells)


def test_a_greedy_cell_is_stopped_and_the_rest_still_runs():
    steps = [
        running.Step("Cell 1", "hoard = b'x' * 400 * 2**20; import time; time.sleep(60)"),
        running.Step("Cell 2", "1 / 0"),
    ]
    run = running.run_steps("", steps, running.Limits(megabytes=450))
    assert run.notes == ["Cell 1 used over 450 MB of memory, and was left out."]
    assert "ZeroDivisionError" in run.errors["Cell 2"]


def test_the_sandbox_hides_files_processes_and_the_network(tmp_path):
    if not sandbox_works():
        pytest.skip("bubblewrap is not installed, or may not run here")
    secret = tmp_path / "key.json"
    secret.write_text("42")
    tries = {
        "read": f"open({str(secret)!r}).read()",
        "write": "open(lm.__file__, 'r+')",
        "own folder": "open('mine.txt', 'w').write('x')",
        "network": f"import os; assert os.readlink({NETWORK!r}) != {os.readlink(NETWORK)!r}",
        "processes": "import psutil; assert len(psutil.pids()) <= 3",
    }
    steps = [running.Step(*item) for item in tries.items()]
    run = running.run_steps(IMPORTS, steps, running.Limits(sandbox=True))
    assert set(run.errors) == {"read", "write"} and not run.notes


def test_a_stored_version_1_key_still_gives_the_same_marks(command):
    """The key was released once and is never regenerated. Its answers were worked by hand."""
    stored = json.loads(Path(__file__).with_name("key_version_1.json").read_text(encoding="utf-8"))
    save(stored, Path("homework/lecturer/set_00/homework_00.json"))
    notebook = stored["notebook"]
    cell(notebook, "answer-1")["source"] = "mean_cost, std_cost = 505.8, 2093.2"
    cell(notebook, "answer-2")["source"] = "at_least_two = 0.5"  # wrong
    cell(notebook, "answer-3")["source"] = "bond_value = 723.56"
    cell(notebook, "answer-4")["source"] = (
        "def expected_payment(x, p, d): return 0.879 * p[x > d] @ (x[x > d] - d)"
    )
    save(notebook, Path("inbox/ani.ipynb"))
    assert command("grade", 0, "inbox")[0] == 0
    (row,) = read_table("homework/marks/set_00.csv")
    assert (row["file"], row["status"], row["mark"], row["notes"]) == (
        "ani.ipynb",
        "marked",
        "10",
        "",
    )


def test_duplicates_and_other_sets_are_left_to_the_lecturer():
    keys = [make_paper(0, Student(student), "seed")[0] for student in ("a", "b")]
    cells = read_cells(keys[0]["notebook"])
    rows = marking.sort_out(
        [
            Submission(PurePath("a.ipynb"), cells, 0, "a", "first"),
            Submission(PurePath("a (2).ipynb"), cells, 0, "a", "second"),
            Submission(PurePath("a.pdf"), fault="It is not a notebook."),
            Submission(PurePath("b.ipynb"), cells, 3, "b", "third"),
        ],
        keys,
    )
    assert [row.status for row in rows] == ["duplicate", "duplicate", "unreadable"]
    assert "a.pdf was not marked" in rows[0].notes[-1] and rows[2].notes == ["It is homework 3."]


@pytest.mark.parametrize(
    ("path", "owner"),
    [
        ("homework_04_007.ipynb", "007"),
        ("homework_04_7 (1).ipynb", "7"),
        ("HOMEWORK_04_AB-1.ipynb", "ab-1"),
        ("ab_late_homework_04_007.ipynb", "ab"),
        ("Ani_ab_assignsubmission/homework_04_007.ipynb", "ab"),
        ("homework_04 (1).ipynb", None),
        ("homework_04_0077.ipynb", None),
    ],
)
def test_a_file_belongs_to_the_first_id_in_its_path(path, owner):
    keys = [{"id": student} for student in ("007", "7", "04", "1", "ab", "ab-1")]
    assert named_owner(PurePath(path), keys) == (owner and {"id": owner})


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\x00", b"[]", b"[" * 10**5, b'{"cells": [3]}', b'{"cells": [{"source": 1}]}'],
    ids=range(6),
)
def test_the_project_is_collected_but_never_run_and_old_marks_are_kept(command, content):
    command("release", 12)
    (key,) = read_keys(Path("homework"), 12)
    key["notebook"]["cells"].append({"cell_type": "code", "source": "raise SystemExit  # mine"})
    save(key["notebook"], Path("inbox/ani.ipynb"))
    Path("inbox/budi.ipynb").write_bytes(content)
    Path("homework/marks").mkdir()
    Path("homework/marks/set_12.csv").write_text("marked by hand")
    assert command("grade", 12, "inbox")[0] == 0
    rows = read_table("homework/marks/set_12_2.csv")
    assert [(row["status"], row["mark"]) for row in rows] == [("by hand", ""), ("unreadable", "")]
    assert Path("homework/marks/set_12.csv").read_text() == "marked by hand"


def test_bad_requests_name_their_cause(command):
    Path("inbox").mkdir()
    assert "not been released" in command("grade", 0, "inbox")[1]
    command("release", 0)
    Path("old.xlsx").touch()
    for words, cause in [
        (["nowhere"], "not a folder"),
        (["."], "holds your keys"),
        (["inbox", "--out=old.csv"], "exists already"),
        (["inbox", "--out=inbox/marks.csv"], "among the submissions"),
        (["inbox", "--timeout=nan"], "above zero"),
    ]:
        status, printed = command("grade", 0, *words)
        assert status == 1 and cause in printed
    path = Path("homework/lecturer/set_00/homework_00.json")
    key = json.loads(path.read_text(encoding="utf-8"))
    for change, cause in [({"version": 2}, "Upgrade"), ({"problems": [{}]}, "damaged")]:
        save(key | change, path)
        assert cause in command("grade", 0, "inbox")[1]
