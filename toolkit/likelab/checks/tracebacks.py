"""What to tell a beginner about an exception: their own line, and a sentence of help."""

import builtins
import difflib
import linecache
import re
import traceback
from types import FrameType

from likelab.checks.cases import PROGRAM
from likelab.checks.time_limit import is_library

_HELP = {
    r"for \^=?:|'bitwise_xor'": "In Python a power is written `**`, as in `x**2`, and not `^`.",
    r"only (length-1|size-1|0-dimensional) arrays": (
        "A whole array arrived where one number was expected. The functions of `math` take one "
        "number: for an array, use `np.log`, `np.exp` or `np.sqrt`."
    ),
    r"truth value of an? (array|Series) (with more|is amb)": (
        "`and`, `or`, `not`, `if`, `min` and `max` need a single True or False, and a comparison "
        "of arrays gives many. Write `(a < x) & (x < b)`, `|` or `~`, or use `np.where`, "
        "`np.minimum` or `np.maximum`."
    ),
    r"'bitwise_(and|or)'|for [&|]: '(numpy\.)?float": (
        "`&` and `|` act before a comparison does. Use brackets, as in `(a < x) & (x < b)`."
    ),
    r"'ellipsis'": "A value is still `...`. Fill in the answer that sets it, and run that cell.",
    r"'(numpy\.)?(int|float|ndarray)\d*' object is not callable": (
        "A number or an array is used as if it were a function. A product needs its `*`, as in "
        "`2 * (a + b)`, and an index needs square brackets."
    ),
    r"'NoneType'": "A value is `None`. Does one of your functions lack its `return`?",
    r"could not be broadcast": "The two arrays have different shapes. Print the `.shape` of each.",
    r"for (\*\* or pow\(\)|[-/]): .*'list'|can't multiply sequence": (
        "A list does no arithmetic. Turn it into an array with `np.array`."
    ),
    r"index -?\d+ is out of bounds|list index out of range": (
        "Indices start at 0, so the last of n values has the index n - 1."
    ),
}


def described(error: BaseException) -> dict[str, str]:
    """The nearest built-in class of an exception, its text, the student's line and some help."""
    own = _own_frames(error)
    line = ""
    if own:
        frame, number = own[-1]
        text = linecache.getline(frame.f_code.co_filename, number).strip()
        line = f"line {number} of its cell" + (f", `{text[:200]}`" if text else "")
    return {
        "error": builtin_name(error),
        "message": str(error).partition("\n")[0][:300].strip(),
        "line": line,
        "help": help_on(error),
        "missing": missing_name(error),
    }


def missing_name(error: BaseException) -> str:
    """The variable or attribute that an exception says is not there, if any."""
    if isinstance(error, UnboundLocalError):  # which has its name only in its text
        return "".join(re.findall(r"'(\w+)'", str(error))[:1])
    return str(error.name or "") if isinstance(error, NameError | AttributeError) else ""


def builtin_name(error: BaseException) -> str:
    """The nearest built-in class of an exception."""
    return next(kind.__name__ for kind in type(error).__mro__ if kind.__module__ == "builtins")


def help_on(error: BaseException) -> str:
    """A sentence on a common error, or nothing."""
    own, name = _own_frames(error), getattr(error, "name", None)
    if isinstance(error, KeyboardInterrupt) and own:
        return f"You stopped the cell at line {own[-1][1]}. Is that in a loop that never ends?"
    if type(error) is NameError and isinstance(name, str) and own:
        frame = own[-1][0]
        known = [*frame.f_locals, *frame.f_globals, *vars(builtins)]
        not_run = f"If a cell sets `{name}`, it has not been run yet, or it stopped at an error."
        return f"{_misspelt(name, known)} {not_run}".strip()
    if type(error) is AttributeError and isinstance(name, str) and error.obj is not ...:
        return _misspelt(name, dir(error.obj))
    if not isinstance(error, TypeError | ValueError | IndexError | AttributeError):
        return ""
    if not own and re.search("positional argument", str(error)):
        return "Keep the arguments of the `def` line as they were given."
    return next((text for sign, text in _HELP.items() if re.search(sign, str(error))), "")


def _misspelt(name: str, known: list[str]) -> str:
    public = {each.lower(): each for each in known if not each.startswith("_")}
    close = difflib.get_close_matches(name.lower(), public, n=1, cutoff=0.75)
    return f"Is `{name}` a misspelling of `{public[close[0]]}`?" if close else ""


def _own_frames(error: BaseException) -> list[tuple[FrameType, int]]:
    return [
        (frame, number)
        for frame, number in traceback.walk_tb(error.__traceback__)
        if not is_library(frame) and frame.f_code.co_filename != PROGRAM
    ]
