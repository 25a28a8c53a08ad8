"""Describe the public interface of whichever likelab is imported.

A release is pinned by running this against it, and its file is never regenerated. The file holds
what that release's manual and lessons show:

    PYTHONPATH=toolkit python tests/support/public_interface.py > tests/interface-VERSION.json
"""

import argparse
import importlib
import inspect
import json
import re
from pathlib import Path
from unittest import mock

import likelab as ll
from likelab.cli import main

PACKAGES = ["", ".datasets", ".plots", ".widgets", ".simulation", ".checks"]
#: What stored courses, lecturers' own lessons and the installed command import.
STORED = {
    ".course.authoring": ["given", "quoted"],
    ".practice.authoring": None,
    ".grading.plugins": [
        *("configure", "DailyPenalty", "FeedbackExporter", "Grade", "Release", "Sanitize"),
        "SubmissionExporter",
    ],
    ".cli": ["main"],
}


def parameters(function):
    """As "name", "name=default", "*args" or "**options", with "*" before the keyword-only ones."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return []
    described = []
    for p in signature.parameters.values():
        if p.name.startswith("_") or p.name in ("self", "cls"):
            continue
        if p.kind is p.KEYWORD_ONLY and "*" not in described:
            described.append("*")
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        plain = isinstance(p.default, str | int | float | tuple | None)
        default = "" if p.default is p.empty else f"={p.default!r}" if plain else "=..."
        described.append(stars + p.name + default)
    return described


def members(cls):
    """Public methods, properties and declared attributes, but for those of other libraries."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("likelab")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    for name in sorted(name for name in names if not name.startswith("_")):
        member = getattr(cls, name, None)
        yield name, parameters(member) if inspect.isroutine(member) else []


def python_names():
    found = {}
    for path in [*PACKAGES, *STORED]:
        module = importlib.import_module(f"likelab{path}")
        found |= {
            f"likelab{path}.{n}": getattr(module, n) for n in STORED.get(path) or module.__all__
        }
    found["Step"] = type(ll.fit([1, 2], "exponential").trace[0])
    found["Case"] = type(ll.UnifiedHybrid(1, 2, 3, 4).case([1, 2]))
    for name, member in found.items():
        # Programs are given results. They do not build them.
        is_result = (
            inspect.isclass(member) and hasattr(member, "verdict") and member is not ll.Sample
        )
        is_called = callable(member) and not is_result and ".plugins." not in name
        yield name, parameters(member) if is_called else []
        if inspect.isclass(member) and ".plugins." not in name:
            yield from ((f"{name}.{attribute}", given) for attribute, given in members(member))
    for name, family in ll.FAMILIES.items():
        yield f"family {name}", list(family.parameters)


def commands(parser=None, name="likelab"):
    if parser is None:
        with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
            parse.return_value.run.return_value = 0
            main([])
        parser = parse.call_args.args[0]
    positional = []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, subparser in action.choices.items():
                yield from commands(subparser, f"{name} {command}")
            continue
        for flag in action.option_strings:
            yield f"{name} {flag}", []
        if not action.option_strings:
            positional.append(f"argument{len(positional) + 1}" + "=..." * (not action.required))
        for choice in action.choices or ():
            yield f"{name} {' '.join(action.option_strings[-1:])} {choice}", []
    yield name, positional


def exercises():
    for path in sorted((Path(ll.__file__).parents[2] / "lessons").glob("*/exercises.ipynb")):
        yield f"lesson {path.parent.name}", []
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
            if (grading := cell["metadata"].get("nbgrader", {})).get("solution"):
                yield f"lesson {path.parent.name} {grading['grade_id']}", []


def describe():
    """Each name, command, flag, lesson and exercise id, with its parameters if it has any."""
    return dict([*python_names(), *commands(), *exercises()])


def documented(interface):
    """Leave out the attributes that no page, lesson or docstring's example mentions."""
    root = Path(ll.__file__).parents[2]
    pages = [root / "README.md", *root.glob("docs/*.md"), *root.glob("jupyter_book/*.md")]
    text = "\n".join(
        p.read_text(encoding="utf-8") for p in [*pages, *root.glob("solutions/*/*.py")]
    )
    for source in root.glob("toolkit/**/*.py"):
        text += "\n".join(re.findall(">>> .*", source.read_text(encoding="utf-8")))
    shown = set(re.findall(r"[.`](\w+)", text))
    owners = {name for name in interface if name.rpartition(".")[2][:1].isupper()}
    return {
        name: given
        for name, given in interface.items()
        if name.rpartition(".")[0] not in owners or name.rpartition(".")[2] in shown
    }


if __name__ == "__main__":
    pinned = documented(describe())
    lines = (f"{json.dumps(name)}: {json.dumps(given)}" for name, given in pinned.items())
    print("{", ",\n".join(lines), "}", sep="\n")
