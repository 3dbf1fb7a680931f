"""`python -m lossmodels_edu`: the same as the `lossmodels-edu` command."""

import os
import sys

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(
            f"This course needs Python 3.11 or later, and this is Python {sys.version.split()[0]}."
            "\nInstall a newer one from https://www.python.org/downloads/ and use that."
        )
    # -m searches the current folder first, where a student's random.py would hide Python's.
    if sys.path[0] == os.getcwd():
        del sys.path[0]

    from lossmodels_edu.classroom.cli import main

    sys.exit(main())
