"""A disposable process that runs one notebook with nbgrader, and reports each step as it ends.

It is never told an expected value, and it sets no limits: `running` watches it from outside.
"""

import contextlib
import ctypes
import json
import multiprocessing
import os
import signal
import site
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellExecutionComplete
from nbformat import v4
from nbgrader.preprocessors import Execute

ANSWER_TYPE = "text/x-homework-answer"  # as in probe.py
STARTUP_SECONDS = 180
LONGEST_REPORT = 2**20
PR_SET_CHILD_SUBREAPER = 36
KEPT_VARIABLES = ("PATH", "PYTHONPATH", "SYSTEMROOT", "LANG", "LD_LIBRARY_PATH", "CONDA_PREFIX")


class Relay(Execute):  # type: ignore[misc]
    """nbgrader's executor, keeping no output but the last answer that a cell publishes."""

    report: str | None = None
    error: str | None = None

    def process_message(self, msg: Any, cell: Any, cell_index: int) -> None:
        content = msg["content"]
        if msg["msg_type"] == "status" and content["execution_state"] == "idle":
            raise CellExecutionComplete
        if msg["msg_type"] == "display_data" and ANSWER_TYPE in content["data"]:
            self.report = str(content["data"][ANSWER_TYPE])[:LONGEST_REPORT]

    def on_cell_executed(self, **event: Any) -> None:
        reply = event["execute_reply"]["content"]
        if reply["status"] == "error":
            self.error = f"{reply.get('ename')}: {reply.get('evalue')}"[:200]


def serve(pipe: Any, scratch: Path, sandbox: Sequence[str]) -> None:
    """Start a kernel, then run each piece of code that arrives, until the grader hangs up."""
    _stand_apart(scratch)
    threading.Thread(target=_end_with_the_grader, daemon=True).start()
    try:
        manager = _kernel_manager(scratch, sandbox)
        new_notebook: Any = v4.new_notebook
        new_cell: Any = v4.new_code_cell
        relay = Relay(timeout=None, record_timing=False, raise_on_iopub_timeout=False)
        relay.nb, relay.km = new_notebook(cells=[new_cell("")]), manager
        relay.reset_execution_trackers()
        relay.startup_timeout = STARTUP_SECONDS
        # In the sandbox the kernel cannot see its parent, and would take it for dead.
        with relay.setup_kernel(
            cwd=str(scratch / "work"), independent=bool(sandbox), cleanup_kc=False
        ):
            while True:
                relay.report = relay.error = None
                relay.execute_cell(new_cell(pipe.recv_bytes().decode()), 0)
                pipe.send_bytes(json.dumps([relay.report, relay.error]).encode())
    finally:
        _end()


def _end() -> None:
    kill_descendants(psutil.Process())
    os._exit(0)


def _end_with_the_grader() -> None:
    """A grader that is killed outright cannot clear up, and a looping kernel would run for ever."""
    if grader := multiprocessing.parent_process():
        grader.join()
        _end()


def kill_descendants(process: Any) -> None:
    """End everything below a process, looking again in case one forked meanwhile."""
    with contextlib.suppress(psutil.Error):
        for _ in range(100):
            living = [child for child in process.children(recursive=True) if _is_alive(child)]
            if not living:
                return
            for child in living:
                with contextlib.suppress(psutil.Error):
                    child.kill()
            psutil.wait_procs(living, timeout=0.02)


def _is_alive(process: Any) -> bool:
    try:
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


def _stand_apart(scratch: Path) -> None:
    """Give up the grader's terminal, folder and environment, and adopt the kernel's orphans."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl+C the grader does the clearing up
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    os.chdir(scratch)
    user_base = site.getuserbase()
    kept = {name: os.environ[name] for name in KEPT_VARIABLES if name in os.environ}
    os.environ.clear()
    os.environ.update(kept, LOSSMODELS_EDU_SLIDERS="static", PYTHONUTF8="1")
    for name in ("HOME", "USERPROFILE", "TMPDIR", "TEMP"):
        os.environ[name] = str(scratch / "work")
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    os.environ["PYTHONUSERBASE"] = user_base  # where `pip install --user` put the libraries


def _kernel_manager(scratch: Path, sandbox: Sequence[str]) -> AsyncKernelManager:
    """A kernel of this very Python, whichever kernel the submission names."""
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = KernelSpec(argv=[*sandbox, *launch], language="python")

    class Manager(AsyncKernelManager):
        kernel_spec = spec

    manager = Manager(connection_file=str(scratch / "sockets" / "kernel.json"))
    if sys.platform != "win32":  # sockets in a private folder, and no port for others to find
        manager.transport, manager.ip = "ipc", str(scratch / "sockets" / "k")
    return manager
