"""The command that starts a student's process: inside bubblewrap, or macOS's sandbox-exec."""

import math
import os
import shutil
import site
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from likelab import paths

_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64"]
_SYSTEM += ["/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts", "/etc/localtime"]
_MACOS = ["/System/Library", "/System/Volumes/Preboot/Cryptexes", "/Library/Apple"]
_MACOS += ["/Library/Fonts", "/private/var/select", "/opt/local/lib"]
_MACOS += [f"/private/var/db/{name}" for name in ("dyld", "oah", "timezone")]
_MACOS += [f"/opt/homebrew/{name}" for name in ("Cellar", "opt", "lib")]
_PACKAGE = Path(paths.__file__).resolve().parent
_SCRATCH = "SCRATCH="  # in a prefix, the process's own folder is added to this word
_HOMES = ("HOME", "USERPROFILE", "TMPDIR", "TEMP", "MPLCONFIGDIR")

_REFUSAL = """\
No student's code was run, because there is no working sandbox: {problem}.
Without one, a notebook could read the solutions, and read or change any of your files.
{remedy}
To accept that risk for this course, run `likelab grade` with --sandbox off."""
_REMEDIES = {
    "linux": "Install the package bubblewrap, as with `sudo apt install bubblewrap`. It needs "
    "user namespaces, which some containers and distributions forbid.",
    "win32": "Grade in WSL 2 (`wsl --install`) with the package bubblewrap, or in a container.",
}
_ELSEWHERE = "Grade in a Linux container or virtual machine, with the package bubblewrap."

_PROBE = """
import contextlib, socket, sys, likelab.paths
if sys.platform == "darwin":  # a profile that kept a library out would cost students marks
    import scipy.linalg
bait, port, *targets = sys.argv[1:]
open("scratch", "w").close()
with contextlib.suppress(OSError):
    print(open(bait).read())
for target in targets:
    with contextlib.suppress(OSError):
        open(target, "w").close()
with contextlib.suppress(OSError), socket.socket() as client:
    client.settimeout(5)
    client.connect(("127.0.0.1", int(port)))
    print("connected")
print("finished")
"""


class NoSandbox(ValueError):
    """Students' code cannot be confined on this machine, and the instructor has not consented."""

    def __init__(self, problem: str) -> None:
        remedy = _REMEDIES.get(sys.platform, _ELSEWHERE)
        super().__init__(_REFUSAL.format(problem=problem, remedy=remedy))


@dataclass(frozen=True)
class Limits:
    """``seconds`` is for each cell and each exercise's test. The others are for the submission."""

    seconds: float
    megabytes: int
    processes: int = 32
    scratch_megabytes: int = 128


def _inherited() -> dict[str, str]:
    """Nothing else of the instructor's environment, which may hold passwords, is passed on."""
    needed = ("SYSTEMROOT", "LD_LIBRARY_PATH", "PYTHONPATH", "PATH")
    return {name: os.environ[name] for name in needed if name in os.environ}


@dataclass(frozen=True)
class Sandbox:
    """``prefix`` goes before the Python command. Without one, only the limits apply.

    By the ``deadline``, on the clock `time.monotonic`, all work on a notebook must end.
    """

    limits: Limits
    prefix: tuple[str, ...] = ()
    deadline: float = math.inf
    inherited: dict[str, str] = field(default_factory=_inherited)

    @classmethod
    def working(
        cls, limits: Limits, keys: Path, private: Sequence[Path] = (), shared: Sequence[Path] = ()
    ) -> "Sandbox":
        """This system's sandbox, once a probe has failed to get out of it. Or `NoSandbox`.

        The folder ``keys`` and the ``private`` ones are hidden, wherever they are. The ``shared``
        ones can be written to.
        """
        if sys.platform not in ("linux", "darwin"):
            raise NoSandbox("likelab has none for this system")
        private = [folder.resolve() for folder in (keys, *private)]
        if clash := set(private) & set(_python_folders()):
            raise NoSandbox(f"{clash.pop()} cannot be hidden, because Python is installed there")
        prefixes = _bubblewrap if sys.platform == "linux" else _sandbox_exec
        for prefix in prefixes(limits, _visibility(private), shared):
            sandbox = cls(limits, prefix)
            if not (problem := sandbox._probe(keys)):
                return sandbox
        raise NoSandbox(f"{Path(prefix[0]).name} {problem}")

    def command(self, scratch: Path, *words: str) -> list[str]:
        """The command ``words``, confined to the folder ``scratch``."""
        filled = {_SCRATCH: f"{_SCRATCH}{scratch.resolve()}"}
        return [*(filled.get(word, word) for word in self.prefix), *words]

    def environment(self, scratch: Path) -> dict[str, str]:
        return (
            self.inherited
            | ({"PATH": os.defpath} if self.prefix else {})
            | dict.fromkeys(_HOMES, str(scratch))
            | dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
            | {"PYTHONUSERBASE": site.getuserbase(), "PYTHONHASHSEED": "0", "PYTHONUTF8": "1"}
            | {"PYTHONDONTWRITEBYTECODE": "1", "MPLBACKEND": "Agg", "PIP_NO_INDEX": "1"}
        )

    def _probe(self, keys: Path) -> str:
        """What is wrong with this sandbox, if anything. It is tried on things made for that."""
        with (
            tempfile.TemporaryDirectory(prefix="likelab-") as scratch,
            tempfile.TemporaryDirectory(prefix="likelab-") as outside,
            tempfile.TemporaryDirectory(prefix=".probe-", dir=keys) as beside_key,
            socket.create_server(("127.0.0.1", 0)) as listener,
        ):
            bait = Path(beside_key, "bait")
            bait.write_text("read", encoding="ascii")
            targets = [Path(folder, "written") for folder in (outside, beside_key)]
            arguments = map(str, [bait, listener.getsockname()[1], *targets])
            try:
                trial = subprocess.run(
                    self.command(Path(scratch), sys.executable, "-P", "-c", _PROBE, *arguments),
                    cwd=scratch,
                    env=self.environment(Path(scratch)),
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=120,
                )
            except (OSError, subprocess.TimeoutExpired) as error:
                return f"does not run here ({type(error).__name__})"
            said = trial.stdout.split()
            escapes = {
                "read a file beside the key": b"read" in said,
                "write outside its scratch folder": any(path.exists() for path in targets),
                "reach a server on this machine": b"connected" in said,
            }
        if done := [escape for escape, has_worked in escapes.items() if has_worked]:
            return f"let a test program {' and '.join(done)}"
        if b"finished" not in said:
            cause = " ".join(trial.stderr.decode(errors="replace").split())[-200:]
            return f"does not work here ({cause or f'exit status {trial.returncode}'})"
        return ""


