"""The problems: a module for each chapter, with its TITLE and its list PROBLEMS."""

import importlib

from ..errors import HomeworkError
from ..problems import Problem

CHAPTERS = range(13)


def load_set(chapter: int) -> tuple[str, list[Problem]]:
    """A chapter's title and problems."""
    if chapter not in CHAPTERS:
        raise HomeworkError(f"There is no set {chapter}. The sets are 0 to {CHAPTERS[-1]}.")
    module = importlib.import_module(f"{__name__}.chapter_{chapter:02d}")
    return module.TITLE, module.PROBLEMS
