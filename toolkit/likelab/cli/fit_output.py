"""What ``likelab fit`` writes: text or JSON on standard output, and the report's page."""

from __future__ import annotations

import argparse
import json
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from likelab.analysis.assessment import Analysis
    from likelab.data.reading.source import Source


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print the results as JSON")
    add("--report", type=Path, metavar="OUT.html", help="also write a page to read or print")
    add("--title", metavar="TEXT", help="the heading of that page")


def check_options(arguments: argparse.Namespace) -> None:
    """Refuse a report that cannot be written, before any work is done."""
    if arguments.report is None:
        if arguments.title is not None:
            raise ValueError("--title is the heading of the report. Add --report OUT.html.")
        return
    report, data = arguments.report, arguments.file
    if report.exists() and data.exists() and report.samefile(data):
        raise ValueError(f"The report would overwrite the data in {data}. Choose another name.")
    if report.suffix.lower() not in (".html", ".htm") or report.is_dir():
        raise ValueError(
            f"The report is a web page, so it cannot be saved as {report}. Give a file name that "
            "ends in .html. For a PDF, open the page in a browser and print it."
        )
    if not report.parent.is_dir():
        raise ValueError(f"There is no folder {report.parent} for the report.")


def write(analysis: Analysis, source: Source, arguments: argparse.Namespace) -> int:
    """Print the results, write any report, and return the exit status."""
    if arguments.json:
        data = {"read": source.account, "columns": source.columns, **analysis.to_dict()}
        print(json.dumps(data, indent=2, allow_nan=False))
    else:
        print(*_lines(analysis), sep="\n")
    if arguments.report:
        from likelab.plots.report import report

        page = report(analysis, arguments.title).page
        arguments.report.write_text(page, encoding="utf-8")
        print(f"Wrote {arguments.report}", file=sys.stderr)
    if analysis.models or analysis.bounds:
        return 0
    print("likelab: no family could be fitted", file=sys.stderr)
    return 1


def _lines(analysis: Analysis) -> Iterator[str]:
    from likelab.analysis.details import sections

    headline, figures, remarks = analysis.answer
    yield _wrapped(headline)
    yield from (_wrapped(figure, "- ") for figure in figures)
    if remarks:
        yield _wrapped(" ".join(remarks))
    for section in sections(analysis):
        yield f"\n{section.title}\n{'-' * len(section.title)}"
        yield from (_wrapped(item, "- ") for item in section.items)
        yield from map(repr, section.tables)
        if section.text:
            yield _wrapped(section.text)


def _wrapped(text: str, bullet: str = "") -> str:
    indent = " " * len(bullet)
    return "\n".join(
        textwrap.fill(line, 100, subsequent_indent=indent, break_on_hyphens=False)
        for line in (bullet + text).split("\n")
    )
