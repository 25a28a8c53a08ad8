"""Stop an endless loop by tracing it, which needs no signal and no thread."""

import dis
import sys
import time
from collections.abc import Callable
from types import FrameType
from typing import Any

_SHORTEST = 0.15
_JUMP_TO_ITSELF = bytes([dis.opmap["JUMP_BACKWARD"], 1])


class Overdue(BaseException):
    """Raised in the code that has run too long."""

    def __init__(self, rearm: Callable[[FrameType | None], None]) -> None:
        self._rearm = rearm

    def __del__(self) -> None:
        # Raising ends the tracing, so a bare `except:` in a loop would go on for ever.
        self._rearm(sys._getframe().f_back)


class TimeLimit:
    """A limit on each of several calls. Time spent importing does not count.

    The limit shrinks with each call that is stopped, so that a function which never returns costs
    about twice ``seconds`` in all. It stays well above the time that any finished call took.
    """

    def __init__(self, seconds: float, clock: Callable[[], float] = time.monotonic) -> None:
        self.seconds, self._clock = seconds, clock
        self._allowed, self._slowest = seconds, 0.0
        self._deadline = self._next_look = 0.0
        self._is_running = False
        self._import_began: float | None = None

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call the function, or raise `Overdue`."""
        allowed = min(self.seconds, max(self._allowed, _SHORTEST, 5 * self._slowest))
        self._deadline, self._next_look = self._clock() + allowed, 0.0
        previous, self._is_running = sys.gettrace(), True
        sys.settrace(self._on_call)
        try:
            value = function(*arguments)
        except Overdue:
            self._allowed *= 0.3
            raise
        finally:
            self._is_running = False
            sys.settrace(previous)
        self._slowest = max(self._slowest, allowed - (self._deadline - self._clock()))
        return value

    def _on_call(self, frame: FrameType, event: str, _: Any) -> Any:
        if self._import_began is not None:
            return None
        if frame.f_code.co_name == "_find_and_load":
            self._import_began = self._clock()
            return self._on_import
        if is_library(frame):
            return None
        # In Python 3.11, `while True: pass` is one instruction, and never starts a new line.
        frame.f_trace_opcodes = _JUMP_TO_ITSELF in frame.f_code.co_code
        return self._on_line

    def _on_import(self, frame: FrameType, event: str, _: Any) -> Any:
        if event == "return" and self._import_began is not None:
            self._deadline += self._clock() - self._import_began
            self._import_began = None
        return self._on_import

    def _on_line(self, frame: FrameType, event: str, _: Any) -> Any:
        # The wall clock is the cheap one to read on every line.
        if time.monotonic() >= self._next_look and self._is_running and event in ("line", "opcode"):
            left = self._deadline - self._clock()
            if left <= 0:
                raise Overdue(self._rearm)
            self._next_look = time.monotonic() + left
        return self._on_line

    def _rearm(self, frame: FrameType | None) -> None:
        if self._is_running:
            sys.settrace(self._on_call)
            while frame and frame.f_code is not TimeLimit.run.__code__:
                frame.f_trace = None if is_library(frame) else self._on_line
                frame = frame.f_back


def is_library(frame: FrameType) -> bool:
    """Whether this is the code of a package or of Python itself, and so not a student's."""
    names = frame.f_globals
    return bool(names.get("__package__")) or names.get("__name__") in sys.stdlib_module_names
