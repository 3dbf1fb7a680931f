"""Tell a student whether an answer can be marked, without saying whether it is right."""

from lossmodels_edu.classroom.reading import Unreadable, is_blank, read_numbers
from lossmodels_edu.classroom.trials import signature_problem


def check_form(
    name: str, answer: object, *, entries: int | None = None, arguments: int | None = None
) -> None:
    """Say whether `answer` is a number, a list of `entries`, or a function of `arguments`.

    >>> check_form("premium", 12.5)
    premium has the right form. Its value is judged after you hand in.
    >>> check_form("moments", 12.5, entries=2)
    ✗ moments is a single number, but should be a sequence of 2 numbers.
    """
    if is_blank(answer):
        print(f"… {name} is not answered yet.")
    elif fault := _fault(answer, entries, arguments):
        print(f"✗ {name} {fault}")
    elif arguments is None:
        print(f"{name} has the right form. Its value is judged after you hand in.")
    else:
        print(f"{name} takes the right number of arguments. Try it on a case of your own.")


def _fault(answer: object, entries: int | None, arguments: int | None) -> str | None:
    if arguments is not None:
        if not callable(answer):
            return "should be a function."
        problem = signature_problem(answer, arguments)
        return problem and problem.removeprefix("Your function ")
    try:
        read_numbers(answer, () if entries is None else (entries,))
    except Unreadable as unreadable:
        return str(unreadable)
    return None
