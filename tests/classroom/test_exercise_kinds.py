import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from lossmodels_edu.classroom.exercise import (
    SQUARED_MEAN,
    Choice,
    Function,
    Mistake,
    Number,
    Status,
)


def number(value, **fields):
    return Number("1.1", expected=lambda: value, hints=["Think."], **fields)


def function(reference, inputs, **fields):
    return Function("1.2", reference=reference, inputs=inputs, hints=["Think."], **fields)


def choice(**fields):
    fields = {"correct": "b", "explanations": {"a": "No.", "b": "Yes."}, **fields}
    return Choice("1.3", hints=["Think."], **fields)


def complaint(exercise, answer):
    status, message = exercise.judge(answer)
    assert status is Status.WRONG
    return message


@pytest.mark.parametrize(
    ("value", "answer"),
    [
        (0.25, Fraction(1, 4)),
        (0.25, Decimal("0.25")),
        (0.25, np.array(0.25)),
        (0.25, np.float32(0.25)),
        (0.25, pd.Series([0.25], index=["mean"])),
        (0.25, 0.25 + 1e-17j),
        (0, 1e-16),
        (np.inf, float("inf")),
        ([1, np.inf], (1, np.inf)),
        ([1, 2], pd.Series([1, 2], index=[7, 3])),
        ([1, 2], [np.array(1), np.array(2.0)]),
        (np.eye(2), pd.DataFrame(np.eye(2))),
        (np.exp(0.5j * np.pi * np.arange(4)) - 1, [0, 1j - 1, -2, -1j - 1]),
        ([1, 1e-17], [1, 0]),
    ],
)
def test_right_answers_in_any_form_are_accepted(value, answer):
    assert number(value).judge(answer).status is Status.RIGHT


@pytest.mark.parametrize(
    ("value", "answer", "quantity"),
    [
        (np.inf, 1e300, "money"),
        (np.inf, -np.inf, "std"),
        (5, np.inf, "variance"),
        (5, 1e308, "variance"),
        ([1, np.inf], [2, np.inf], "number"),
        (8.8e-27, 0, "probability"),
        (0.9995, 1, "probability"),
        (1j, -1j, "number"),
        (10_240, 10_241, "count"),
        ([2, 2], 2, "number"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_near_misses_are_rejected(value, answer, quantity):
    assert number(value, quantity=quantity).judge(answer).status is Status.WRONG


def test_at_any_scale_four_figures_pass_and_half_a_percent_does_not():
    rng = np.random.default_rng(1)
    for value in rng.normal(size=200) * 10.0 ** rng.integers(-30, 30, size=200):
        assert number(value).judge(float(f"{value:.4g}")).status is Status.RIGHT
        assert "close" in complaint(number(value), value * 1.005)


@pytest.mark.parametrize(
    ("quantity", "value", "answer", "words"),
    [
        ("std", 30, 900, "That is the variance"),
        ("variance", 900, 30, "That is the standard deviation"),
        ("variance", 9e12, 9, "power of 1,000"),
        ("money", 2.5e6, 2.5, "power of 1,000"),
        ("money", 2.5, 2500, "power of 1,000"),
        ("rate", 0.035, 3.5, "percentage"),
        ("probability", 0.2, 20, "percentage"),
        ("probability", [0.2, 0.3], [0.8, 0.7], "opposite event"),
        ("probability", 0.2, 1.7, "between 0 and 1"),
        ("number", 3, -3, "sign"),
        ("number", 0.1234, 0.12, "more digits"),
        ("number", 3, 3 + 1j, "imaginary"),
        ("std", 3, -7, "cannot be negative"),
        ("count", 3, 3.5, "whole number"),
        ("number", [1, 2, 3], [1, 5, 3], "index [1]"),
    ],
)
def test_common_slips_are_named(quantity, value, answer, words):
    assert words in complaint(number(value, quantity=quantity), answer)


@pytest.mark.parametrize(
    ("quantity", "answer"), [("money", 0.8), ("money", 20), ("rate", 0.8), ("number", 200)]
)
def test_slips_are_not_named_where_they_make_no_sense(quantity, answer):
    assert complaint(number(0.2, quantity=quantity), answer) == ""


def test_a_declared_mistake_comes_before_a_common_slip():
    exercise = number(4, quantity="std", mistakes=[Mistake(lambda: 16, SQUARED_MEAN)])
    assert complaint(exercise, 16.001) == SQUARED_MEAN


def test_labels_name_the_wrong_entries():
    exercise = number([1, 2], labels=["the mean", "the variance"])
    assert complaint(exercise, [1, 7]) == "Look again at: the variance."


ODD_ANSWERS = [
    ("1", "is text"),
    ([1, "2"], "is text"),
    (True, "True or False"),
    (np.array([True]), "True or False"),
    (np.nan, "is NaN"),
    (pd.Series([1, np.nan]), "holds NaN"),
    (pd.NA, "type NAType"),
    (pd.DataFrame(np.eye(2)), "shape (2, 2)"),
    ((1, 250), "a comma separates"),
    ([], "0 numbers"),
    ([[1, 2], [3]], "different lengths"),
    ([np.eye(2), np.ones((2, 3))], "Your answer"),
    ({"mean": 1}, "type dict"),
    (iter([1]), "type list_iterator"),
    (np.ones(3).mean, "Call it"),
    (10**400, "too large"),
]


@pytest.mark.parametrize(("answer", "words"), ODD_ANSWERS, ids=[w for _, w in ODD_ANSWERS])
def test_odd_answers_get_a_message_from_every_kind(answer, words):
    assert words in complaint(number(1), answer)
    assert "one letter" in complaint(choice(), answer)
    assert "input (1)" in complaint(function(abs, [(1,), (2,)]), lambda x: answer)
    assert "input (1)" in complaint(function(lambda x: (x, [x, x]), [(1,), (2,)]), lambda x: answer)


@pytest.mark.parametrize("answer", [..., None, [1, ...], np.array([..., ...])])
def test_placeholders_are_unanswered(answer):
    assert number([1, 2]).judge(answer).status is Status.UNANSWERED


def test_feedback_never_holds_the_expected_value():
    value = 0.7654321
    for answer in (0.77, 76.54, 1 - value, -value, "x", [1, 2], 3):
        assert "76" not in complaint(number(value, quantity="probability"), answer)
    assert "76" not in complaint(function(lambda x: value, [(1,), (2,)]), lambda x: x)


EXCESS = function(
    lambda x, d: x - np.minimum(x, d),
    [(np.array([3.0, 4.0]), 2), (np.array([1.0, 5.0]), 2)],
    quantity="money",
    mistakes=[Mistake(lambda x, d: x - d, "Negative payment.")],
)


def test_a_function_may_change_its_arguments_and_print(capsys):
    def in_place(x, d):
        x -= d
        print(x)
        return np.maximum(x, 0)

    assert [EXCESS.judge(in_place).status for _ in range(2)] == [Status.RIGHT] * 2
    assert capsys.readouterr().out == ""


def unwritten(x, d):
    raise NotImplementedError


@pytest.mark.parametrize(
    "answer", [unwritten, lambda x, d: None, lambda x, d: ..., lambda x, d: x * ...]
)
def test_a_skeleton_is_unanswered(answer):
    assert EXCESS.judge(answer).status is Status.UNANSWERED


def divides_by_zero(x, d):
    return d / 0


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda x, d: x - d, "(np.array([1, 5]), 2), which is not right. It passes 1 of 2"),
        (lambda x, d: x - d, "Negative payment."),
        (lambda x, d: np.minimum(d - x, 0), "Check the sign."),
        (lambda x, d: print(x - d), "Use return, not print."),
        (lambda x, d: x - d if x.min() > d else None, "every branch"),
        (lambda x, d: x.sum(), "is a single number, but should be a sequence of 2 numbers"),
        (lambda x: x, "should take 2 arguments"),
        (lambda x, d: sys.exit(), "SystemExit"),
        (divides_by_zero, "ZeroDivisionError: division by zero\nin the line: return d / 0"),
        (lambda x, d: max(x - d, 0), "Try np.maximum"),
        (lambda x, d: x - d if x > d else 0, "np.where"),
        (np.array([1.0, 2.0]), "without parentheses"),
    ],
)
def test_a_wrong_function_is_diagnosed(answer, words):
    assert words in complaint(EXCESS, answer)


