"""Add today's public calls and exercise ids to tests/released.json, which must keep working."""

import inspect
import json
from pathlib import Path
from typing import Any

import lossmodels_edu as lm
from lossmodels_edu.classroom.answers import chapter_exercises, chapters

RECORD = Path(__file__).parents[1] / "tests" / "released.json"


def arguments(thing: Any) -> list[str]:
    """The names of a callable's arguments in order, with "=" after the optional ones."""
    if not callable(thing) or (isinstance(thing, type) and issubclass(thing, Warning)):
        return []
    parameters = inspect.signature(thing).parameters.values()
    return [p.name + "=" * (p.default is not p.empty) for p in parameters if p.name != "self"]


def current() -> dict[str, list[str]]:
    """The arguments of every public name and member, and the exercise ids of every chapter."""
    found = {}
    for name in sorted({*lm.__all__, *lm.classroom.__all__, *lm.data.__all__}):
        thing = getattr(lm, name)
        found[name] = arguments(thing)
        if isinstance(thing, type) and not issubclass(thing, Warning):
            for member in dir(thing):
                # A member inherited from another public class is recorded there.
                shared = (
                    base.__name__ in lm.__all__
                    for base in thing.__mro__[1:]
                    if hasattr(base, member)
                )
                if not member.startswith("_") and not any(shared):
                    found[f"{name}.{member}"] = arguments(getattr(thing, member))
    return found | {f"exercises {n}": list(chapter_exercises(n)) for n in chapters()}


def breaks(released: dict[str, list[str]], now: dict[str, list[str]]) -> list[str]:
    """The released entries that today's package no longer honours."""

    def honoured(name: str, old: list[str], new: list[str]) -> bool:
        if name.startswith("exercises "):
            return set(old) <= set(new)
        kept = all(b in (a, f"{a}=") for a, b in zip(old, new, strict=False))
        return kept and len(new) >= len(old) and all(b.endswith("=") for b in new[len(old) :])

    return [n for n, old in released.items() if n not in now or not honoured(n, old, now[n])]


def main() -> None:
    now = current()
    if broken := breaks(json.loads(RECORD.read_text()) if RECORD.exists() else {}, now):
        raise SystemExit(f"These were released and must keep working: {', '.join(broken)}")
    lines = (f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in now.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
