"""Run likelab from this checkout. The first run installs what it needs into .venv.

python run.py lab              open the course in JupyterLab
python run.py test [ARGS]      run the tests, passing ARGS to pytest
python run.py --help           list the other commands
"""

import contextlib
import hashlib
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

# This file keeps to the syntax of Python 3.6, so that old versions reach the message below.
# Still older ones stop on the next line, and print it.
OLDEST_PYTHON: tuple = (3, 11)  # likelab needs Python 3.11 or later: try "python3 run.py"

if sys.version_info < OLDEST_PYTHON:
    sys.exit(
        f"likelab needs Python 3.11 or later, and this is Python {sys.version.split()[0]}.\n"
        "Install a newer one from https://www.python.org/downloads/ and run this file with it."
    )

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "likelab-installed"
LOCK = VENV / "likelab-lock"
THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def say(message: str) -> None:
    """Progress goes to standard error, which leaves standard output to the command."""
    print(message, file=sys.stderr, flush=True)


def succeeds(*arguments: str) -> bool:
    """Whether the environment's Python runs with these arguments."""
    try:
        return subprocess.run([PYTHON, "-I", *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def step(command: "list[str | Path]", advice: str) -> None:
    if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode:
        sys.exit(f"The installation stopped: see the message above. {advice}")


def wanted_stamp() -> str:
    """Where the checkout is and what it pins. A change in either calls for an installation."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    return f"{ROOT.as_uri()}\n{hashlib.sha256(pins).hexdigest()}"


def found_stamp() -> str:
    return STAMP.read_text(encoding="ascii", errors="replace") if STAMP.is_file() else ""


def is_ready() -> bool:
    has_likelab = "import importlib.util, sys; sys.exit(not importlib.util.find_spec('likelab'))"
    return found_stamp() == wanted_stamp() and succeeds("-c", has_likelab)


@contextlib.contextmanager
def installation_lock() -> "Iterator[None]":
    """One installation at a time. The system frees the lock however its holder ends."""
    VENV.mkdir(exist_ok=True)
    with LOCK.open("ab") as file:
        if not try_lock(file.fileno()):
            say("Waiting for another installation to finish...")
            while not try_lock(file.fileno()):
                time.sleep(0.5)
        yield


def try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # Some network drives have no locks.
    return True


def is_reusable() -> bool:
    """An environment is no use if its Python has gone, or its scripts name another folder."""
    made_for = found_stamp().partition("\n")[0] or ROOT.as_uri()
    probe = f"import sys; assert sys.version_info >= {OLDEST_PYTHON}"
    is_whole = (VENV / "pyvenv.cfg").is_file() and succeeds("-c", probe)
    return is_whole and made_for == ROOT.as_uri()


def create_environment() -> None:
    for entry in set(VENV.iterdir()) - {LOCK}:
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        else:
            entry.unlink()
    step([sys.executable, "-m", "venv", "--without-pip", VENV], f"Check that {VENV} is writable.")


def forget_half_installed_packages() -> None:
    """pip writes INSTALLER last. Without this it would take an interrupted package for whole."""
    for pattern in ("lib/python*/site-packages/*.dist-info", "Lib/site-packages/*.dist-info"):
        for record in list(VENV.glob(pattern)):
            if not (record / "INSTALLER").exists():
                shutil.rmtree(record)


def install() -> None:
    say(f"Installing likelab into {VENV}. The first time takes a few minutes.")
    if not is_reusable():
        create_environment()
    STAMP.write_text(ROOT.as_uri(), encoding="ascii")
    forget_half_installed_packages()
    if not succeeds("-m", "pip", "show", "pip"):
        step([PYTHON, "-I", "-m", "ensurepip"], "On Debian or Ubuntu, install python3-venv.")
    # The pins are complete, and leave out an optional package that slows every start.
    pip = ["-I", "-m", "pip", "install", "--no-deps", "--no-compile", "--no-user"]
    again = "Run the same command again to carry on from here."
    step([PYTHON, *pip, "-r", ROOT / "requirements.txt"], f"Check the network. {again}")
    step([PYTHON, *pip, "--quiet", "--no-build-isolation", "--editable", ROOT], again)
    say("Compiling...")
    # On every core, unlike pip. Some packages carry files that are not meant to compile.
    succeeds("-m", "compileall", "-qq", "-j0", str(VENV), str(ROOT / "toolkit"))
    STAMP.write_text(wanted_stamp(), encoding="ascii")


def pytest_arguments(arguments: "list[str]") -> "list[str]":
    workers = min(4, max(2, os.cpu_count() or 1))
    options = ["-c", str(ROOT / "pyproject.toml"), f"--numprocesses={workers}", "--dist=worksteal"]
    # pytest looks at its testpaths setting only when started beside it.
    paths = [
        word.partition("::")[0]
        for position, word in enumerate(arguments)
        if position == 0 or arguments[position - 1] not in ("-k", "-m")
    ]
    if Path.cwd().resolve() != ROOT and not any(map(os.path.exists, paths)):
        options += [str(ROOT / "tests"), str(ROOT / "toolkit")]
    return [*options, *arguments]


def hand_over(module: str, arguments: "list[str]") -> int:
    """Become the command, in the caller's folder, as if the environment had been activated."""
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])
    os.environ["VIRTUAL_ENV"] = str(VENV)
    command = [str(PYTHON), "-P", "-m", module, *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the command to answer.
    return subprocess.call(command)


def main(arguments: "list[str]") -> int:
    if not arguments:
        print(__doc__)
        return 0
    if not is_ready():
        with installation_lock():
            if not is_ready():
                install()
    if arguments[0] == "test":
        os.environ.update(dict.fromkeys(THREAD_SETTINGS, "1"))
        return hand_over("pytest", pytest_arguments(arguments[1:]))
    return hand_over("likelab", arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        say("\nInterrupted. Run the same command again to carry on.")
        sys.exit(130)
    except OSError as error:
        sys.exit(f"run.py: {error}")
