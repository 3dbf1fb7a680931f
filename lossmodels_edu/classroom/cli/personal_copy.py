"""Bringing a folder up to date with the course, without harm to anyone's work in it."""

import itertools
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from . import CommandError, atomic
from .contents import is_placeholder, placeholder
from .manifest import Manifest, digest


@dataclass
class Report:
    """What became of each file."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    restored: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    offered: dict[str, str] = field(default_factory=dict)  # kept, and the new version's name
    retired: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)  # and why
    had_no_record: bool = False
    has_solutions: bool = False


def update(folder: Path, files: dict[str, bytes], solutions: bool) -> Report:
    """Write the files into a folder. Nothing is deleted, and only our own bytes are replaced."""
    folder.mkdir(parents=True, exist_ok=True)
    with _exclusive(folder):
        recorded = Manifest.read(folder)
        manifest = recorded or Manifest()
        answers = [name for name in files if name.startswith("solutions/")]
        if solutions or any(_read(folder / name) == files[name] for name in answers):
            manifest.solutions = True
        if not manifest.solutions:
            files = files | dict.fromkeys(answers, placeholder())
        report = Report(had_no_record=recorded is None, has_solutions=manifest.solutions)

        # Recorded before any is written, so that the next run recognises what a killed one wrote.
        for name, content in files.items():
            versions = manifest.known.setdefault(name, [])
            if digest(content) not in versions:
                versions.append(digest(content))
        atomic.sweep(folder)
        manifest.save(folder)

        for name, content in files.items():
            try:
                _deliver(folder, name, content, manifest, report)
                manifest.delivered[name] = digest(content)
            except OSError as error:
                report.failed[name] = error.strerror or str(error)
        gone = (name for name in manifest.known if name not in files)
        report.retired = [name for name in gone if os.path.lexists(folder / name)]
        manifest.save(folder)
        return report


def _deliver(folder: Path, name: str, content: bytes, manifest: Manifest, report: Report) -> None:
    for parent in PurePosixPath(name).parents[:-1]:
        if (folder / parent).is_symlink():  # it may lead to a checkout, or to a whole class's copy
            raise OSError(f"{parent} is a link to another folder")
        if os.path.isfile(folder / parent):
            raise OSError(f"{parent} is a file, not a folder")
    path = folder / name
    atomic.sweep(path.parent)

    def put(target: Path) -> bool:
        def is_free() -> bool:
            found = _read(target)
            if found is None:
                return not os.path.lexists(target)
            return digest(found) in manifest.known[name] or is_placeholder(found)

        # Asked again just before the file is replaced, since Jupyter may save at any moment.
        return is_free() and atomic.write(target, content, still_wanted=is_free)

    existed = os.path.lexists(path)
    if _read(path) == content:
        report.current.append(name)
    elif put(path):
        missing = report.restored if name in manifest.delivered else report.added
        (report.updated if existed else missing).append(name)
    elif manifest.delivered.get(name) == digest(content) or content == placeholder():
        report.kept.append(name)
    else:
        for number in itertools.count(1):
            beside = path.with_stem(f"{path.stem}.new{number if number > 1 else ''}")
            if _read(beside) == content or put(beside):
                report.offered[name] = beside.name
                return


def _read(path: Path) -> bytes | None:
    """None for anything but an ordinary file that we may read."""
    try:
        return path.read_bytes() if path.is_file() and not path.is_symlink() else None
    except OSError:
        return None


@contextmanager
def _exclusive(folder: Path) -> Iterator[None]:
    """Keep a second run out, where the system can. It lets go if this process is killed."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandError(f"Another init is writing to {folder}. Let it finish.") from None
        except OSError:
            pass  # some network drives have no locks, which is no reason to stop
        yield
    finally:
        os.close(descriptor)
