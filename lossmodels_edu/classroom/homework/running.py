"""Run a submission's cells within limits of time and memory, and collect its answers."""

import contextlib
import json
import multiprocessing
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from . import worker
from .errors import HomeworkError
from .judging import is_blank
from .sandbox import sandbox_command

MOST_RESTARTS = 5
WAITING_FACTOR = 5  # limits are in processor time; by the clock, a cell gets this many times more
CELLS_OF_TIME = 10  # a whole submission may take this many times the limit for one cell
# Whatever is printed is thrown away. IPython 9 would keep a copy, through `_tee`.
# exit() is ignored: it ends the kernel a moment later, and the next cell would get the blame.
PREAMBLE = """
import contextlib, os, sys
sys.stdout = sys.stderr = open(os.devnull, "w")
get_ipython()._tee = lambda channel, nothing=contextlib.nullcontext: nothing()
get_ipython().ask_exit = lambda: None
del contextlib, os, sys
"""


class Step(NamedTuple):
    """Code to run. If `answer` is set, the code hands back the answer of that name."""

    label: str
    code: str
    answer: str = ""


@dataclass(frozen=True)
class Limits:
    """What a submission may use. In the sandbox it cannot see the `hidden` folders."""

    seconds: float = 30
    megabytes: float = 2000
    sandbox: bool = False
    hidden: Sequence[Path] = ()
    cancelled: threading.Event = field(default_factory=threading.Event)


@dataclass
class Run:
    """What came back for each answer, the errors that cells raised, and what had to be stopped."""

    reports: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


class Stopped(Exception):
    """The kernel is of no more use. The message completes "Cell 3 ..."."""


def run_steps(imports: str, steps: Sequence[Step], limits: Limits) -> Run:
    """Run the steps in order. After one that hangs or kills the kernel, start again without it.

    An interrupt can be ignored, so none is sent. The first answer handed back under a name stands.
    """
    run, remaining, spent = Run(), list(steps), 0.0
    for _ in range(1 + MOST_RESTARTS):
        with _new_kernel(imports, limits) as kernel:
            for step in remaining:
                if step.answer in run.reports and not is_blank(run.reports[step.answer]):
                    continue
                if spent > CELLS_OF_TIME * limits.seconds:
                    run.notes.append(f"After {spent:.0f} s in all, the rest was not run.")
                    return run
                try:
                    report, error = kernel.execute(step.code, limits.seconds)
                except Stopped as reason:
                    run.notes.append(f"{step.label} {reason}, and was left out.")
                    remaining = [other for other in remaining if other.label != step.label]
                    break
                finally:
                    spent += kernel.seconds_used
                if step.answer and report is not None:
                    run.reports[step.answer] = report
                if error:
                    run.errors[step.label] = error
            else:
                return run
    run.notes.append(f"After {MOST_RESTARTS} restarts, the rest was not run.")
    return run


class _Kernel:
    """A worker with its kernel, watched from outside."""

    def __init__(self, scratch: Path, limits: Limits) -> None:
        self.limits = limits
        self.seconds_used = 0.0  # by the latest piece of code
        sandbox = sandbox_command(scratch, limits.hidden) if limits.sandbox else []
        context = _context()
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=worker.serve, args=(far_end, scratch, sandbox))
        self.process.start()
        far_end.close()
        self.worker = psutil.Process(self.process.pid)
        # Each process seen, with its processor time. It is remembered in case the worker dies.
        self.family: dict[Any, float] = {self.worker: 0.0}

    def execute(self, code: str, seconds: float) -> tuple[str | None, str | None]:
        """The answer that the code published, and the error that it raised."""
        started, (worked_before, _) = time.monotonic(), self._usage()
        try:
            self.pipe.send_bytes(code.encode())
            while True:
                is_done = self.pipe.poll(0.2)
                worked, megabytes = self._usage()
                waited = time.monotonic() - started
                self.seconds_used = max(worked - worked_before, waited / WAITING_FACTOR)
                if self.limits.cancelled.is_set():
                    raise KeyboardInterrupt
                if is_done:
                    report, error = json.loads(self.pipe.recv_bytes())
                    return report, error
                if megabytes > self.limits.megabytes:
                    raise Stopped(f"used over {self.limits.megabytes:g} MB of memory")
                if self.seconds_used > seconds:
                    raise Stopped(f"ran for over {seconds:g} s")
        except (EOFError, OSError):
            raise Stopped("killed the kernel") from None

    def kill(self) -> None:
        # The worker goes last, because orphans are found through it.
        for member in reversed(self.family):
            worker.kill_descendants(member)
            with contextlib.suppress(psutil.Error):
                member.kill()
        self.process.join()
        self.pipe.close()

    def _usage(self) -> tuple[float, float]:
        """The family's processor time so far, and its memory now in MB."""
        with contextlib.suppress(psutil.Error):
            for child in self.worker.children(recursive=True):
                self.family.setdefault(child, 0.0)
        memory = 0
        for member in self.family:
            with contextlib.suppress(psutil.Error):
                self.family[member] = sum(member.cpu_times()[:2])
                memory += member.memory_info().rss
        return sum(self.family.values()), memory / 2**20


def _context() -> Any:
    """Workers that start from a clean process: a fork of this one would hold the keys."""
    if sys.platform != "linux":
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([worker.__name__])
    return context


@contextlib.contextmanager
def _new_kernel(imports: str, limits: Limits) -> Iterator[_Kernel]:
    """A kernel in an empty folder. It and all that it started are gone on leaving."""
    with tempfile.TemporaryDirectory(prefix="hw-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        (scratch / "work").mkdir()
        (scratch / "sockets").mkdir()
        kernel = _Kernel(scratch, limits)
        try:
            _warm_up(kernel, imports)
            yield kernel
        finally:
            kernel.kill()


def _warm_up(kernel: _Kernel, imports: str) -> None:
    """Run the paper's own imports. A failure here is the machine's, and never the student's."""
    try:
        _, error = kernel.execute(PREAMBLE + imports, worker.STARTUP_SECONDS)
    except Stopped as reason:
        error = f"the paper's own imports {reason}"
    if error:
        raise HomeworkError(f"No kernel could be started for marking: {error}.")
