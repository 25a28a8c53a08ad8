"""Run likelab from this checkout. A command installs what it needs into .venv on first use.

python run.py lab              open the course in JupyterLab
python run.py test [ARGS]      run the tests, passing ARGS to pytest
python run.py --help           list the other commands
"""

import contextlib
import hashlib
import os
import re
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
LOG = VENV / "likelab-install.log"
PINS = VENV / "likelab-pins.txt"
# The groups of requirements.txt. Each needs those before it.
GROUPS = ("student", "teaching", "book", "test")
STUDENT_COMMANDS = ("lab", "fit", "new", "tables")
AGAIN = "Run the same command again to carry on from here."
# Windows allows 259 characters, and JupyterLab has a file some 165 below this folder.
LONGEST_WINDOWS_ROOT = 90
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


def attempt(*command: "str | Path") -> bool:
    """Whether the command succeeds. What it prints replaces the log."""
    with LOG.open("wb") as log:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    return done.returncode == 0


def step(*command: "str | Path", advice: str = "") -> None:
    if attempt(*command):
        return
    output = LOG.read_text(encoding="utf-8", errors="replace")
    last = "".join(f"  {line[:300]}\n" for line in output.strip().splitlines()[-4:])
    sys.exit(f"The installation stopped:\n{last}{advice or cause(output)} {AGAIN}\nLog: {LOG}")


def cause(output: str) -> str:
    """pip ends on "No matching distribution" even when it could not reach the index at all."""
    if re.search("No space left|not enough space|quota exceeded", output):
        return "The disk is full. The course needs about 1 GB."
    if "CERTIFICATE_VERIFY_FAILED" in output:
        return "The package index's certificate was refused. Set PIP_CERT to your network's own."
    if re.search("Retrying|Connection|ProxyError|timed out", output):
        return "The package index could not be reached. Check the network."
    if re.search("No matching distribution|subprocess-exited-with-error", output):
        return "A package was not found for this Python. Check the index, or try Python 3.13."
    return "Mend what the message names."


def group_for(command: str) -> str:
    if command in ("book", "slides", "test"):
        return "test" if command == "test" else "book"
    return "student" if command in STUDENT_COMMANDS or command.startswith("-") else "teaching"


def pins_of(group: str) -> "list[str]":
    """The lines of requirements.txt down to the end of this group."""
    text = (ROOT / "requirements.txt").read_text(encoding="utf-8")
    for later in GROUPS[GROUPS.index(group) + 1 :]:
        text = text.partition(f"# [{later}]")[0]
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def wanted_stamp() -> str:
    """Where the checkout is and what it pins. A change in either calls for an installation."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    return f"{ROOT.as_uri()}\n{hashlib.sha256(pins).hexdigest()}"


def found_stamp() -> str:
    return STAMP.read_text(encoding="ascii", errors="replace") if STAMP.is_file() else ""


def installed_groups() -> "tuple[str, ...]":
    has_likelab = "import importlib.util, sys; sys.exit(not importlib.util.find_spec('likelab'))"
    stamp, _, group = found_stamp().rpartition("\n")
    is_current = stamp == wanted_stamp() and group in GROUPS and succeeds("-c", has_likelab)
    return GROUPS[: GROUPS.index(group) + 1] if is_current else ()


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
    advice = f"Check that {VENV} is writable."
    step(sys.executable, "-m", "venv", "--without-pip", VENV, advice=advice)


def package_records(name: str = "*") -> "list[Path]":
    folders = ("lib/python*/site-packages", "Lib/site-packages")
    return [record for folder in folders for record in VENV.glob(f"{folder}/{name}-*.dist-info")]


def forget_half_installed_packages() -> None:
    """INSTALLER is written last. Without this an interrupted package would pass for whole."""
    for record in package_records():
        if not (record / "INSTALLER").exists():
            shutil.rmtree(record)


def pip_has_own_index() -> bool:
    """uv does not read pip's settings, and must not go round a mirror that they name."""
    settings = subprocess.run([PYTHON, "-I", "-m", "pip", "config", "list"], capture_output=True)
    return bool(re.search(rb"\.(index-url|no-index)=", settings.stdout))


def install_packages(pins: "list[str]", *, with_likelab: bool) -> None:
    """With uv, which takes a fraction of pip's time, and with pip wherever uv will not do."""
    # The pins are complete, and leave out an optional package that slows every start.
    pip = (PYTHON, "-I", "-m", "pip", "install", "--no-deps", "--no-compile", "--no-user")
    uv = (PYTHON, "-I", "-m", "uv", "pip", "install", "--no-deps", "--python", PYTHON)
    uv_pins = [] if pip_has_own_index() else [pin for pin in pins if pin.startswith("uv==")]
    if uv_pins:
        step(*pip, *uv_pins)
    PINS.write_text("\n".join(pins), encoding="utf-8")
    # As an address, since uv splits the name of a requirements file at its spaces.
    jobs = [("-r", PINS.as_uri())]
    if with_likelab:
        jobs.append(("--no-build-isolation", f"--editable={ROOT}"))
    for job in jobs:
        if not (uv_pins and attempt(*uv, *job)):
            step(*pip, *job)


def has_long_paths() -> bool:
    if sys.platform == "win32":
        import winreg

        path = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        with contextlib.suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, path) as key:
            return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
    return sys.platform != "win32"


def install(group: str, *, is_first: bool) -> None:
    if len(str(ROOT)) > LONGEST_WINDOWS_ROOT and not has_long_paths():
        sys.exit(
            f"The path {ROOT} is too long for Windows to install into. Move the folder to one of "
            f"at most {LONGEST_WINDOWS_ROOT} characters, such as C:\\likelab, and run this again."
        )
    if is_first:
        say(f"Installing likelab into {VENV}. This happens once, and takes about a minute.")
        if not is_reusable():
            create_environment()
        STAMP.write_text(ROOT.as_uri(), encoding="ascii")
    else:  # The stamp stays, so that what worked before still works if this fails.
        say(f"Adding the {group} packages. This happens once.")
    forget_half_installed_packages()
    if not package_records("pip"):
        step(PYTHON, "-I", "-m", "ensurepip", advice="On Debian or Ubuntu, install python3-venv.")
    say("  1/2 Downloading and unpacking...")
    install_packages(pins_of(group), with_likelab=is_first)
    say("  2/2 Compiling, for a quick start...")
    # The packages' own tests are much of their code, and some files are not meant to compile.
    skipped = r"site-packages.*[/\\]tests[/\\]"
    succeeds("-m", "compileall", "-qq", "-j0", "-x", skipped, str(VENV), str(ROOT / "toolkit"))
    STAMP.write_text(f"{wanted_stamp()}\n{group}", encoding="ascii")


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
    group = group_for(arguments[0])
    if group not in installed_groups():
        with installation_lock():
            installed = installed_groups()
            if group not in installed:
                install(group, is_first=not installed)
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
