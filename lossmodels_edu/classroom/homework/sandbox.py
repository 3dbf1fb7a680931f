"""Confine a kernel with bubblewrap, on Linux: no network, and none of the lecturer's files."""

import os
import shutil
import site
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
SYSTEM = ("/usr", "/bin", "/lib", "/lib64", "/etc/alternatives", "/etc/fonts", "/etc/ld.so.cache")


def sandbox_command(scratch: Path, hidden: Sequence[Path] = ()) -> list[str]:
    """The words to put before a command. It can read Python, and write only in `scratch`."""
    readable = [*SYSTEM, sys.base_prefix, sys.prefix, *_libraries(), str(PACKAGE)]
    words = [shutil.which("bwrap") or "bwrap", "--unshare-all", "--die-with-parent"]
    words += ["--new-session", "--cap-drop", "ALL", "--proc", "/proc", "--dev", "/dev"]
    for path in dict.fromkeys(readable):
        words += ["--ro-bind-try", path, path]
    for folder in hidden:  # in case it lies inside a readable one
        if any(folder.is_relative_to(os.path.realpath(path)) for path in readable):
            words += ["--tmpfs", str(folder)]
    words += ["--ro-bind", str(scratch), str(scratch)]
    for path in (str(scratch / "work"), str(scratch / "sockets")):
        words += ["--bind-try", path, path]
    return [*words, "--chdir", str(scratch / "work"), "--"]


def sandbox_works() -> bool:
    """Whether bubblewrap is installed, and this system lets it run Python."""
    if shutil.which("bwrap") is None:
        return False
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "work").mkdir()
        command = [*sandbox_command(Path(scratch)), sys.executable, "-c", "pass"]
        return subprocess.run(command, capture_output=True).returncode == 0


def _libraries() -> list[str]:
    user = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    return site.getsitepackages() + user
