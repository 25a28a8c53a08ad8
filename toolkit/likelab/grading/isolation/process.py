"""One student's process, watched from outside."""

import compileall
import contextlib
import dataclasses
import functools
import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import psutil

from likelab.grading.isolation.kernel import OUT_OF_MEMORY
from likelab.grading.isolation.sandbox import Sandbox

Request = dict[str, Any]
"""A cell to run, which has a ``source``, or an answer to test."""
Reply = dict[str, Any]

_POLL_SECONDS = 0.25
_START_SECONDS = 120
_MOST_CALLS = 10_000
_LONGEST_REPLY = 16 * 2**20
# Imports make little garbage, so collecting it waits until the kernel has started.
_PROGRAM = "import gc; gc.disable(); from likelab.grading.isolation.kernel import serve; serve()"


class Cancelled(Exception):
    """The instructor interrupted the run."""


class StartError(OSError):
    """No student's code has run, so the fault is the machine's and no mark may follow from it."""


class _Timer:
    """Counts time spent computing or sleeping, but not time spent waiting for a busy machine."""

    def __init__(self, allowed: float) -> None:
        self.allowed, self.spent = allowed, 0.0
        self._cpu: dict[int, float] = {}

    def look(self, family: list[psutil.Process]) -> int:
        """Add the time since the last look, and return the bytes of memory in use."""
        computing, memory, is_waiting = 0.0, 0, False
        for process in family:
            with contextlib.suppress(psutil.Error), process.oneshot():
                cpu = sum(process.cpu_times()[:2])
                computing += cpu - self._cpu.get(process.pid, cpu)
                self._cpu[process.pid] = cpu
                memory += process.memory_info().rss
                is_waiting |= process.status() in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
        if sys.platform == "win32":  # which calls even a sleeping process running
            is_waiting = computing > 0
        # Waiting counts for a little, so that no process can last for ever.
        self.spent += max(computing, _POLL_SECONDS * (0.05 if is_waiting else 1))
        return memory


@dataclasses.dataclass(frozen=True)
class Position:
    """The request under way, which is -1 at the start, and the statement or call that it is ``at``.

    A cell has one ``timer``, and a test has one for each call.
    """

    request: int
    timer: _Timer
    at: int = -1
    line: int = 1


