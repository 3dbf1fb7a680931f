"""Updating a copy, on a course of a few bytes."""

import itertools
import json
import os
import random
import shutil
import signal
import sys

import pytest

from lossmodels_edu.classroom.cli import CommandError, manifest, personal_copy
from lossmodels_edu.classroom.cli.contents import placeholder
from lossmodels_edu.classroom.cli.personal_copy import update

A, B, ANSWER = "notebooks/a.ipynb", "exercises/b.ipynb", "solutions/b.ipynb"
BESIDE = "exercises/b.new.ipynb"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork, flock or symlinks")


def release(number):
    return {name: f"{name} {number}".encode() for name in (A, B, ANSWER)}


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def visible(folder):
    return {name: content for name, content in tree(folder).items() if name != manifest.NAME}


@pytest.fixture
def copy(tmp_path):
    """Release 1, with one exercise answered."""
    folder = tmp_path / "Mes modèles [2]"
    update(folder, release(1), solutions=True)
    (folder / B).write_bytes(b"mine")
    return folder


def test_an_upgrade_updates_the_untouched_and_offers_the_rest(copy):
    report = update(copy, release(2), solutions=False)
    assert visible(copy) == release(2) | {B: b"mine", BESIDE: release(2)[B]}
    assert (report.updated, report.offered) == ([A, ANSWER], {B: "b.new.ipynb"})


def test_nothing_is_offered_when_the_course_has_nothing_newer(copy):
    before = tree(copy)
    assert update(copy, release(1), solutions=False).kept == [B]
    assert tree(copy) == before


def test_an_offer_is_updated_until_it_is_edited_and_not_repeated_once_deleted(copy):
    update(copy, release(2), False)
    update(copy, release(3), False)
    assert (copy / BESIDE).read_bytes() == release(3)[B]
    (copy / BESIDE).write_bytes(b"mine too")
    assert update(copy, release(4), False).offered == {B: "b.new2.ipynb"}
    (copy / "exercises/b.new2.ipynb").unlink()
    update(copy, release(4), False)
    assert visible(copy) == release(4) | {B: b"mine", BESIDE: b"mine too"}


def test_an_offer_moved_into_place_counts_as_untouched(copy):
    update(copy, release(2), False)
    (copy / BESIDE).replace(copy / B)
    update(copy, release(3), False)
    assert visible(copy) == release(3)


def test_a_deleted_file_comes_back_and_a_retired_one_stays(copy):
    (copy / A).unlink()
    report = update(copy, {A: b"only"}, False)
    assert (report.restored, report.retired) == ([A], [B, ANSWER])
    assert visible(copy) == release(1) | {A: b"only", B: b"mine"}


def test_a_foreign_file_or_folder_of_the_same_name_is_kept(tmp_path):
    (tmp_path / B).mkdir(parents=True)
    (tmp_path / "notebooks").mkdir()
    (tmp_path / A).write_bytes(b"foreign")
    (tmp_path / "solutions").write_bytes(b"a file")
    report = update(tmp_path, release(1), True)
    assert set(report.offered) == {A, B}
    assert report.failed == {ANSWER: "solutions is a file, not a folder"}
    assert (tmp_path / A).read_bytes() == b"foreign"


DAMAGED = [None, b"", b"\xff\x00", b"[]", b'{"format": "1"}', b'{"format": 1, "known": 3}']


@pytest.mark.parametrize("damage", DAMAGED)
def test_without_a_manifest_whatever_differs_is_kept(copy, damage):
    (copy / manifest.NAME).unlink()
    if damage is not None:
        (copy / manifest.NAME).write_bytes(damage)
    report = update(copy, release(1), False)
    assert report.had_no_record and report.offered == {B: "b.new.ipynb"}
    update(copy, release(2), False)  # the record is whole again, solutions included
    assert visible(copy) == release(2) | {B: b"mine", BESIDE: release(2)[B]}


def test_format_1_stays_readable(tmp_path):
    abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180
    stored = {"format": 1, "solutions": True, "known": {"a.md": [abc]}, "delivered": {"a.md": abc}}
    (tmp_path / ".lossmodels-edu.json").write_text(json.dumps(stored))
    (tmp_path / "a.md").write_bytes(b"abc")
    report = update(tmp_path, {"a.md": b"new"}, False)
    assert report.updated == ["a.md"] and report.has_solutions


def test_a_later_format_is_refused(copy):
    (copy / manifest.NAME).write_text('{"format": 2}')
    before = tree(copy)
    with pytest.raises(CommandError, match="newer release"):
        update(copy, release(2), False)
    assert tree(copy) == before


