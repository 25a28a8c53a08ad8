"""``likelab fit``: fit, test and rank models for the user's own file."""

from __future__ import annotations

import argparse
import io
import json
import re
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from likelab.data.reading.options import TAME, Options
from likelab.data.reading.roles import KINDS, ROLES, TIMINGS

if TYPE_CHECKING:
    from likelab.analysis.assessment import Analysis


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "fit",
        help="fit, test and rank models for your own file",
        usage="%(prog)s FILE [--json] [--report OUT.html] [OPTIONS]",
        description="Fit, test and rank models for a CSV, TSV or .xlsx file, or a plain column of "
        "numbers. Ordinary files need no options; an ambiguous one is refused with the option "
        "that settles it.",
    )
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="the data, up to 100 MB")
    add("--json", action="store_true", help="print the results as JSON")
    add("--report", type=Path, metavar="OUT.html", help="also write a page with the plots")
    add("--families", nargs="+", metavar="NAME", help="such as weibull,gev, or SciPy's names")
    add("--fixed", action="append", type=_fixed, metavar="NAME=X", help="hold a parameter")
    add(
        "--percentiles",
        "--percentile",
        nargs="+",
        type=_numbers,
        metavar="P",
        help="default: 10,50,90",
    )
    add("--return-periods", nargs="+", type=_numbers, metavar="T", help="levels met once in T")
    add("--survival-at", nargs="+", type=_numbers, metavar="X", help="the chance to exceed X")
    add("--left-truncation", type=float, metavar="T", help="nothing below T was recorded")
    add("--resamples", type=int, metavar="B", help="for each test of fit (default: up to 999)")
    add("--seed", type=int, default=1, help="for the resamples (default: 1)")
    _add_reading_options(parser)


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "columns", "Give a name, a position from 1, or 'none'. X may also be a number or a date."
    ).add_argument
    for name, role in ROLES.items():
        kind, metavar = (_constant, "X") if role.takes_constant else (_column, "COLUMN")
        add(f"--{name.replace('_', '-')}", type=kind, metavar=metavar, help=role.help)
    add("--ignore", action="append", metavar="COLUMN", help="a column with no bearing on the fit")
    add = parser.add_argument_group("codes").add_argument
    add("--failed", action="append", metavar="CODE", help="a code that means the event was seen")
    add("--codes", type=_codes, metavar="LIST", help="such as 0=right,2=left,else=exact")
    add("--timing", choices=TIMINGS, help="--failures were at, before or between the values")
    add("--zeros", type=_constant, metavar="X", help="take 0 as below X, or 'drop' it")
    add = parser.add_argument_group("rows and format").add_argument
    add("--where", action="append", type=_condition, metavar="COLUMN=TEXT", help="keep these rows")
    add("--header", type=int, metavar="LINE", help="the line of the column names; 0 for none")
    add("--skip", type=_lines, default=(), metavar="LINES", help="lines to leave out, as 2,17")
    add("--skip-missing", action="store_true", help="leave out rows with a missing value")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="a separator, 'tab' or 'aligned'")
    add("--dates", choices=["dmy", "mdy"], help="whether the day or the month comes first")
    add("--encoding", help="such as cp1251")
    add("--sheet", help="the sheet of a workbook, by name or position")


def run(arguments: argparse.Namespace) -> int:
    from likelab.analysis.analyse import analyse
    from likelab.data.reading.reader import read

    if arguments.report:
        _check_report_path(arguments.report.expanduser(), arguments.file.expanduser())
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack the letters of a name
    given = vars(arguments) | {"where": dict(arguments.where or ())}
    sample = read(arguments.file, Options.of(given, as_flag))
    if not arguments.json:
        print(*map(_wrapped, (*sample.source.account, sample.verdict)), sep="\n", flush=True)
    families = arguments.families and " ".join(arguments.families).replace(",", " ").split()
    asked: dict[str, Any] = {
        name: [number for numbers in given[name] for number in numbers]
        for name in ("percentiles", "return_periods", "survival_at")
        if given[name]
    }
    fixed = dict(arguments.fixed or ())
    analysis = analyse(
        sample, families, resamples=arguments.resamples, seed=arguments.seed, fixed=fixed, **asked
    )
    if arguments.json:
        data = {
            "read": sample.source.account,
            "columns": sample.source.columns,
            **analysis.to_dict(),
        }
        print(json.dumps(data, indent=2, allow_nan=False))
    else:
        print("", *_paragraphs(analysis), sep="\n")
    if arguments.report:
        from likelab.plots.report import report

        arguments.report.expanduser().write_text(report(analysis).page, encoding="utf-8")
        print(f"Wrote {arguments.report}", file=sys.stderr)
    if analysis.models or analysis.bounds:
        return 0
    print("likelab: no family could be fitted", file=sys.stderr)
    return 1