def test_a_declared_mistake_may_raise_or_give_nan():
    mistakes = [Mistake(lambda x: x / x, "Raises."), Mistake(lambda x: np.divide(x, x), "NaN.")]
    exercise = function(lambda x: 1, [(2,), (0,)], mistakes=mistakes)
    assert complaint(exercise, lambda x: x**2 / x**2).endswith("Raises.")
    assert complaint(exercise, lambda x: np.sin(x) / np.sin(x)).endswith("NaN.")


def test_a_function_may_return_parts_of_different_shapes():
    exercise = function(lambda n: (n, np.arange(n)), [(2,), (3,)])
    assert exercise.judge(lambda n: [n, range(n)]).status is Status.RIGHT
    assert "2 parts" in complaint(exercise, lambda n: n)


def test_each_function_gets_the_same_random_numbers():
    exercise = function(lambda rng: rng.random(3), [(np.random.default_rng(k),) for k in (1, 2)])
    assert exercise.judge(lambda rng: rng.uniform(size=3)).status is Status.RIGHT


def test_a_broken_reference_is_not_blamed_on_the_student():
    with pytest.raises(ZeroDivisionError):
        function(divides_by_zero, [(1, 1), (2, 2)]).judge(max)


def test_a_choice_forgives_case_and_brackets():
    assert choice().judge(" (B) ") == (Status.RIGHT, "Yes.")
    assert choice().judge("a") == (Status.WRONG, "No.")
    assert choice().judge("").status is Status.UNANSWERED


@pytest.mark.parametrize(
    ("declare", "words"),
    [
        (lambda: Number("4", expected=float, hints=["a"]), "looks like"),
        (lambda: Number("4.1", expected=3.0, hints=["a"]), "must be a callable"),
        (lambda: Number("4.1", expected=float, hints="a"), "list of one or more"),
        (lambda: number(1, quantity="sd"), "quantity must be"),
        (lambda: number(1, rtol=-1), "rtol must be"),
        (lambda: number(1, mistakes=[Mistake(2, "Two.")]), "needs a callable"),
        (lambda: function(abs, [1, 2]), "tuples of arguments"),
        (lambda: choice(correct="c"), "not an option"),
        (lambda: choice(explanations={"A": "", "b": ""}), "lower-case"),
    ],
)
def test_a_bad_declaration_is_refused(declare, words):
    with pytest.raises((TypeError, ValueError), match=words):
        declare()
