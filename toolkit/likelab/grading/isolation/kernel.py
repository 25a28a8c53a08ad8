"""The student's process. It runs cells and records answers, and is never told what is right.

Requests and replies are lines of JSON on the standard streams. Ordinary cells run without IPython,
which halves the start-up time; IPython is loaded for the first cell that names it or uses a magic.
"""

import ast
import base64
import builtins
import contextlib
import functools
import gc
import inspect
import io
import json
import linecache
import os
import sys
import time
import traceback
import types
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import likelab.checks
from likelab._engine.auto import in_an_exercise
from likelab.checks.identity import drawing_for
from likelab.checks.recording import Calls
from likelab.checks.replay import record_answer
from likelab.checks.time_limit import TimeLimit
from likelab.checks.tracebacks import builtin_name, missing_name

MOST_CHARACTERS = 10_000
MOST_FIGURES = 4
OUT_OF_MEMORY = 97
"""The exit status after a MemoryError, when later cells could not count on any memory."""
ANY_NAME = "*"
"""Among the missing names: a whole script or module is missing, which could have set any."""
_SPAWNING = {"os.fork", "os.forkpty", "os.posix_spawn", "os.system", "subprocess.Popen"}


class Capture(io.TextIOBase):
    """Keeps the start of whatever is printed, and drops a flood."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self._kept = ""

    def write(self, text: str) -> int:
        if len(self._kept) < MOST_CHARACTERS:
            self._kept += text[:MOST_CHARACTERS]
        return len(text)

    def take(self) -> str:
        kept, self._kept = self._kept, ""
        cut = "\n[further output is left out]" if len(kept) >= MOST_CHARACTERS else ""
        return kept[:MOST_CHARACTERS] + cut


class Notebook:
    """The variables of one notebook, and the means to run its cells."""

    def __init__(self, send: Callable[[dict[str, Any]], None]) -> None:
        self.module = sys.modules["__main__"] = types.ModuleType("__main__")
        self.namespace = vars(self.module)
        self.send = send
        self.capture = Capture()
        self.history: list[str] = []
        self.missing: set[str] = set()
        self.defined: dict[str, Any] = {}
        vars(builtins).update(get_ipython=lambda: self.shell, display=_display)

    def run(self, source: str, name: str, stop: int | None) -> dict[str, Any]:
        """Run a cell up to statement ``stop``, announcing each so that a fatal one is known.

        A statement that needs a file or module that is not here is skipped, as is one that needs
        its result: in the student's Jupyter, the rest of the cell would have run.
        """
        reply: dict[str, Any] = {"skipped": [], "missing": []}
        sys.stdout = sys.stderr = self.capture
        try:
            if "IPython" in source:
                _ = self.shell  # until there is one, IPython.get_ipython() returns None
            body = self._parse(source, name)
            for index, statement in enumerate(body[:stop]):
                self.send({"at": index, "line": statement.lineno})
                try:
                    self._restore_names(statement)
                    self._execute(statement, name, is_last=index == len(body) - 1)
                    self._note_definitions(statement)
                    self.history.append(ast.unparse(statement))
                except Exception as error:
                    needs_skipped_result = (
                        isinstance(error, NameError) and error.name in self.missing
                    )
                    if not (needs_skipped_result or _is_missing_dependency(error)):
                        raise
                    reply.setdefault("error", _describe(error, name) | {"line": statement.lineno})
                    reply["skipped"].append(statement.lineno)
                    reply["missing"] += _would_set(statement)
                    self.missing.update(reply["missing"])
        except MemoryError:
            raise
        except BaseException as error:
            reply["error"] = _describe(error, name)
        return reply | {"figures": _figures(), "text": self.capture.take()}

    def record(self, seconds: float, fatal: list[int], **request: Any) -> dict[str, Any]:
        """Try one answer, announcing each call so that a fatal one is known."""
        # Short of the grader's own limit, so that a loop can be stopped without a restart.
        limit = TimeLimit(0.6 * seconds, time.process_time)
        calls = Calls(limit, fatal, lambda number: self.send({"at": number, "line": 1}))
        sys.stdout = sys.stderr = self.capture
        record = record_answer(self.namespace, self.history, calls, **request)
        self.capture.take()
        return {"record": record}

    @functools.cached_property
    def shell(self) -> Any:
        from IPython.core.interactiveshell import InteractiveShell
        from traitlets.config import Config

        config = Config({"HistoryManager": {"enabled": False}})
        shell: Any = InteractiveShell.instance(config=config, user_module=self.module)
        for name in ("_", "__", "___"):  # IPython's blanks would hide the last results
            self.namespace.pop(name, None)
        shell.enable_gui = lambda gui=None: None
        show = shell.showtraceback

        def show_or_raise(*arguments: Any, **options: Any) -> None:
            """%run only prints what goes wrong in a script."""
            if (error := sys.exception()) and _is_missing_dependency(error):
                raise error
            show(*arguments, **options)

        shell.showtraceback = show_or_raise
        for name in ("matplotlib", "pip", "conda"):
            shell.register_magic_function(lambda line: None, "line", name)
        timeit = shell.find_line_magic("timeit")

        def time_once(line: str, cell: str | None = None) -> Any:
            return timeit(f"-n1 -r1 {line}", cell, local_ns=self.namespace)

        shell.register_magic_function(time_once, "line_cell", "timeit")
        return shell

    def _parse(self, source: str, name: str) -> list[ast.stmt]:
        try:
            tree = ast.parse(source, name)
        except SyntaxError:
            from IPython.core.inputtransformer2 import TransformerManager

            # A fresh manager each time, so that no cell can rewrite the cells after it.
            source = TransformerManager().transform_cell(source)
            tree = ast.parse(source, name)
        linecache.cache[name] = (len(source), None, source.splitlines(True), name)
        return tree.body

    def _note_definitions(self, statement: ast.stmt) -> None:
        if isinstance(statement, ast.Import | ast.ImportFrom | ast.FunctionDef):
            names = [statement.name] if hasattr(statement, "name") else _would_set(statement)
            self.defined |= {name: self.namespace[name] for name in names if name in self.namespace}

    def _restore_names(self, statement: ast.stmt) -> None:
        """Give back a module or function whose name was reused, to a statement that needs it.

        A student who goes back and adds ``ll = 3.2`` sees no harm, as the cells below have run.
        """
        now = self.namespace
        lost = {name for name, value in self.defined.items() if now.get(name, value) is not value}
        for node in ast.walk(statement) if lost else ():
            match node:
                case ast.Attribute(ast.Name(name), attribute) if name in lost:
                    if not hasattr(now[name], attribute) and hasattr(self.defined[name], attribute):
                        now[name] = self.defined[name]
                case ast.Call(ast.Name(name)) if name in lost and not callable(now[name]):
                    now[name] = self.defined[name]

    def _execute(self, statement: ast.stmt, name: str, is_last: bool) -> None:
        flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        if is_last and isinstance(statement, ast.Expr):
            code = compile(ast.Expression(statement.value), name, "eval", flags)
        else:
            code = compile(ast.Module([statement], []), name, "exec", flags)
        value = eval(code, self.namespace)
        if code.co_flags & inspect.CO_COROUTINE:
            import asyncio

            value = asyncio.run(value)
        if value is not None:
            _remember(value)
            _display(value)


def _is_missing_dependency(error: BaseException) -> bool:
    return any(isinstance(each, ImportError | OSError) for each in (error, error.__cause__))


def _would_set(statement: ast.stmt) -> list[str]:
    """The names that a statement sets, or changes in place."""
    names = []
    for node in ast.walk(statement):
        match node:
            case ast.alias(name, asname):
                names.append(asname or name.partition(".")[0])  # which may be ANY_NAME
            case ast.Name(name, ast.Store()) | ast.Subscript(ast.Name(name), ctx=ast.Store()):
                names.append(name)
            case ast.Name("exec") | ast.Call(
                ast.Attribute(attr="run_line_magic"), [ast.Constant("run"), _]
            ):
                names.append(ANY_NAME)
    return names


def _remember(value: Any) -> None:
    """As in Jupyter, ``_``, ``__`` and ``___`` are the last results, unless assigned to."""
    names = vars(builtins)
    names.update(_=value, __=names.get("_", ""), ___=names.get("__", ""))


def _display(*values: Any, **_: Any) -> None:
    for value in values:
        print(repr(value))


def _describe(error: BaseException, name: str) -> dict[str, Any]:
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == name]
    line = lines[0] if lines else getattr(error, "lineno", None)
    said = {"message": str(error)[:500], "missing": missing_name(error), "line": line or 1}
    return {"name": builtin_name(error)} | said


def _figures() -> list[str]:
    pyplot, pictures = sys.modules.get("matplotlib.pyplot"), []
    if pyplot:
        with contextlib.suppress(Exception):  # a figure that cannot be drawn costs no marks
            for number in pyplot.get_fignums()[:MOST_FIGURES]:
                figure, png = pyplot.figure(number), io.BytesIO()
                figure.savefig(png, format="png", dpi=min(72, 800 / max(figure.get_size_inches())))
                pictures.append(base64.b64encode(png.getvalue()).decode())
        pyplot.close("all")
    return pictures


def _restrict(limits: dict[str, Any]) -> None:
    """Limits that the system enforces. The grader also watches from outside."""
    owner, started = os.getpid(), 0

    def count_processes(event: str, _: Any) -> None:
        # The system's own limit on processes does not bind root.
        nonlocal started
        if event in _SPAWNING:
            started += 1
            if started > limits["processes"] or os.getpid() != owner:
                raise OSError("Too many processes were started.")

    sys.addaudithook(count_processes)
    if sys.platform == "win32":
        return
    import resource

    amounts = {
        resource.RLIMIT_DATA: limits["megabytes"] * 2**20,
        resource.RLIMIT_AS: max(limits["megabytes"], 1024) * 2**20,  # the libraries alone map half
        resource.RLIMIT_FSIZE: limits["scratch_megabytes"] * 2**20,
        resource.RLIMIT_CPU: int(50 * limits["seconds"]) + 60,  # ends a loop that outlives us
        resource.RLIMIT_CORE: 0,
    }
    if limits["sandboxed"]:  # outside, this would count all of the instructor's processes
        amounts[resource.RLIMIT_NPROC] = 4 * limits["processes"]
    for kind, amount in amounts.items():
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (amount, amount))


def _private_streams() -> tuple[Any, Any]:
    """Move the pipes aside, so that nothing the student prints or reads can disturb them."""
    requests = os.fdopen(os.dup(0), encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    nothing = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nothing, stream)
    return requests, replies


def serve() -> None:
    """Answer requests until the pipe closes."""
    requests, replies = _private_streams()
    owner, encode, decode = os.getpid(), json.JSONEncoder().encode, json.JSONDecoder().decode

    def send(message: dict[str, Any]) -> None:
        if os.getpid() != owner:  # a forked copy must not answer too
            os._exit(0)
        replies.write(encode(message) + "\n")
        replies.flush()

    start = decode(requests.readline())
    for name, data in start["files"].items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(base64.b64decode(data))
    for name in ("check", "hint", "progress", "load_practice"):
        setattr(likelab.checks, name, lambda *arguments, **options: None)
    warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
    sys.path.append("")  # for a module handed in, or written with %%writefile
    notebook = Notebook(send)
    notebook.namespace["STUDENT_ID"] = start["student"]
    _restrict(start["limits"])
    gc.freeze()
    gc.enable()
    send({"ready": True})
    with drawing_for(start["student"]), in_an_exercise():
        for request in map(decode, requests):
            try:
                if "source" in request:
                    send(notebook.run(**request))
                else:
                    send(notebook.record(**request))
            except MemoryError:
                os._exit(OUT_OF_MEMORY)
    os._exit(0)
