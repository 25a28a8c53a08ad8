"""``likelab lab``: open the course in JupyterLab."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from likelab import paths


def register(subparsers: argparse._SubParsersAction) -> None:
    # No word counts as an option at this stage, so that Jupyter's reach `run` untouched.
    parser = subparsers.add_parser(
        "lab", help="open the course in JupyterLab", add_help=False, prefix_chars="\0"
    )
    parser.add_argument("words", nargs="*")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from likelab.course.lab import launch
    from likelab.course.lab.hand_out import keep_hand_out
    from likelab.syllabus import Syllabus

    own, options = split(arguments.words)
    chosen = _parser().parse_args(own)
    folder = (chosen.folder or launch.default_folder()).expanduser()
    launch.check_folder(folder, paths.bundled("lessons"))
    if chosen.hand_out:
        keep_hand_out(chosen.hand_out.expanduser(), folder)
    copied = launch.prepare(folder, Syllabus.of_work_folder(folder).root)
    news = f"New files copied in: {len(copied)}." if copied else "Nothing new to copy."
    print(f"Your work is in {folder.resolve()}\n{news}", flush=True)
    launch.open_lab(folder, options)


def split(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Part our arguments from Jupyter's: in ``--port 8890 work`` only ``work`` is ours."""
    from jupyter_server.serverapp import flags as server_flags
    from jupyterlab.labapp import LabApp

    flags = {name for name in (*server_flags, *LabApp.flags) if isinstance(name, str)}
    own: list[str] = []
    options: list[str] = []
    awaits_value = is_own = False
    for word in words:
        if word.startswith("-"):
            is_own = word.partition("=")[0] in ("-h", "--help", "--from")
            awaits_value = "=" not in word and word.lstrip("-") not in {*flags, "h", "help"}
        else:
            is_own, awaits_value = is_own or not awaits_value, False
        (own if is_own else options).append(word)
    return own, options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="likelab lab",
        usage="%(prog)s [DIR] [--from HANDOUT] [JUPYTER OPTIONS]",
        description="Copy the lessons into a work folder and open JupyterLab on a start page. "
        "A notebook that you have changed is never replaced.",
        epilog="Other options, such as --no-browser or --port 8890, are passed to JupyterLab.",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="the work folder (default: likelab-work in the current folder)",
    )
    parser.add_argument(
        "--from",
        dest="hand_out",
        type=Path,
        metavar="HANDOUT",
        help="your lecturer's hand-out, a folder or its zip; the work folder remembers it",
    )
    return parser
