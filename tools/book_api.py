"""The pages of the API reference: every public name, and every class that one of them returns."""

import dataclasses
import inspect
import re
import sys
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from sphinx.pycode import ModuleAnalyzer

import lossmodels_edu as lm

TITLES = {
    "distributions": "Counts, sizes and fitting",
    "aggregate": "Aggregate loss",
    "processes": "Processes",
    "catbond": "Catastrophe bond",
    "data": "Data and readers",
    "classroom": "Classroom",
}


def public_names(part: str) -> dict[str, Any]:
    return {name: getattr(lm, name) for name in sorted(getattr(lm, part).__all__, key=str.lower)}


def _is_ours(thing: object) -> bool:
    return inspect.isclass(thing) and thing.__module__.startswith("lossmodels_edu.")


def _family(parent: type) -> list[type]:
    children: list[type] = parent.__subclasses__()
    return [parent, *(each for child in children for each in _family(child))]


def members(owner: type) -> dict[str, Any]:
    """The public methods and properties of a class, its own and those that it inherits."""
    found: dict[str, Any] = {}
    for base in filter(_is_ours, reversed(owner.__mro__)):
        for name, member in vars(base).items():
            is_method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
            if name[0] != "_" and (is_method or isinstance(member, property | cached_property)):
                found[name] = getattr(owner, name)
    return dict(sorted(found.items()))


def fields(owner: type) -> list[str]:
    is_dataclass = dataclasses.is_dataclass(owner)
    names = [field.name for field in dataclasses.fields(owner)] if is_dataclass else []
    return [name for name in getattr(owner, "_fields", names) if name[0] != "_"]


def docstring(owner: type, name: str) -> str | None:
    """That of a member, or else of the one that it overrides."""
    inherited = (getattr(base, name).__doc__ for base in owner.__mro__ if name in vars(base))
    return next(filter(None, inherited), None)


def returned_class(function: Any) -> type | None:
    """The package's class that a function or property is annotated to return, if any."""
    function = getattr(function, "fget", None) or getattr(function, "func", function)
    annotation = getattr(function, "__annotations__", {}).get("return")
    if isinstance(annotation, str):
        annotation = _classes_by_name().get(annotation)
    annotation = getattr(annotation, "__origin__", annotation)
    return annotation if _is_ours(annotation) else None


@cache
def _classes_by_name() -> dict[str, type]:
    parts = tuple(getattr(lm, part).__name__ for part in TITLES)
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(parts)]
    return {name: each for m in modules for name, each in vars(m).items() if _is_ours(each)}


@cache
def documented() -> dict[str, Any]:
    """Everything that has an entry, by the name under which it can be imported."""
    entries = {
        f"lossmodels_edu.{name}": thing
        for part in TITLES
        for name, thing in public_names(part).items()
    }
    waiting = list(entries.values())
    for thing in waiting:
        for function in members(thing).values() if inspect.isclass(thing) else [thing]:
            result = returned_class(function)
            if result and result not in waiting:
                for each in _family(result):
                    entries[f"{each.__module__}.{each.__name__}"] = each
                    waiting.append(each)
    return entries


def full_name(thing: object) -> str | None:
    return next((name for name, each in documented().items() if each is thing), None)


def undocumented() -> list[str]:
    """The public names and members that have no docstring."""
    names = []
    for name, thing in documented().items():
        text = thing.__doc__ if callable(thing) else _comment_on(name.split(".")[-1])
        # A dataclass or named tuple without a docstring is given its signature as one.
        if not text or re.match(rf"{name.split('.')[-1]}\(.*\)$", text):
            names.append(name)
        if inspect.isclass(thing):
            names += [f"{name}.{each}" for each in members(thing) if not docstring(thing, each)]
    return names


def _comment_on(constant: str) -> str:
    """The `#:` comment above a constant, which serves as its docstring."""
    for name, module in list(sys.modules.items()):
        if name.startswith("lossmodels_edu.") and constant in vars(module):
            lines = ModuleAnalyzer.for_module(name).find_attr_docs().get(("", constant))
            if lines:
                return " ".join(lines).strip()
    return ""


def _class_entry(name: str, owner: type) -> Iterator[str]:
    """A member that a documented base class describes gets a link there, and not a second copy."""
    own, links = [], []
    for member in members(owner):
        same = (
            full_name(base)
            for base in reversed(owner.__mro__[1:])
            if member in members(base) and docstring(base, member) == docstring(owner, member)
        )
        home = next(filter(None, same), None)
        if home:
            links.append(f":py:obj:`{member} <{home}.{member}>`")
        else:
            own.append(member)

    is_exported = name.count(".") == 1
    is_made_by_users = is_exported and not inspect.isabstract(owner)
    is_made_by_users &= not any(
        field[0] == "_" for field in getattr(owner, "__dataclass_fields__", ())
    )
    kind = "autoexception" if issubclass(owner, Warning) else "autoclass"
    yield f".. {kind}:: {name}{'' if is_made_by_users else '()'}\n"
    if fields(owner):
        yield "   **Attributes:** " + ", ".join(f"``{field}``" for field in fields(owner)) + ".\n"
    if links:
        yield f"   **Inherited:** {', '.join(links)}.\n"
    for member in own:
        directive = "automethod" if callable(getattr(owner, member)) else "autoproperty"
        yield f"   .. {directive}:: {member}\n"


def _entry(name: str, thing: Any) -> Iterator[str]:
    if inspect.isclass(thing):
        yield from _class_entry(name, thing)
    elif callable(thing):
        yield f".. autofunction:: {name}\n"
    else:
        short = name.split(".")[-1]
        yield f".. py:data:: {short}\n   :module: lossmodels_edu\n\n   {_comment_on(short)}\n"
        if hasattr(thing, "keys"):
            yield "   **Keys:** " + ", ".join(f"``{key}``" for key in thing) + ".\n"


def write_pages(sources: Path) -> list[str]:
    """Write a page for each part of the package, and return their names."""
    if undocumented():
        raise ValueError(f"These public names have no docstring: {', '.join(undocumented())}")
    (sources / "api").mkdir()
    for part, title in TITLES.items():
        lines = [title, "=" * len(title), ""]
        lines += ["After ``import lossmodels_edu as lm``, put ``lm.`` before each name.\n"]
        for name, thing in public_names(part).items():
            lines += _entry(f"lossmodels_edu.{name}", thing)
        prefix = f"lossmodels_edu.{part}."
        results = {name: each for name, each in documented().items() if name.startswith(prefix)}
        if results:
            lines += ["Results\n-------\n", "The calls above return these. Do not import them.\n"]
        for name, thing in results.items():
            lines += _entry(name, thing)
        (sources / "api" / f"{part}.rst").write_text("\n".join(lines), encoding="utf-8")
    return [f"api/{part}" for part in TITLES]
