"""``likelab tables``: rerun the simulation tables of the two papers."""

import argparse
import sys
from pathlib import Path


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "tables",
        help="rerun the simulation tables of the two papers",
        description="Rerun the simulation tables of the two papers, and set our figures beside "
        "the printed ones, as Markdown. The full run takes several minutes.",
    )
    add = parser.add_argument
    add("--quick", action="store_true", help="use few samples, to try it out")
    add("--jobs", type=int, default=1, metavar="N", help="worker processes; -1 for one a core")
    add("--out", type=Path, metavar="FILE", help="write here, not to the screen")
    add(
        "--paper", choices=("tracking", "fbst"), help="run only this; FILE keeps the other's tables"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from likelab.course.papers import fbst_tables, tracking_tables
    from likelab.course.papers.page import TITLE, page, paper_part

    # Refuse now what would otherwise fail after minutes of work.
    if arguments.jobs == 0:
        raise ValueError("--jobs is the number of workers: 1 or more, or -1 for one a core.")
    if out := arguments.out:
        _earlier_page(out, TITLE)
    parts = {
        name: paper_part(name, paper, quick=arguments.quick, jobs=arguments.jobs)
        for name, paper in (("tracking", tracking_tables), ("fbst", fbst_tables))
        if arguments.paper in (None, name)
    }
    if out:
        # Read it afresh: the other paper may have been run meanwhile.
        out.write_text(page(parts, _earlier_page(out, TITLE)), encoding="utf-8", newline="\n")
        print(f"Wrote {out}")
    else:
        encoding = sys.stdout.encoding or "utf-8"
        print(page(parts).encode(encoding, "replace").decode(encoding), end="")


def _earlier_page(out: Path, title: str) -> str:
    if not out.parent.is_dir():
        raise ValueError(f"Cannot write {out}: there is no folder {out.parent}.")
    earlier = out.read_text(encoding="utf-8", errors="replace") if out.exists() else ""
    if earlier.strip() and not earlier.startswith(title):
        raise ValueError(f"{out} holds something other than these tables. Choose another name.")
    return earlier
