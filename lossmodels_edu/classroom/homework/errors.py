"""The one error that the homework commands show without a traceback."""


class HomeworkError(Exception):
    """Something the lecturer can put right, with the way to do it."""