def as_flag(option: str, value: Any) -> str:
    """An option of the reader as it is typed on the command line."""
    flag = f"--{option.replace('_', '-')}"
    if isinstance(value, bool):
        return flag if value else f"{flag} none"
    if option == "ignore":
        return " ".join(_quoted(flag, str(column)) for column in value)
    if isinstance(value, list | tuple):
        return f"{flag} {','.join(map(str, value))}"
    if isinstance(value, dict):
        return _quoted(flag, ",".join(f"{code}={kind}" for code, kind in value.items()))
    return _quoted(flag, f"{value:.12g}" if isinstance(value, float) else str(value))


def _quoted(flag: str, text: str) -> str:
    """The file's own words are quoted so that no shell acts on them when the advice is pasted."""
    if re.fullmatch(r"\w[\w.-]*", text):
        return f"{flag} {text}"
    joint = "=" if text.startswith("-") else " "
    return f'{flag}{joint}"{text}"' if TAME.fullmatch(text) else f"{flag} NAME"


def _check_report_path(report: Path, data: Path) -> None:
    if report.exists() and data.exists() and report.samefile(data):
        raise ValueError(f"The report would overwrite the data in {data}. Choose another name.")
    if report.exists() and report.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{report} exists and is not an HTML file. Choose another name.")
    if not report.parent.is_dir():
        raise ValueError(f"There is no folder {report.parent} for the report.")


def _paragraphs(analysis: Analysis) -> list[str]:
    notes = [textwrap.fill(f"- {note}", 100, subsequent_indent="  ") for note in analysis.notes]
    if not analysis.models:
        return [
            _wrapped(analysis.verdict),
            *[f"\n{analysis.answers!r}\n"] * bool(analysis.bounds),
            *notes,
        ]
    return [
        f"{analysis.table!r}\n",
        f"{_wrapped(analysis.verdict)}\n",
        f"{analysis.estimates!r}\n",
        f"{analysis.answers!r}\n",
        _wrapped(analysis.method),
        *notes,
    ]


def _wrapped(text: str) -> str:
    return "\n".join(textwrap.fill(line, 100, break_on_hyphens=False) for line in text.split("\n"))


def _column(text: str) -> str | bool:
    return False if text.lower() == "none" else text


def _constant(text: str) -> float | str | bool:
    try:
        return float(text)
    except ValueError:
        return _column(text)


def _codes(text: str) -> dict[str, str]:
    pair = rf"(.*?)= ?({'|'.join(KINDS)})(?:,|$)"
    if re.sub(pair, "", text) or not text:
        raise argparse.ArgumentTypeError(f"give each code one of {', '.join(KINDS)}, as in 0=right")
    return dict(re.findall(pair, text))


def _condition(text: str) -> tuple[str, str]:
    column, equals, wanted = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write COLUMN=TEXT, as in sex=female")
    return column, wanted


def _fixed(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError("write NAME=NUMBER, as in shape=2") from None


def _numbers(text: str) -> list[float]:
    try:
        return [float(number) for number in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError("give numbers with commas between, as in 10,50") from None


def _lines(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"\d+(,\d+)*", text):
        raise argparse.ArgumentTypeError("give line numbers, as in 2,17")
    return tuple(map(int, text.split(",")))


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text.lower(), text)
