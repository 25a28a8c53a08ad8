"""Notice calls to the routines that an exercise asks the student to write."""

import inspect
import pkgutil
import sys
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import CodeType, FrameType, ModuleType
from typing import Any

_ALIASES = {"ll": "likelab", "np": "numpy"}


@contextmanager
def watching(names: Sequence[str]) -> Iterator[list[str]]:
    """Yield a list that afterwards holds those of the routines that ran, under whatever alias."""
    found: list[str] = []
    if not names:
        yield found
        return
    called: dict[CodeType, str] = {}
    importing: Counter[int] = Counter()  # by thread

    def note(frame: FrameType, event: str, _: Any) -> None:
        if frame.f_code.co_name == "_find_and_load":  # importing a module is not calling it
            importing[threading.get_ident()] += (event == "call") - (event == "return")
        elif event == "call" and not importing[threading.get_ident()]:
            called[frame.f_code] = str(frame.f_globals.get("__name__"))

    previous, for_threads = sys.getprofile(), threading.getprofile()
    threading.setprofile(note)
    sys.setprofile(note)
    try:
        yield found
    finally:
        sys.setprofile(previous)
        threading.setprofile(for_threads)
    # A thread may still be running, hence the copy. The check's own calls are not the student's.
    seen = {code: module for code, module in called.copy().items() if not _is_check(module)}
    found += [name for name in names if _may_have_run(name, seen) and _ran(resolve(name), seen)]


def resolve(name: str) -> ModuleType | set[CodeType]:
    """The module that a dotted name means, or the code of the function or class."""
    target = pkgutil.resolve_name(_full(name))
    if isinstance(target, ModuleType):
        return target
    members = vars(target).values() if isinstance(target, type) else [target]
    functions = (inspect.unwrap(getattr(member, "__func__", member)) for member in members)
    return {function.__code__ for function in functions if hasattr(function, "__code__")}


def _is_check(module: str) -> bool:
    return module.startswith(("likelab.checks", "likelab.grading", "likelab.progress_bar"))


def _full(name: str) -> str:
    first, dot, rest = name.partition(".")
    return _ALIASES.get(first, first) + dot + rest


def _may_have_run(name: str, called: dict[CodeType, str]) -> bool:
    """Resolving a name may import a great deal, which is needless if its package never ran."""
    path = _full(name).split(".")
    packages = {m.partition(".")[0] for m in called.values()}
    return path[0] in packages and ".".join(path[: 2 if path[0] == "scipy" else 1]) in sys.modules


def _ran(target: ModuleType | set[CodeType], called: dict[CodeType, str]) -> bool:
    if isinstance(target, ModuleType):
        return any(f"{module}.".startswith(f"{target.__name__}.") for module in called.values())
    return not target.isdisjoint(called)
