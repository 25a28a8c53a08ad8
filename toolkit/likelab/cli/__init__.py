"""The ``likelab`` command: arguments and messages, nothing else.

Each command is a module with ``register(subparsers)``, which adds its parser and sets
``run=`` to a function from the parsed arguments to an exit status. Commands import their heavy
dependencies inside ``run``, so that ``likelab --help`` is quick.
"""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

_COMMANDS = (
    *("lab", "fit"),
    *("course", "grade", "mark", "formgrader", "totals", "solutions", "gradescope", "exam"),
    *("new", "build", "book", "slides", "tables"),
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Bad input gives a message on standard error and status 2."""
    parser = argparse.ArgumentParser(
        prog="likelab", description="A course on fitting, checking and choosing probability models."
    )
    words = sys.argv[1:] if argv is None else argv
    # A command loads only its own module, and the version is looked up only if none is named.
    names = [name for name in _COMMANDS if name in words[:1]]
    if not names:
        version = importlib.import_module("importlib.metadata").version("likelab")
        parser.add_argument("--version", action="version", version=version)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in names or _COMMANDS:
        importlib.import_module(f"{__name__}.{name}").register(subparsers)
    arguments = parser.parse_args(words)
    for name, value in vars(arguments).items():
        if isinstance(value, Path):  # No shell expands --out=~/x, and on Windows none expands ~/x.
            setattr(arguments, name, Path(os.path.expanduser(value)))  # noqa: PTH111
    try:
        status = arguments.run(arguments) or 0
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # as after `| head`. Python would flush again, and complain, at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, OSError) as error:
        print(f"likelab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("likelab: interrupted", file=sys.stderr)
        return 130
