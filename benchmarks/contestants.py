"""Each tool in a process and an environment of its own, answering one request at a time."""

import json
import math
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks.cases import LEVEL, Case

US = "lossmodels_edu"
PEERS = ("gemact", "aggregate", "actuar")
REQUIREMENTS = {"gemact": "gemact>=1.3,<2", "aggregate": "aggregate>=2,<3"}
ENVIRONMENTS = Path.home() / ".cache" / "lossmodels-edu-benchmarks"
PYTHON_VARIABLE = "LOSSMODELS_EDU_PEER_PYTHON"
WORKERS = Path(__file__).with_name("workers")


class Result(NamedTuple):
    value: float
    seconds: float
    warned: bool
    failure: str

    def error(self, truth: float) -> float:
        return abs(self.value / truth - 1) if math.isfinite(self.value) else math.inf


class Contestant:
    def __init__(self, name: str) -> None:
        self.name = name
        script = [WORKERS / "actuar.R"] if name == "actuar" else [WORKERS / "serve.py", name]
        self.process = subprocess.Popen(
            [interpreter(name), *script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def solve(self, case: Case, settings: dict, repeat_for: float = 0) -> Result:
        """Solve from scratch, once or for `repeat_for` seconds, and keep the least time."""
        request = dict(count=case.count, size=case.size, level=LEVEL, repeat_for=repeat_for)
        encode = _in_r if self.name == "actuar" else json.dumps
        print(encode(request | settings), file=self.process.stdin, flush=True)
        reply = self.process.stdout.readline()
        if not reply:
            raise RuntimeError(f"{self.name} stopped on {case.name} with {settings}")
        value, seconds, warned, failure = reply.split(" ", 3)
        return Result(float(value), float(seconds), warned == "1", failure.strip())


@contextmanager
def contestants(*names: str) -> Iterator[dict[str, Contestant]]:
    with ExitStack() as stack:
        started = {}
        for name in names:
            started[name] = Contestant(name)
            stack.enter_context(started[name].process)
        yield started


def interpreter(name: str) -> str:
    """The program that runs this tool. A Python peer is installed on first use."""
    if name == US:
        return sys.executable
    if name == "actuar":
        if not shutil.which("Rscript"):
            raise SystemExit("R was not found. On Debian: apt-get install r-cran-actuar")
        return "Rscript"
    folder = ENVIRONMENTS / name
    python = str(folder / "bin" / "python")
    if not any(folder.glob(f"lib/*/site-packages/{name}-*.dist-info")):
        base = os.environ.get(PYTHON_VARIABLE, sys.executable)
        if subprocess.call([base, "-c", "import sys; sys.exit(sys.version_info < (3, 12))"]):
            raise SystemExit(f"Set {PYTHON_VARIABLE} to a Python of version 3.12 or later.")
        subprocess.check_call([base, "-m", "venv", str(folder)])
        subprocess.check_call([python, "-m", "pip", "install", "--quiet", REQUIREMENTS[name]])
    return python


def run_code(name: str, code: str) -> str:
    """What the code prints in a fresh process of this tool's interpreter."""
    flag = "-e" if name == "actuar" else "-c"
    # Without saved bytecode, every import would be timed with its compilation.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return subprocess.check_output(
        [interpreter(name), flag, code], env=environment, text=True
    ).strip()


def versions(name: str) -> str:
    if name == "actuar":
        return run_code(
            name, 'cat(paste0("actuar ", packageVersion("actuar"), " on R ", getRversion()))'
        )
    return run_code(
        name,
        "import platform; from importlib.metadata import version as v; "
        f"print('{name}', v('{name}'), 'on Python', platform.python_version(), "
        "'with numpy', v('numpy'), 'and scipy', v('scipy'))",
    )


def import_seconds(name: str, then: str = "pass") -> float:
    """The least of three imports, not counting the interpreter's own start."""
    code = (
        "from time import perf_counter, process_time; wall, cpu = perf_counter(), process_time(); "
        f"import {name}; {then}; print(min(perf_counter() - wall, process_time() - cpu))"
    )
    if name == "actuar":
        code = "t <- system.time(suppressMessages(library(actuar))); cat(min(t[3], t[1] + t[2]))"
    return min(float(run_code(name, code).split()[-1]) for _ in range(3))


def _in_r(value: object) -> str:
    if isinstance(value, dict):
        return f"list({', '.join(f'{key} = {_in_r(item)}' for key, item in value.items())})"
    if isinstance(value, list | tuple):
        return f"list({', '.join(map(_in_r, value))})"
    return json.dumps(value)
