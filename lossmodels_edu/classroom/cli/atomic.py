"""Writing a file so that an interruption leaves either the old one or the new one."""

import os
import secrets
from collections.abc import Callable
from pathlib import Path

SUFFIX = ".lossmodels-edu.partial"


def write(path: Path, content: bytes, still_wanted: Callable[[], bool] = lambda: True) -> bool:
    """Put a file in place in one step, unless `still_wanted` says no at the last moment."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(4)}{SUFFIX}")
    try:
        with open(partial, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if not still_wanted():
            return False
        os.replace(partial, path)
        return True
    finally:
        if os.path.lexists(partial):
            partial.unlink()


def sweep(folder: Path) -> None:
    """Remove what a killed run left half written."""
    for partial in folder.glob(f".*{SUFFIX}"):
        partial.unlink(missing_ok=True)
