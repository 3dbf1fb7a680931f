"""Print a benchmark's tables, and write them between their markers in docs/benchmarks.md."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "benchmarks.md"
LOAD_AT_START = os.getloadavg()[0]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def verdicts(targets: Iterable[tuple[str, str, bool]]) -> str:
    rows = [(target, seen, "met" if met else "**missed**") for target, seen, met in targets]
    return table(["Target", "Measured", "Verdict"], rows)


def conditions(*packages: str, others: Iterable[str] = ()) -> str:
    """The hardware, the versions and how busy the machine was."""
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    versions = [f"{name} {version(name)}" for name in ("numpy", "scipy", *packages)]
    return (
        f"Measured on {model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}. "
        f"Load average: {LOAD_AT_START:.1f} before, {os.getloadavg()[0]:.1f} after.\n"
        f"Python {platform.python_version()}, {'; '.join([', '.join(versions), *others])}."
    )


def publish(section: str, *blocks: str) -> None:
    content = "\n\n".join(blocks)
    print(f"\n{content}")
    begin, end = f"<!-- begin {section} -->", f"<!-- end {section} -->"
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(begin)
    if end not in rest:
        raise ValueError(f"{PAGE} lacks the markers {begin} and {end}")
    PAGE.write_text(f"{before}{begin}\n\n{content}\n\n{rest[rest.index(end) :]}", encoding="utf-8")
