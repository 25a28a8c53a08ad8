"""Run an answer and record what came back. Nothing here knows what is right."""

import contextlib
import copy
import io
import random
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from likelab.checks.forbidden import watching
from likelab.checks.literals import literals_of
from likelab.checks.plain import OTHER, show, to_plain

Outcome = dict[str, Any]
"""``{"value": plain value}``, or ``{"error": class name, "message": text}``."""

NUDGES = ((0.02, 0.03), (0.05, 0.06))
"""Ranges for two small changes to an input. A memorised answer does not respond to them."""


def cases_of(program: str) -> list[tuple[Any, ...]]:
    """Run a program that ends by assigning ``cases``, and return each as a tuple of arguments."""
    namespace: dict[str, Any] = {}
    exec(program, namespace)
    return [case if isinstance(case, tuple) else (case,) for case in namespace["cases"]]


def record_function(
    answer: Any, inputs: str, forbid: Sequence[str] = (), probes: Sequence[int] = ()
) -> dict[str, Any]:
    """Call a function on every case, and twice more on nudged copies of the probed cases."""
    if not callable(answer):
        return {"outcomes": [], "forbidden": [], "nudged": [], "literals": []}
    cases = cases_of(inputs)
    with watching(forbid) as forbidden:
        outcomes = [call(answer, case) for case in cases]
    sizes = [random.SystemRandom().uniform(*limits) for limits in NUDGES]
    with silence():
        nudged = [[call(answer, nudge(cases[i], size)) for size in sizes] for i in probes]
    literals = literals_of(answer)
    return {"outcomes": outcomes, "forbidden": forbidden, "nudged": nudged, "literals": literals}


def call(function: Callable[..., Any], case: tuple[Any, ...]) -> Outcome:
    """One call, on copies of the arguments. A warning costs nothing."""
    changeable = (np.ndarray, list, dict, np.random.RandomState, np.random.Generator)
    arguments = [copy.deepcopy(item) if isinstance(item, changeable) else item for item in case]
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            value = function(*arguments)
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        return {"error": builtin_name(error), "message": str(error)[:300]}
    return {"value": to_plain(value)}


def builtin_name(error: BaseException) -> str:
    """The nearest built-in class of an exception."""
    return next(kind.__name__ for kind in type(error).__mro__ if kind.__module__ == "builtins")


def nudge(value: Any, size: float) -> Any:
    """Shrink every float a little and unevenly, keeping signs, ties and order."""
    if type(value) in (tuple, list):
        return type(value)(nudge(item, size) for item in value)
    if isinstance(value, float) or (isinstance(value, np.ndarray) and value.dtype.kind == "f"):
        return value * (1 - size * (1 + 0.5 * np.sin(np.log1p(np.abs(value).clip(max=1e300)))))
    return value


def show_call(name: str, case: tuple[Any, ...]) -> str:
    """A call as the student might type it, shortened."""

    def shown(argument: Any) -> str:
        plain = to_plain(argument)
        if isinstance(plain, dict) and OTHER in plain:
            return f"<{plain[OTHER]}>"
        return repr(argument) if isinstance(argument, bool) else show(plain)

    return f"{name}({', '.join(map(shown, case))})"


@contextlib.contextmanager
def silence() -> Iterator[None]:
    """Hide printing and warnings."""
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
    ):
        yield


def record_answer(namespace: dict[str, Any], names: list[str], runs: list[dict[str, Any]]) -> Any:
    """The grader's record: a function's outcomes for each set of inputs, or else the values."""
    if runs:
        return [record_function(namespace.get(names[0]), **run) for run in runs]
    return {name: to_plain(namespace.get(name)) for name in names}
