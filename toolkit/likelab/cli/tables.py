"""``likelab tables``: rerun the simulation tables of the two papers."""

import argparse
import sys
from pathlib import Path
from typing import Any

_PAPERS = ("tracking", "fbst")


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "tables",
        help="rerun the simulation tables of the two papers",
        description="Rerun the simulation tables of the two papers, and set our figures beside "
        "the printed ones, as Markdown. The full run takes several minutes.",
    )
    parser.add_argument("--quick", action="store_true", help="use few samples, to try it out")
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="worker processes; -1 for one a core"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="write here, not to the screen")
    parser.add_argument(
        "--paper", choices=_PAPERS, help="run one paper only; FILE keeps the other's tables"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from likelab.course.papers.page import page, paper_part

    out: Path | None = arguments.out
    # Refuse now what would otherwise fail after minutes of work.
    if arguments.jobs == 0:
        raise ValueError("--jobs is the number of workers: 1 or more, or -1 for one a core.")
    title = page({}).partition("\n")[0]
    if out is not None:
        _earlier_page(out, title)
    parts = {
        name: paper_part(
            name, quick=arguments.quick, jobs=arguments.jobs, progress=sys.stderr.isatty()
        )
        for name in ([arguments.paper] if arguments.paper else _PAPERS)
    }
    if out is None:
        encoding = sys.stdout.encoding or "utf-8"
        print(page(parts).encode(encoding, "replace").decode(encoding), end="")
    else:
        # Read it afresh: the other paper may have been run meanwhile.
        out.write_text(page(parts, _earlier_page(out, title)), encoding="utf-8", newline="\n")
        print(f"Wrote {out}")
    return 0


def _earlier_page(out: Path, title: str) -> str:
    if not out.parent.is_dir():
        raise ValueError(f"Cannot write {out}: there is no folder {out.parent}.")
    earlier = out.read_text(encoding="utf-8", errors="replace") if out.exists() else ""
    if earlier.strip() and not earlier.startswith(title):
        raise ValueError(f"{out} holds something other than these tables. Choose another name.")
    return earlier
