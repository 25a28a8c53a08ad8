"""One student's process, watched from outside."""

import contextlib
import dataclasses
import functools
import json
import math
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import psutil

from likelab.grading.isolation.kernel import OUT_OF_MEMORY
from likelab.grading.isolation.sandbox import Sandbox

_POLL_SECONDS = 0.25
_START_SECONDS = 120
_MOST_CALLS = 10_000
_LONGEST_REPLY = 16 * 2**20
_PROGRAM = "from likelab.grading.isolation.kernel import serve; serve()"


class Died(Exception):
    """The process ended or was stopped. The message completes "The cell ..."."""


class Cancelled(Exception):
    """The instructor interrupted the run."""


class StartError(OSError):
    """No student's code has run, so the fault is the machine's and no mark may follow from it."""


class StudentProcess:
    """`close` leaves neither processes nor files behind."""

    def __init__(
        self,
        sandbox: Sandbox,
        student_id: str,
        cancel: threading.Event,
        files: Mapping[str, bytes] | None = None,
    ) -> None:
        self.limits, self._deadline, self._cancel = sandbox.limits, sandbox.deadline, cancel
        self.statement: dict[str, Any] = {}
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
        self._root = psutil.Process(self._popen.pid)
        self._lines: queue.Queue[bytes] = queue.Queue(maxsize=4)
        self._closed = threading.Event()
        threading.Thread(target=self._read, args=[self._popen.stdout], daemon=True).start()
        # On macOS a limit on the user's processes would count the instructor's too.
        is_apart = bool(sandbox.prefix) and sys.platform == "linux"
        limits = dataclasses.asdict(self.limits) | {"sandboxed": is_apart}
        sent = {
            name: b64encode(data).decode()
            for name, data in {**_font_cache(), **(files or {})}.items()
        }
        self._start({"student": student_id, "limits": limits, "files": sent})

    def ask(self, request: dict[str, Any]) -> dict[str, Any]:
        """Send a request and wait for its reply. A cell, or each call of a test, has the limits."""
        self.statement = {}
        self._send(request)
        is_cell = "source" in request
        last = len(request["source"]) if is_cell else _MOST_CALLS
        watch = _Watch(request.get("seconds", self.limits.seconds))
        while True:
            line = self._next_line(watch, self._deadline)
            try:
                reply = json.loads(line, parse_int=float)
                if reply.get("at") is None:
                    return reply
                at = int(reply["at"])
                if at <= self.statement.get("at", -1) or at > last:
                    raise ValueError(at)
                self.statement = {"at": at, "line": int(reply["line"])}
                watch = watch if is_cell else _Watch(watch.allowed)
            except (ValueError, TypeError, KeyError, AttributeError, ArithmeticError, RuntimeError):
                raise Died(self._cause_of_death()) from None

    def close(self) -> None:
        self._closed.set()
        for process in _family(self._root):
            with contextlib.suppress(psutil.Error):
                process.kill()
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self._popen.pid, signal.SIGKILL)
        with contextlib.suppress(OSError):
            self._pipe.close()
        self._popen.wait()
        self._scratch.cleanup()

    @property
    def _pipe(self) -> IO[bytes]:
        assert self._popen.stdin is not None
        return self._popen.stdin

    def _start(self, message: dict[str, Any]) -> None:
        said, watch = b"", _Watch(_START_SECONDS)
        try:
            self._send(message)
            while line := self._next_line(watch):
                if line.startswith(b'{"ready"'):
                    return
                said = line
        except Died as error:
            said = str(error).encode()
        except BaseException:
            self.close()
            raise
        self.close()
        raise StartError(f"Python would not start for grading: {said.decode(errors='replace')}")

    def _send(self, message: dict[str, Any]) -> None:
        def write() -> None:
            with contextlib.suppress(OSError, ValueError):  # the reader will report the death
                self._pipe.write(json.dumps(message).encode() + b"\n")
                self._pipe.flush()

        # In a thread, because a process that has stopped reading would block us for ever.
        threading.Thread(target=write, daemon=True).start()

    def _read(self, stream: IO[bytes]) -> None:
        with stream:
            line = b"start"
            while line and not self._closed.is_set():
                line = stream.readline(_LONGEST_REPLY)
                while not self._closed.is_set():
                    with contextlib.suppress(queue.Full):
                        self._lines.put(line, timeout=_POLL_SECONDS)
                        break

    def _next_line(self, watch: "_Watch", deadline: float = math.inf) -> bytes:
        while not self._cancel.is_set():
            if time.monotonic() > deadline:
                raise Died("was still running when the time for the whole notebook ran out")
            with contextlib.suppress(queue.Empty):
                return self._lines.get(timeout=_POLL_SECONDS)
            family = _family(self._root)
            if len(family) > self.limits.processes + 4:
                raise Died("started too many processes")
            if watch.look(family) > self.limits.megabytes * 2**20:
                raise Died(self._out_of_memory)
            if watch.is_overdue:
                raise Died(f"ran for more than {watch.allowed:g} seconds")
        raise Cancelled

    @property
    def _out_of_memory(self) -> str:
        return f"used more than {self.limits.megabytes} MB of memory"

    def _cause_of_death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            if self._popen.wait(timeout=1) == OUT_OF_MEMORY:
                return self._out_of_memory
        return "killed the Python process"


class _Watch:
    """Counts time spent computing or sleeping, but not time spent waiting for a busy machine."""

    def __init__(self, allowed: float) -> None:
        self.allowed = allowed
        self._spent = 0.0
        self._cpu: dict[int, float] = {}

    @property
    def is_overdue(self) -> bool:
        return self._spent > self.allowed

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
        self._spent += max(computing, _POLL_SECONDS * (0.05 if is_waiting else 1))
        return memory


def _family(root: psutil.Process) -> list[psutil.Process]:
    try:
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []


@functools.cache
def _font_cache() -> dict[str, bytes]:
    """Matplotlib's list of fonts, which it would otherwise rebuild for every student who plots."""
    home = Path.home()
    caches = [home / ".cache", *map(os.environ.get, ("XDG_CACHE_HOME", "LOCALAPPDATA"))]
    folders = [os.environ.get("MPLCONFIGDIR"), home / ".matplotlib"]
    folders += [Path(cache, "matplotlib") for cache in caches if cache]
    lists = [path for folder in folders if folder for path in Path(folder).glob("fontlist-*.json")]
    return {path.name: path.read_bytes() for path in lists}
