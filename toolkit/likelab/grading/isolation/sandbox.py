"""The command that starts a student's process: inside bubblewrap where there is one."""

import functools
import os
import shutil
import site
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from likelab import paths

_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64"]
_SYSTEM += ["/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts", "/etc/localtime"]
_PACKAGE = Path(paths.__file__).resolve().parent

NO_SANDBOX = (
    "There is no sandbox ({}). Students' code runs with your rights: it can reach the network, and "
    "read or change your files, the solutions and the gradebook. Limits on time, memory and "
    "processes still apply."
)


@dataclass(frozen=True)
class Limits:
    """``seconds`` is for each cell and each exercise's test. The others are for the submission."""

    seconds: float
    megabytes: int
    processes: int = 32
    scratch_megabytes: int = 128


@dataclass(frozen=True)
class Sandbox:
    """``prefix`` goes before the Python command. Without one, ``absent`` says why."""

    limits: Limits
    prefix: tuple[str, ...] = ()
    absent: str = ""

    @classmethod
    def choose(cls, mode: str, limits: Limits, private: Sequence[Path] = ()) -> "Sandbox":
        """``mode`` is "auto", "require" or "off". ``private`` folders are always hidden."""
        if mode == "off":
            return cls(limits, absent="it is switched off")
        prefix, problem = _bubblewrap(limits.scratch_megabytes, tuple(private))
        if problem and mode == "require":
            raise ValueError(f"This course requires a sandbox, but {problem}.")
        return cls(limits, prefix, problem)

    def environment(self, scratch: Path) -> dict[str, str]:
        """Nothing of the instructor's environment, which may hold passwords, is passed on."""
        home = "/tmp" if self.prefix else str(scratch)
        needed = ("SYSTEMROOT", "LD_LIBRARY_PATH", "PYTHONPATH") + (
            () if self.prefix else ("PATH",)
        )
        return (
            {"PATH": os.defpath}
            | {name: os.environ[name] for name in needed if name in os.environ}
            | dict.fromkeys(["HOME", "USERPROFILE", "TMPDIR", "TEMP", "MPLCONFIGDIR"], home)
            | dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
            | {"PYTHONUSERBASE": site.getuserbase(), "PYTHONHASHSEED": "0", "PYTHONUTF8": "1"}
            | {"PYTHONDONTWRITEBYTECODE": "1", "MPLBACKEND": "Agg", "PIP_NO_INDEX": "1"}
        )


@functools.cache
def _bubblewrap(scratch_megabytes: int, private: tuple[Path, ...]) -> tuple[tuple[str, ...], str]:
    if sys.platform != "linux":
        return (), "bubblewrap needs Linux"
    program = shutil.which("bwrap")
    if not program:
        return (), "bubblewrap is not installed"
    if shared := {folder.resolve() for folder in private} & set(_python_folders()):
        return (), f"{shared.pop()} cannot be hidden, because Python is installed at its top"
    # Versions before 0.7 cannot limit the size of the scratch folder.
    for size in (("--size", str(scratch_megabytes * 2**20)), ()):
        prefix = (
            *(program, "--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"),
            *("--proc", "/proc", "--dev", "/dev", *size, "--tmpfs", "/tmp", *_mounts(private)),
            *("--remount-ro", "/proc", "--remount-ro", "/dev", "--remount-ro", "/"),
            *("--chdir", "/tmp"),
        )
        probe = [*prefix, sys.executable, "-P", "-c", "import likelab.paths"]
        trial = subprocess.run(probe, capture_output=True, text=True, check=False)
        if trial.returncode == 0:
            return prefix, ""
    return (), f"bubblewrap does not work here: {trial.stderr.strip()[-200:]}"


def _mounts(private: tuple[Path, ...]) -> list[str]:
    """The system, Python and likelab, read-only. What is not listed does not exist inside."""
    visible = [*map(Path, _SYSTEM), *_python_folders(), _PACKAGE, paths.bundled("datasets")]
    if root := paths.checkout():
        visible.append(root / "pyproject.toml")
        private += (root / "solutions", root / ".git")
    visible = list(dict.fromkeys(path for path in visible if path.exists()))
    hidden = {
        shown / folder.resolve().relative_to(shown.resolve())
        for folder in private
        for shown in visible
        if folder.is_dir() and folder.resolve().is_relative_to(shown.resolve())
    }
    # Outer folders first, so that Python is still visible if it lives inside a hidden folder.
    arguments = []
    for path in sorted({*visible, *hidden}, key=lambda path: (len(path.parts), path)):
        is_hidden = path in hidden and path not in visible
        arguments += ["--tmpfs", str(path)] if is_hidden else ["--ro-bind", str(path), str(path)]
    return arguments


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
