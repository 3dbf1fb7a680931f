"""Every problem, over many students: well-posed, varied, stable, and right by a second route."""

import hashlib
import itertools
import json
import re
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from course_files import ROOT

from lossmodels_edu.classroom.homework.problems import PLACEHOLDER, Program, Steps, Written
from lossmodels_edu.classroom.homework.sets import load_set
from tests.homework.second_routes import ROUTES

AUTOMATIC = [
    pytest.param(chapter, number, problem, id=f"{chapter}.{number}")
    for chapter in range(12)
    for number, problem in enumerate(load_set(chapter)[1], 1)
    if not isinstance(problem, Written)
]
STUDENTS = [f"{n:07d}" for n in range(60)]


def answers(problem, given):
    expected = problem.expected(given)
    values = expected if isinstance(problem, Program) else expected.values()
    return [np.asarray(value, dtype=complex) for value in values]


def corners(problem):
    """The draws with every number at an end of its range."""
    drawn = {name: rule for name, rule in problem.numbers.items() if isinstance(rule, Steps)}
    for ends in itertools.product(*((rule.low, rule.high) for rule in drawn.values())):
        given = dict(zip(drawn, ends, strict=True))
        for name, rule in problem.numbers.items():
            if name not in drawn:
                given[name] = round(rule(SimpleNamespace(**given)), 10)
        yield given


@pytest.mark.parametrize(("chapter", "number", "problem"), AUTOMATIC)
def test_a_second_route_gives_the_same_answers(chapter, number, problem):
    ends = list(corners(problem))
    for given in [ends[0], ends[-1], *(problem.draw("seed", chapter, s) for s in STUDENTS[:2])]:
        route, n = ROUTES[chapter, number], SimpleNamespace(**given)
        if isinstance(problem, Program):
            second = [route(n, *arguments) for arguments in problem.inputs]
        else:
            second = route(n)
        for first, other in zip(answers(problem, given), second, strict=True):
            np.testing.assert_allclose(first, other, rtol=problem.rtol / 10, atol=1e-13)


@pytest.mark.parametrize(("chapter", "number", "problem"), AUTOMATIC)
def test_every_draw_is_well_posed_and_answers_differ(chapter, number, problem):
    draws = [problem.draw("seed", chapter, student) for student in STUDENTS]
    found = [answers(problem, given) for given in draws]
    for given in [*draws, *corners(problem)]:
        assert min(given.values()) > 0
        assert not re.search(r"\.\d{7}|«|»", problem.text(given) + problem.worked(given))
    for values in [*found, *(answers(problem, given) for given in corners(problem))]:
        assert all(np.isfinite(value).all() and np.abs(value).max() > 1e-5 for value in values)
        assert chapter == 3 or all((value.real > 0).all() for value in values)  # 3 has transforms

    # How often would a classmate's answer earn the marks?
    together = isinstance(problem, Program)
    for part in [slice(None)] if together else [slice(i, i + 1) for i in range(len(found[0]))]:
        table = np.array([np.concatenate([v.ravel() for v in values[part]]) for values in found])
        passes = (np.abs(table[:, None] - table) <= problem.rtol * np.abs(table)).all(axis=2)
        assert passes[~np.eye(len(table), dtype=bool)].mean() < 0.02


@pytest.mark.parametrize("chapter", range(12))
def test_a_set_is_self_contained(chapter):
    _, problems = load_set(chapter)
    automatic = [problem for problem in problems if not isinstance(problem, Written)]
    assert len(automatic) >= 4 and isinstance(automatic[-1], Program)
    names = Counter(
        n for p in automatic for n in ([p.name] if isinstance(p, Program) else p.answers)
    )
    assert max(names.values()) == 1
    for problem in problems:
        stated, used = (
            {name for name, _ in PLACEHOLDER.findall(text)}
            for text in (problem.question, problem.solution)
        )
        assert used <= stated <= set(problem.numbers)
        text = problem.text(problem.draw("seed", chapter, "007"))
        assert text.count("$") % 2 == 0
        assert not re.search(r"^ |[\a\b\t\v\f\r]", text, re.MULTILINE)  # code, or a lost backslash
        assert not any("%" in maths for maths in text.replace("$$", "$").split("$")[1::2])


def test_the_draw_is_the_documented_function_of_seed_and_id():
    problem = load_set(0)[1][1]
    # printf '[0, "007", "several policies", "p"]' | openssl dgst -sha256 -hmac seed
    ticket = 0x7607C4A680CC88C933EA427FA4BFF1E44F93E5D2366B2A954912F31BF9A2ECF0
    assert problem.draw("seed", 0, "007")["p"] == (20 + ticket % 131) / 1000
    first = load_set(0)[1][0]
    draws = [first.draw(*who) for who in [("seed", 0, "007"), ("seed", 0, "7"), ("sed", 0, "007")]]
    assert len({json.dumps(draw) for draw in draws}) == 3


def test_the_same_seed_and_id_give_the_same_numbers_everywhere():
    draws = [p.draw("seed", c, "007") for c in range(12) for p in load_set(c)[1]]
    assert hashlib.sha256(json.dumps(draws).encode()).hexdigest()[:16] == "f244c29cbab48bd5"


def test_the_project_has_the_rubric_of_chapter_12():
    notebook = json.loads((ROOT / "solutions" / "12_capstone.ipynb").read_text(encoding="utf-8"))
    text = "\n".join("".join(cell["source"]) for cell in notebook["cells"])
    parts = load_set(12)[1]
    for part in parts:
        assert f"| {part.title} | {part.points} {part.question.splitlines()[-1]}" in text
    assert sum(part.points for part in parts) == 100