@pytest.mark.parametrize("notes", [False, True])
def test_solutions_replace_a_saved_placeholder_unless_it_holds_notes(tmp_path, notes):
    update(tmp_path, release(1), False)
    assert (tmp_path / ANSWER).read_bytes() == placeholder()
    saved = json.loads(placeholder())
    saved["metadata"]["language_info"] = {"name": "python"}
    saved["cells"] += [{"cell_type": "code", "source": "1 + 1"}] * notes
    (tmp_path / ANSWER).write_text(json.dumps(saved))
    report = update(tmp_path, release(1), True)
    assert (ANSWER in report.offered, ANSWER in report.updated) == (notes, not notes)


@posix
def test_nothing_is_written_through_a_link(copy, tmp_path):
    elsewhere = tmp_path / "elsewhere"
    (copy / "solutions").rename(elsewhere)
    (copy / "solutions").symlink_to(elsewhere)
    (copy / A).rename(elsewhere / "a")
    (copy / A).symlink_to(elsewhere / "a")
    (copy / BESIDE).symlink_to(elsewhere / "dangling")
    before = tree(elsewhere)
    report = update(copy, release(2), False)
    assert tree(elsewhere) == before and (copy / A).is_symlink()
    assert report.offered == {A: "a.new.ipynb", B: "b.new2.ipynb"}
    assert "link" in report.failed[ANSWER]


def test_a_save_during_the_update_survives(copy, monkeypatch):
    def save_meanwhile(descriptor):
        if list((copy / "notebooks").glob(".*.partial")):
            (copy / A).write_bytes(b"just saved")

    monkeypatch.setattr(os, "fsync", save_meanwhile)
    assert A in update(copy, release(2), False).offered
    assert (copy / A).read_bytes() == b"just saved"


@posix
def test_two_runs_do_not_overlap(copy):
    with personal_copy._exclusive(copy), pytest.raises(CommandError, match="Another init"):
        update(copy, release(2), False)


def in_a_child(action):
    """Run in a forked process; its exit status is 0 if the action returns something true."""
    child = os.fork()
    if child == 0:
        succeeded = False
        try:
            succeeded = action()
        finally:
            os._exit(0 if succeeded else 1)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_read_only_folder_is_reported_and_the_rest_is_done(copy):
    for path in (copy, *copy.rglob("*")):
        path.chmod(0o777)
    (copy / "notebooks").chmod(0o555)

    def as_an_ordinary_user():
        os.chdir(copy)
        if os.geteuid() == 0:  # root may write anywhere
            os.setuid(65534)
        return update(type(copy)(), release(2), False).failed == {A: "Permission denied"}

    assert in_a_child(as_an_ordinary_user) == 0
    assert (copy / ANSWER).read_bytes() == release(2)[ANSWER]
    (copy / "notebooks").chmod(0o755)
    assert update(copy, release(2), False).updated == [A]


def killed_at(step, folder, files):
    """Whether SIGKILL struck, just after the given one of the calls that change the disk."""
    steps = itertools.count()

    def watch(frame, event, function):
        changes_disk = ("mkdir", "open", "write", "flush", "replace", "unlink")
        if event == "c_return" and function.__name__ in changes_disk and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    def run():
        sys.setprofile(watch)
        return update(folder, files, True)

    status = in_a_child(run)
    assert status in (0, -signal.SIGKILL)
    return status != 0


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("first_run", [True, False])
def test_a_run_killed_at_any_step_is_completed_by_the_next(copy, tmp_path, first_run, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # matters to a power cut, not a kill
    for step in itertools.count():
        folder = tmp_path / str(step)
        if not first_run:
            shutil.copytree(copy, folder)
        if not killed_at(step, folder, release(2)):
            break
        for name in (A, ANSWER):
            assert tree(folder).get(name) in (
                release(2)[name],
                None if first_run else release(1)[name],
            )
        for number in (2, 3):  # the next run may be of the same release, or of a later one
            again = tmp_path / f"{step} then {number}"
            if folder.exists():
                shutil.copytree(folder, again)
            update(again, release(number), True)
            work = {} if first_run else {B: b"mine", BESIDE: release(number)[B]}
            assert visible(again) == release(number) | work
    assert step > 20


def test_no_sequence_of_edits_and_upgrades_loses_work(tmp_path):
    rng, work = random.Random(5), {}
    update(tmp_path, release(0), False)
    for turn in range(100):
        name = rng.choice(sorted(tree(tmp_path)))
        work.pop(name, None)
        if rng.random() < 0.5:
            (tmp_path / name).unlink()
        else:
            (tmp_path / name).write_bytes(f"work {turn}".encode())
            work[name] = f"work {turn}".encode()
        work.pop(manifest.NAME, None)
        update(tmp_path, release(rng.randrange(4)), rng.random() < 0.05)
        assert work.items() <= tree(tmp_path).items()
