"""Find a lesson's kinds of problem, and draw one."""

import numbers
import runpy
import secrets
import traceback
from dataclasses import replace
from functools import cache
from pathlib import Path

from likelab import progress
from likelab.lesson_files import inside
from likelab.practice.authoring import Kind, generator
from likelab.practice.problem import Problem
from likelab.syllabus import Syllabus

SOURCE = "practice.py"
EXAM_SOURCE = "exam.py"  # problems that are never handed out


class Practice(Problem):
    """A problem that shows itself with answer boxes, and can be followed by another."""

    def __init__(self, folder: Path, kind: str | None, seed: int | None, avoid: str = "") -> None:
        self.folder, self.wanted = folder, kind
        kinds = kinds_in(folder)
        if not kinds:
            raise ValueError(f"Lesson {folder.name} has no practice problems.")
        if kind is not None and kind not in kinds:
            raise ValueError(
                f"There is no kind {kind!r} in {folder.name}. The kinds are: {', '.join(kinds)}."
            )
        names = [kind] if kind else list(kinds)
        if seed is None:
            seed = secrets.randbelow(10**6)
            solved = progress.solved_kinds(progress.entries(progress.work_folder()), folder.name)
            names = [name for name in names if name not in solved] or names
            names = [name for name in names if name != avoid] or names
        super().__init__(folder.name, kinds[names[generator(seed).randint(len(names))]], seed)

    @property
    def kinds(self) -> dict[str, str]:
        """The title of each kind of problem in this lesson, by name."""
        return {name: kind.title for name, kind in kinds_in(self.folder).items()}

    def another(self, kind: str | None) -> "Practice":
        """A fresh problem of this kind, or with None of some other kind."""
        return Practice(self.folder, kind, None, avoid=self.kind)

    def _ipython_display_(self) -> None:
        from likelab.practice.live import show

        show(self)


def practice(lesson: int | str, kind: str | None = None, seed: int | None = None) -> Practice:
    """Draw a practice problem. As the last line of a cell it shows itself with answer boxes.

    Parameters
    ----------
    lesson : int or str
        The lesson's number or name.
    kind : str, optional
        One of ``problem.kinds``. By default, a kind that you have not yet solved.
    seed : int, optional
        The same kind and seed give the same problem. By default, a new one each time.

    Returns
    -------
    A problem with its ``kind``, ``seed``, ``data`` and ``answer``, and the methods ``check`` and
    ``solution``.

    Examples
    --------
    >>> import likelab as ll
    >>> problem = ll.practice(1, "exponential-fit", seed=7)
    >>> times = problem.data["times"]
    >>> problem.check(rate=times.mean())
    Not right yet. `rate`: That is the mean time, or scale. ...
    >>> problem.check(rate=1 / times.mean())
    Partly right. Still to answer: `se` and `survival`.
    """
    if seed is not None and not isinstance(seed, numbers.Integral):
        raise ValueError(f"The seed must be a whole number, not {seed!r}.")
    return Practice(Syllabus.current().find(lesson), kind, seed)


def kinds_in(folder: Path, file: str = SOURCE) -> dict[str, Kind]:
    """The kinds of a lesson by name, in the author's order."""
    source = folder.absolute() / file
    return _load(source, source.stat().st_mtime_ns) if source.is_file() else {}


@cache
def _load(source: Path, _modified: int) -> dict[str, Kind]:
    try:
        with inside(source.parent):
            found = runpy.run_path(str(source)).values()
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f" in line {each.lineno}" for each in frames if each.filename == str(source)]
        raise ValueError(
            f"{source} raised {type(error).__name__}{''.join(lines[-1:])}: {error}"
        ) from error
    kinds = (replace(each, file=source) for each in found if isinstance(each, Kind))
    return {each.name: each for each in kinds}
