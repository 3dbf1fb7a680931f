"""The course's own files, as saved. nbval runs the notebooks; see conftest.py at the top."""

import pytest
from course_files import FOLDERS, NOTEBOOK_NAME, ROOT, read
from notebook_faults import check_faults, drift_faults, is_personal, saved_output_faults
from prose_faults import link_faults, maths_faults

from lossmodels_edu.classroom.cli import lab

REFRESH = "run `python start.py refresh`"
CHAPTERS, SOLUTIONS, EXERCISES = (
    [path for path in sorted((ROOT / folder).glob("*.ipynb")) if not is_personal(path)]
    for folder in FOLDERS
)
NOTEBOOKS = CHAPTERS + SOLUTIONS + EXERCISES
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: p.relative_to(ROOT).as_posix())


def test_the_chapter_that_start_opens_exists():
    assert (ROOT / lab.FIRST_CHAPTER).is_file()


@each(NOTEBOOKS)
def test_chapter_solutions_and_exercises_come_together(path):
    assert NOTEBOOK_NAME.fullmatch(path.name), "name it like 04_aggregate_loss.ipynb"
    assert [folder for folder in FOLDERS if not (ROOT / folder / path.name).exists()] == []


@each(CHAPTERS + SOLUTIONS)
def test_saved_outputs(path):
    assert saved_output_faults(read(path)) == [], REFRESH


@each(SOLUTIONS)
def test_every_solution_passes_its_check(path):
    assert check_faults(read(path)) == []


@each([path for path in EXERCISES if ROOT / "solutions" / path.name in SOLUTIONS])
def test_exercises_follow_their_solutions(path):
    assert drift_faults(read(ROOT / "solutions" / path.name), read(path)) == [], REFRESH


@each(NOTEBOOKS + PAGES)
def test_links(path):
    assert link_faults(path) == []


@each(NOTEBOOKS + PAGES)
def test_maths(path):
    assert maths_faults(path) == []