class StudentProcess:
    """Is sent these requests, one at a time. `close` leaves neither processes nor files behind."""

    def __init__(
        self, sandbox: Sandbox, student_id: str, files: Mapping[str, bytes], requests: list[Request]
    ) -> None:
        self.replies: list[Reply] = []
        self._limits, self._deadline, self._requests = sandbox.limits, sandbox.deadline, requests
        self._position, self._last_words = Position(-1, _Timer(_START_SECONDS)), b""
        self._scratch = tempfile.TemporaryDirectory(prefix="likelab-", ignore_cleanup_errors=True)
        scratch = Path(self._scratch.name)
        self._popen = subprocess.Popen(
            sandbox.command(scratch, sys.executable, "-P", "-c", _PROGRAM),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=scratch,
            env=sandbox.environment(scratch),
            start_new_session=True,
        )
        assert self._popen.stdin and self._popen.stdout
        self._input, self._output = self._popen.stdin, self._popen.stdout
        self._root = psutil.Process(self._popen.pid)
        # On macOS a limit on the user's processes would count the instructor's too.
        is_apart = bool(sandbox.prefix) and sys.platform == "linux"
        limits = dataclasses.asdict(self._limits) | {"sandboxed": is_apart}
        sent = {name: b64encode(data).decode() for name, data in {**_font_cache(), **files}.items()}
        start = {"student": student_id, "limits": limits, "files": sent}
        self._ended, self._closed = threading.Event(), threading.Event()
        # In a thread, because a process that has stopped reading or writing would block us.
        threading.Thread(target=self._converse, args=[start], daemon=True).start()

    def wait(self, cancel: threading.Event) -> tuple[Position, str]:
        """Where the process stopped and, if that was too early, words that end "The cell ..."."""
        cause = ""
        while not cause:
            has_ended, position = self._ended.wait(_POLL_SECONDS), self._position
            if cancel.is_set():
                raise Cancelled
            if position.request == len(self._requests):
                return position, ""
            cause = self._cause_of_death() if has_ended else self._limit_passed(position)
        if position.request < 0:
            said = self._last_words.decode(errors="replace") or cause
            raise StartError(f"Python would not start for grading: {said}")
        return position, cause

    def close(self) -> None:
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                process.kill()
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self._popen.pid, signal.SIGKILL)
        self._closed.set()
        self._popen.wait()
        self._scratch.cleanup()

    def _converse(self, start: Request) -> None:
        """Send each request and keep its reply, until they end or one is garbled."""
        with contextlib.suppress(OSError), self._input, self._output:
            with contextlib.suppress(Exception):  # the student's code could have sent anything
                self._send(start)
                while not (line := self._output.readline(_LONGEST_REPLY)).startswith(b'{"ready"'):
                    if not line:
                        raise EOFError
                    self._last_words = line
                for number, request in enumerate(self._requests):
                    self.replies.append(self._ask(number, request))
                self._position = Position(len(self._requests), _Timer(math.inf))
            self._ended.set()
            self._closed.wait()  # if the process ended first, its children could not be found

    def _ask(self, number: int, request: Request) -> Reply:
        """Follow the statements or calls that are announced before the reply."""
        is_cell, seconds = "source" in request, request.get("seconds", self._limits.seconds)
        last = len(request["source"]) if is_cell else _MOST_CALLS
        self._position = Position(number, _Timer(seconds))
        self._send(request)
        while True:
            reply = json.loads(self._output.readline(_LONGEST_REPLY), parse_int=float)
            if reply.get("at") is None:
                return _trusted(reply)
            if not self._position.at < (at := int(reply["at"])) <= last:
                raise ValueError(at)
            timer = self._position.timer if is_cell else _Timer(seconds)
            self._position = Position(number, timer, at, int(reply["line"]))

    def _send(self, request: Request) -> None:
        with contextlib.suppress(OSError):  # the next read shows that the process has died
            self._input.write(json.dumps(request).encode() + b"\n")
            self._input.flush()

    def _limit_passed(self, position: Position) -> str:
        family = self._family()
        if position.request >= 0 and time.monotonic() > self._deadline:
            return "was still running when the time for the whole notebook ran out"
        if len(family) > self._limits.processes + 4:
            return "started too many processes"
        if position.timer.look(family) > self._limits.megabytes * 2**20:
            return self._out_of_memory
        if position.timer.spent > position.timer.allowed:
            return f"ran for more than {position.timer.allowed:g} seconds"
        return ""

    @property
    def _out_of_memory(self) -> str:
        return f"used more than {self._limits.megabytes} MB of memory"

    def _cause_of_death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            if self._popen.wait(timeout=1) == OUT_OF_MEMORY:
                return self._out_of_memory
        return "killed the Python process"

    def _family(self) -> list[psutil.Process]:
        try:
            return [self._root, *self._root.children(recursive=True)]
        except psutil.Error:
            return []


def compile_imports() -> None:
    """A student's process cannot keep bytecode, so each would compile likelab anew in a checkout.

    The key has loaded what they need. Python has kept its bytecode, unless it was told not to.
    """
    for name, module in [*sys.modules.items()] if sys.dont_write_bytecode else []:
        if name.partition(".")[0] == "likelab" and module.__file__:
            compileall.compile_file(module.__file__, quiet=2)


def _trusted(reply: Reply) -> Reply:
    """Only the expected fields, of the expected types: the student's code could have sent it."""

    def typed(source: dict[str, Any], name: str, kind: type) -> Any:
        return source[name] if isinstance(source.get(name), kind) else kind()

    error = typed(reply, "error", dict)
    line = typed(error, "line", float)
    return {
        "record": reply.get("record"),
        "text": typed(reply, "text", str)[:20_000],
        "figures": [each for each in typed(reply, "figures", list)[:4] if isinstance(each, str)],
        "skipped": [int(n) for n in typed(reply, "skipped", list)[:20] if n in range(1, 10_000)],
        "missing": [each for each in typed(reply, "missing", list) if isinstance(each, str)],
        "error": error
        and {
            "name": typed(error, "name", str),
            "message": typed(error, "message", str)[:500],
            "missing": typed(error, "missing", str),
            "line": int(line) if 0 < line < 1e6 else 1,
        },
    }


@functools.cache
def _font_cache() -> dict[str, bytes]:
    """Matplotlib's list of fonts, which it would otherwise rebuild for every student who plots."""
    home = Path.home()
    caches = [home / ".cache", *map(os.environ.get, ("XDG_CACHE_HOME", "LOCALAPPDATA"))]
    folders = [os.environ.get("MPLCONFIGDIR"), home / ".matplotlib"]
    folders += [Path(cache, "matplotlib") for cache in caches if cache]
    lists = [path for folder in folders if folder for path in Path(folder).glob("fontlist-*.json")]
    return {path.name: path.read_bytes() for path in lists}
