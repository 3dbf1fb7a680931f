"""Homework with each student's own numbers. docs/homework.md describes the two commands.

Only `check_form` is public: released notebooks import it.
"""

from .form import check_form

__all__ = ["check_form"]
