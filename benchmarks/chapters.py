"""Run each chapter from the top in a fresh kernel: `python -m benchmarks.chapters`."""

import os
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import nbformat
import psutil
from nbclient import NotebookClient

from benchmarks import page
from benchmarks.memory import peak_megabytes

SECONDS, MEGABYTES = 20, 500


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float


def run(path: Path) -> Run:
    """From starting the kernel to the end of the last cell, with live sliders."""
    notebook = nbformat.read(path, as_version=4)
    environment = os.environ | {"LOSSMODELS_EDU_SLIDERS": ""}
    client = NotebookClient(notebook, timeout=600)
    began = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder, client.setup_kernel(cwd=folder, env=environment):
        for index, cell in enumerate(notebook.cells):
            client.execute_cell(cell, index)
        wall = time.perf_counter() - began
        pid = client.km.provisioner.pid
        return Run(wall, sum(psutil.Process(pid).cpu_times()[:4]), peak_megabytes(pid))


def main() -> None:
    runs = {}
    for path in sorted((page.ROOT / "notebooks").glob("[0-9][0-9]_*.ipynb")):
        runs[path.stem] = run(path)
        print(path.stem, runs[path.stem], file=sys.stderr)
    slowest = max(r.wall for r in runs.values())
    largest = max(r.megabytes for r in runs.values())
    targets = [
        (f"Every chapter under {SECONDS} s", f"slowest {slowest:.1f} s", slowest < SECONDS),
        (f"Every chapter under {MEGABYTES} MB", f"largest {largest:.0f} MB", largest < MEGABYTES),
    ]
    rows = [
        [name, f"{r.wall:.1f} s", f"{r.cpu:.1f} s", f"{r.megabytes:.0f} MB"]
        for name, r in runs.items()
    ]
    page.publish(
        "chapters",
        page.verdicts(targets),
        page.table(["Chapter", "Wall time", "Kernel's CPU time", "Peak memory"], rows),
        page.conditions("matplotlib", "ipykernel"),
    )


if __name__ == "__main__":
    main()
