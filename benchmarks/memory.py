"""The most memory that a running process has held."""

import re
from pathlib import Path


def peak_megabytes(pid: int) -> float:
    """Linux keeps the exact peak; sampling could miss it, and getrusage includes the parent's."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) * 1024 / 1e6
