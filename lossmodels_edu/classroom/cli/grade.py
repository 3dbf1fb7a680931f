"""`lossmodels-edu grade`: mark a folder of submissions into a CSV file."""

import argparse
import itertools
import math
import os
import signal
import tempfile
from collections import Counter
from pathlib import Path

from ..homework.errors import HomeworkError
from ..homework.keys import read_keys
from ..homework.roster import one_line
from ..homework.sandbox import sandbox_works
from . import CommandError
from .release import add_set_arguments, require_grading_extra

SUFFIXES = (".csv", ".xlsx", ".html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_set_arguments(parser)
    parser.add_argument("submissions", metavar="DIR", type=Path, help="the notebooks handed in")
    parser.add_argument(
        "--out", metavar="CSV", type=Path, help="a new file (default: in FOLDER/marks)"
    )
    parser.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=float,
        default=30,
        help="processor time for a cell (default: 30)",
    )
    parser.add_argument(
        "--memory", metavar="MB", type=float, default=2000, help="for a notebook (default: 2000)"
    )
    parser.add_argument(
        "--jobs", metavar="N", type=int, default=2, help="notebooks run at once (default: 2)"
    )
    parser.add_argument(
        "--sandbox",
        choices=["auto", "require", "off"],
        default="auto",
        help="confine students' code with bubblewrap (default: auto, wherever it works)",
    )
    parser.epilog = "Grading runs the students' code. Without the sandbox, it has all your rights."


def run(arguments: argparse.Namespace) -> int:
    for name in ("timeout", "memory", "jobs"):
        if not 0 < getattr(arguments, name) < math.inf:
            raise CommandError(f"--{name} must be above zero, not {getattr(arguments, name)}.")
    require_grading_extra()
    # Being told to stop must clear the kernels away, as Ctrl+C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _grade(arguments)
    except (HomeworkError, OSError) as error:
        raise CommandError(str(error)) from None
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0


def _grade(arguments: argparse.Namespace) -> None:
    chapter = arguments.chapter
    folder, submissions = arguments.folder.expanduser(), arguments.submissions.expanduser()
    keys = read_keys(folder, chapter)
    if not keys:
        raise CommandError(
            f"Set {chapter} has not been released in {folder}. Give the --folder that it was in."
        )
    if not submissions.is_dir():
        raise CommandError(f"{submissions} is not a folder. If it is an archive, unpack it first.")
    if (folder / "lecturer").resolve().is_relative_to(submissions.resolve()):
        raise CommandError(f"{submissions} holds your keys. Give the submissions their own folder.")
    out = _new_output(arguments.out, folder / "marks" / f"set_{chapter:02d}", submissions)
    runs_code = any(problem["answers"] for key in keys for problem in key["problems"])
    sandbox = runs_code and _choose_sandbox(arguments.sandbox)

    from ..homework import marking, report, running, tables

    def progress(row: marking.Row) -> None:
        print(
            f"  {one_line(str(row.submission and row.submission.path))}: {row.status}", flush=True
        )

    hidden = [(folder / "lecturer").resolve(), submissions.resolve()]
    limits = running.Limits(arguments.timeout, arguments.memory, sandbox, hidden)
    rows = marking.mark_folder(submissions, keys, limits, arguments.jobs, progress)
    table = tables.make_table(rows, keys)
    tables.write_csv(table, out)
    tables.write_workbook(table, out.with_suffix(".xlsx"))
    report.write_report(rows, chapter, out.with_suffix(".html"))

    counts = Counter(row.status for row in rows)
    print(", ".join(f"{status}: {count}" for status, count in counts.items()) or "No files found.")
    if missing := [row.key["id"] for row in rows if row.key and row.status == "missing"]:
        print(f"Nothing from: {', '.join(missing)}")
    print(f"Marks: {out} (in a spreadsheet, open {out.with_suffix('.xlsx').name})")
    print(f"Each answer, and those to mark by hand: {out.with_suffix('.html')}")


def _new_output(chosen: Path | None, default: Path, submissions: Path) -> Path:
    """A name for the CSV file that replaces nothing: an old one may hold marks given by hand."""

    def taken(path: Path) -> list[Path]:
        return [path.with_suffix(s) for s in SUFFIXES if os.path.lexists(path.with_suffix(s))]

    if chosen is None:
        endings = itertools.chain([""], (f"_{n}" for n in itertools.count(2)))
        out = next(path for end in endings if not taken(path := Path(f"{default}{end}.csv")))
    else:
        out = chosen.expanduser()
        if out.suffix.lower() != ".csv":
            raise CommandError(f"--out must end in .csv, unlike {out}.")
        if taken(out):
            raise CommandError(f"{taken(out)[0]} exists already. Choose another name for --out.")
    if out.resolve().is_relative_to(submissions.resolve()):
        raise CommandError(f"{out} would be among the submissions. Choose an --out outside them.")
    out.parent.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=out.parent).close()  # fail now, and not after the marking
    return out


def _choose_sandbox(wish: str) -> bool:
    if wish != "off" and sandbox_works():
        print("Running the students' code in a sandbox, without your files or the network.")
        return True
    if wish == "require":
        raise CommandError("The sandbox needs Linux, with bubblewrap installed and allowed to run.")
    print(
        "Running the students' code WITHOUT a sandbox: it can read and change all that you can,\n"
        'the keys included. See "Isolation" in docs/homework.md.',
        flush=True,
    )
    return False