def _bubblewrap(
    limits: Limits, visibility: dict[Path, bool], shared: Sequence[Path]
) -> Iterator[tuple[str, ...]]:
    """What is not mounted does not exist inside. The scratch folder is a /tmp of its own."""
    if not (program := shutil.which("bwrap")):
        raise NoSandbox("bubblewrap is not installed")
    options: list[str] = []
    for path, is_visible in visibility.items():
        options += ["--ro-bind", str(path), str(path)] if is_visible else ["--tmpfs", str(path)]
    options += [word for path in shared for word in ("--bind", str(path), str(path))]
    options += [word for name in _HOMES for word in ("--setenv", name, "/tmp")]
    # Versions before 0.7 cannot limit the size of the scratch folder.
    for size in (("--size", str(limits.scratch_megabytes * 2**20)), ()):
        yield (
            *(program, "--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"),
            *("--proc", "/proc", "--dev", "/dev", *size, "--tmpfs", "/tmp", *options),
            *(*size, "--tmpfs", "/dev/shm"),  # for multiprocessing's locks
            *("--remount-ro", "/proc", "--remount-ro", "/dev", "--remount-ro", "/"),
            *("--chdir", str(shared[0]) if shared else "/tmp"),
        )


def _sandbox_exec(
    limits: Limits, visibility: dict[Path, bool], shared: Sequence[Path]
) -> Iterator[tuple[str, ...]]:
    """The last rule that matches wins. Paths go in as parameters, so none is read as a rule."""
    if not (program := shutil.which("sandbox-exec")):
        raise NoSandbox("sandbox-exec was not found")
    rules = {
        path: f"{'allow' if is_visible else 'deny'} file-read*"
        for path, is_visible in visibility.items()
    }
    rules |= dict.fromkeys(shared, "allow file-read* file-write* network*")  # Unix sockets only
    profile = [Path(__file__).with_name("macos.sb").read_text(encoding="utf-8")]
    options = ["-D", f"PACKAGES={_PACKAGE.parent}", "-D", _SCRATCH]
    for number, (path, rule) in enumerate(rules.items()):
        profile.append(f'({rule} (subpath (param "P{number}")))')
        options += ["-D", f"P{number}={path.resolve()}"]
    profile.append('(allow file-read* file-write* (subpath (param "SCRATCH")))')
    yield (program, "-p", "\n".join(profile), *options)


def _visibility(private: list[Path]) -> dict[Path, bool]:
    """The system, Python and likelab can be read, but for private folders that lie inside them."""
    system = _SYSTEM + _MACOS if sys.platform == "darwin" else _SYSTEM
    visible = [*map(Path, system), *_python_folders(), _PACKAGE, paths.bundled("datasets")]
    if root := paths.checkout():
        visible.append(root / "pyproject.toml")
        private = [*private, root / "solutions", root / ".git"]
    visible = [path for path in visible if path.exists()]
    hidden = {
        shown / folder.resolve().relative_to(shown.resolve())
        for folder in private
        for shown in visible
        if folder.is_dir() and folder.resolve().is_relative_to(shown.resolve())
    }
    # Outer folders first, so that Python is still visible if it lives inside a hidden folder.
    ordered = sorted({*visible, *hidden}, key=lambda path: (len(path.parts), path))
    return {path: path in visible for path in ordered}


def _python_folders() -> list[Path]:
    folders = [Path(sys.prefix), Path(sys.base_prefix), Path(np.__file__).parents[1]]
    if site.ENABLE_USER_SITE:
        folders.append(Path(site.getusersitepackages()))
    link = Path(sys.executable)
    while link.is_symlink():
        link = Path(os.path.normpath(link.parent / link.readlink()))
        if not any(link.is_relative_to(folder) for folder in [*map(Path, _SYSTEM), *folders]):
            is_installation = link.parents[1].resolve() == Path(sys.base_prefix).resolve()
            folders.append(link.parents[1] if is_installation else link)
    return folders + [folder.resolve() for folder in folders]
