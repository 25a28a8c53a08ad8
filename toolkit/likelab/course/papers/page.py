"""The page that sets our simulations beside the tables printed in the two papers."""

import math
import re
from collections.abc import Sequence
from types import ModuleType
from typing import NamedTuple

from likelab.display import Table, format_value

TITLE = "# Simulation tables"
_HEADINGS = {"tracking": "## Tracking intervals", "fbst": "## The FBST and Cox's test"}
_OPENING = f"""\
{TITLE}

`likelab tables` reruns the design of every simulation table in the two papers that lessons 8 to 11
teach, and writes this page. A figure in brackets is the Monte Carlo standard error of ours. The
seeds are fixed, so the figures do not depend on the number of workers.
"""
_QUICK = "**This is a quick run**, with few samples. It shows that the studies work, and no more."


class Section(NamedTuple):
    """One table of the page, under a heading and a paragraph or two of Markdown."""

    title: str
    text: str
    table: Table


def with_error(mean: float, se: float, digits: int = 3) -> str:
    """A simulated figure and its standard error, as in ``0.951 (0.002)``."""
    return "–" if math.isnan(mean) else f"{mean:z.{digits}f} ({se:.{digits}f})"


def paper_part(name: str, paper: ModuleType, *, quick: bool, jobs: int) -> str:
    """Run the studies in the module ``paper``, and return its part of the page."""
    blocks = [_HEADINGS[name], _QUICK if quick else "", paper.INTRODUCTION]
    for section in paper.sections(quick=quick, jobs=jobs):
        blocks += [f"### {section.title}", section.text, _markdown(section.table)]
    return "\n\n".join(block.strip() for block in blocks if block) + "\n"


def page(parts: dict[str, str], earlier: str = "") -> str:
    """The whole page. A paper that has no new part keeps the one it has in the earlier page."""
    kept = {part.partition("\n")[0]: part for part in re.split(r"^(?=## )", earlier, flags=re.M)}
    chosen = (parts.get(name, kept.get(heading)) for name, heading in _HEADINGS.items())
    return "\n".join([_OPENING, *(part.rstrip() + "\n" for part in chosen if part)])


def _markdown(table: Table) -> str:
    """A pipe table, padded so that it also reads well in a terminal."""
    rows = [table.columns, *([format_value(value) for value in row] for row in table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(map(str.rjust, cells, widths)) + " |"

    rule = ["-" * (width - 1) + ":" for width in widths]
    return "\n".join(map(line, [rows[0], rule, *rows[1:]]))
