"""The `lossmodels-edu` command.

Each subcommand is a module here, with `add_arguments(parser)` and `run(arguments) -> int`, and a
line in COMMANDS. Only the chosen one is imported, so `doctor` runs when a dependency is broken.
"""

import argparse
import importlib
import io
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence

from lossmodels_edu import __version__

COMMANDS = {
    "init": "write a personal copy of the course, or bring one up to date",
    "lab": "open a copy of the course in JupyterLab",
    "doctor": "find what is wrong with the set-up, and say how to cure it",
    "slides": "export the chapters as slide decks that open offline",
    "release": "write a homework set, with its own numbers for each student",
    "grade": "mark a folder of homework into a CSV file",
}


class CommandError(Exception):
    """Something the user can put right, with the way to do it. Shown without a traceback."""


def quote(*words: object) -> str:
    """A command as it should be typed in this system's terminal."""
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join([str(word) for word in words])


def command_line(*words: object) -> str:
    """One of our own commands, in a form that works even if the script is not on the PATH."""
    if shutil.which("lossmodels-edu"):
        return quote("lossmodels-edu", *words)
    return quote(sys.executable, "-m", "lossmodels_edu", *words)


def main(argv: Sequence[str] | None = None) -> int:
    """Carry out a command line, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every terminal can spell every folder
        sys.stdout.reconfigure(errors="backslashreplace")

    parser = argparse.ArgumentParser(
        prog="lossmodels-edu", description="A course on insurance loss models."
    )
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)

    arguments, unknown = parser.parse_known_args(words)
    if "passed_on" in arguments:  # the command hands further options to another program
        arguments.passed_on = unknown
    elif unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    if "run" not in arguments:
        parser.print_help()
        return 2
    try:
        return int(arguments.run(arguments))
    except CommandError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to finish.", file=sys.stderr)
        return 130
