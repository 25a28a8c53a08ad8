"""``likelab lab``: open the course in JupyterLab."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from likelab import paths
from likelab.course.lab import launch


def register(subparsers: argparse._SubParsersAction) -> None:
    # No word counts as an option at this stage, so that Jupyter's reach `run` untouched.
    parser = subparsers.add_parser(
        "lab", help="open the course in JupyterLab", add_help=False, prefix_chars="\0"
    )
    parser.add_argument("words", nargs="*")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    own, options = split(arguments.words)
    folder = _parser().parse_args(own).folder or launch.default_folder()
    copied = launch.prepare(folder.expanduser(), paths.bundled("lessons"))
    news = f"New files copied in: {len(copied)}." if copied else "Nothing new to copy."
    print(f"Your work is in {folder.expanduser().resolve()}\n{news}", flush=True)
    launch.open_lab(folder.expanduser(), options)


def split(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Part our arguments from Jupyter's: in ``--port 8890 work`` only ``work`` is ours."""
    from jupyter_server.serverapp import flags as server_flags
    from jupyterlab.labapp import LabApp

    flags = {name for name in (*server_flags, *LabApp.flags) if isinstance(name, str)}
    own: list[str] = []
    options: list[str] = []
    awaits_value = False
    for word in words:
        is_option = word.startswith("-")
        is_own = word in ("-h", "--help") or not (is_option or awaits_value)
        (own if is_own else options).append(word)
        awaits_value = is_option and "=" not in word and word.lstrip("-") not in flags
    return own, options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="likelab lab",
        usage="%(prog)s [DIR] [JUPYTER OPTIONS]",
        description="Copy the lessons into a work folder and open JupyterLab on a start page. "
        "Files that are already there are kept as they are.",
        epilog="Other options, such as --no-browser or --port 8890, are passed to JupyterLab.",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help=f"the work folder (default: {launch.DEFAULT_FOLDER} in the current folder)",
    )
    return parser
