"""``likelab fit``: fit, test and rank models for the user's own file."""

from __future__ import annotations

import argparse
import io
import re
import shlex
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from likelab.cli import fit_output
from likelab.data.reading.options import KINDS, ROLES, SHELL_SAFE, TIMINGS, Options, Question

if TYPE_CHECKING:
    from likelab.data.reading.source import FileSample


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "fit",
        help="fit, test and rank models for your own file",
        usage="%(prog)s FILE [--json] [--report OUT.html] [OPTIONS]",
        description="Fit, test and rank models for a CSV, TSV or .xlsx file, or a plain column of "
        "numbers. If it can be read in several ways you are asked which, and shown the options "
        "that say so.",
    )
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="the data, up to 100 MB, or a bundled data set")
    fit_output.add_options(parser)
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

    fit_output.check_options(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack the letters of a name
    given = vars(arguments) | {"where": dict(arguments.where or ())}
    sample = _read_or_ask(_found(arguments.file), Options.of(given, as_flag))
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
    return fit_output.write(analysis, sample.source, arguments)


def _found(file: Path) -> Path:
    """The user's file or, if there is none of that name, the bundled data set."""
    from likelab import datasets

    is_bundled = not file.exists() and str(file) in datasets.names()
    return datasets.path(str(file)) if is_bundled else file


def _read_or_ask(file: Path, options: Options) -> FileSample:
    """Read the file. In a terminal, let the user pick among its readings."""
    from likelab.data.reading.reader import read

    try:
        return read(file, options)
    except Question as question:
        # A pipe cannot be read a second time.
        if not (sys.stdin.isatty() and sys.stdout.isatty() and file.is_file()):
            raise
        doubt, readings = question.doubt, dict(enumerate(question.readings, 1))
    lines = [textwrap.fill(doubt, 100), ""]
    for number, reading in readings.items():
        sentence = f"{reading.condition[0].upper()}{reading.condition[1:]}."
        lines.append(textwrap.fill(f"  {number}. {sentence}", 100, subsequent_indent=" " * 5))
    print(*lines, "", sep="\n", file=sys.stderr)
    answer = "?"
    while answer not in map(str, readings):
        print("Type the number of what is true, or Enter for none: ", end="", file=sys.stderr)
        sys.stderr.flush()
        if not (answer := sys.stdin.readline().strip().rstrip(".")):
            raise ValueError("No reading was picked. `likelab fit --help` lists every option.")
    picked = readings[int(answer)].options
    print(f"Next time, add: {options.spelt(picked)}\n", file=sys.stderr)
    return read(file, options.adding(picked))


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
    return (
        f'{flag}{joint}"{text}"'
        if SHELL_SAFE.fullmatch(text)
        else f"{flag}{joint}{shlex.quote(text)}"
    )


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
