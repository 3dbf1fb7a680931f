import pytest
from exercise_copy import BEGIN, END, INVITATION, MarkError, exercise_copy, is_edited
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output


def sources(notebook):
    return [cell.source for cell in exercise_copy(notebook).cells]


def test_a_function_body_raises(notebook):
    source = f'def f(x):\n    """Double."""\n    {BEGIN}\n    return 2 * x\n    {END}'
    blank = 'def f(x):\n    """Double."""\n    raise NotImplementedError  # your code here'
    assert sources(notebook(source)) == [blank]


def test_only_names_checked_later_become_blanks(notebook):
    block = "step = 2\nlow, high = [k for k in (1, step)]\ndef f():\n    inner = 1"
    check = "lm.check('1.2', answer=(high, low, f, k, inner))"
    copy = sources(notebook("lm.check('1.1', step)", f"{BEGIN}\n{block}\n{END}", check))
    assert copy[1] == "# your code here\nlow = ...\nhigh = ...\nf = ..."


def test_two_blocks_and_a_magic_in_one_cell(notebook):
    source = f"%precision 3\n{BEGIN}\na = 1\n{END}\nif a:\n    {BEGIN}\n    b = 2\n    {END}\n"
    blank = "%precision 3\n# your code here\na = ...\nif a:\n    # your code here\n    pass\n"
    assert sources(notebook(source + "lm.check('1', a)")) == [blank + "lm.check('1', a)"]


def test_tagged_cells_and_outputs_give_nothing_away(notebook):
    output = new_output("stream", text="secret")
    solutions = notebook(
        new_code_cell("print(x)", execution_count=1, outputs=[output]),
        new_code_cell("secret = 1", metadata={"tags": ["solution"]}),
        new_markdown_cell("secret", metadata={"tags": ["solution"]}),
        new_markdown_cell("secret", metadata={"tags": ["written-answer"]}),
    )
    assert sources(solutions) == ["print(x)", INVITATION]
    assert "secret" not in str(exercise_copy(solutions))
    assert len(solutions.cells) == 4


@pytest.mark.parametrize(
    "cell",
    [
        f"{BEGIN}\nx = 1",
        f"{END}\nx = 1\n{BEGIN}",
        f"{BEGIN}\n{BEGIN}\nx = 1\n{END}\n{END}",
        "# BEGIN SOLUTION\nx = 1\n# END SOLUTION",
        new_markdown_cell(f"{BEGIN}\nsecret\n{END}"),
        new_code_cell("x = 1", metadata={"tags": ["written-answer"]}),
    ],
)
def test_misplaced_marks_are_refused(notebook, cell):
    with pytest.raises(MarkError):
        exercise_copy(notebook(cell))


def test_running_a_copy_is_not_editing_it(notebook):
    copy = exercise_copy(notebook("x = ..."))
    copy.cells[0].execution_count = 1
    copy.cells.append(new_code_cell(""))
    assert not is_edited(copy)
    copy.cells[1].source = "my_notes = 1"
    assert is_edited(copy)
    assert is_edited(notebook("x = 'never generated'"))
