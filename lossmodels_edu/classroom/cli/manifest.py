"""The record of what `init` has put in a folder. Every later release must read format 1."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from . import CommandError, atomic

NAME = ".lossmodels-edu.json"
FORMAT = 1


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@dataclass
class Manifest:
    """Files are named by their path from the top of the copy, and versions by their digest.

    `known` lists every version that a run set out to write: a file that matches one holds no work
    of the student's. `delivered` is the last version put in place, or beside an edited file.
    """

    solutions: bool = False
    known: dict[str, list[str]] = field(default_factory=dict)
    delivered: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> "Manifest | None":
        """None if it is missing or damaged."""
        try:
            stored = json.loads((folder / NAME).read_bytes())
            if stored["format"] > FORMAT:
                raise CommandError(
                    f"{folder} was set up by a newer release of the course, so nothing was "
                    "changed. Upgrade lossmodels-edu, then run this command again."
                )
            versions = [*stored["delivered"].values(), *sum(stored["known"].values(), [])]
            if isinstance(stored["solutions"], bool) and all(isinstance(v, str) for v in versions):
                return cls(stored["solutions"], stored["known"], stored["delivered"])
        except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
            pass
        return None

    def save(self, folder: Path) -> None:
        text = json.dumps({"format": FORMAT, **asdict(self)}, indent=1, sort_keys=True)
        atomic.write(folder / NAME, f"{text}\n".encode())
