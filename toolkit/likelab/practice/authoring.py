"""What the author of a ``practice.py`` imports. docs/exams.md shows how to write one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from likelab.checks.cases import seeded
from likelab.lesson_files import inside
from likelab.practice.questions import Choice, Number, Question, Written
from likelab.practice.text import show, table

__all__ = ["CHI_SQUARE", "Choice", "Draft", "Number", "Written", "kind", "require", "show", "table"]

_DRAWS = 2000

CHI_SQUARE = r"""
**Chi-square points.** The value that is exceeded with the given probability, on $\nu$ degrees of
freedom.

| probability | $\nu = 1$ | 2 | 3 | 4 | 5 | 6 | 7 | 8 |
| 10% | 2.71 | 4.61 | 6.25 | 7.78 | 9.24 | 10.64 | 12.02 | 13.36 |
| 5% | 3.84 | 5.99 | 7.81 | 9.49 | 11.07 | 12.59 | 14.07 | 15.51 |
| 1% | 6.63 | 9.21 | 11.34 | 13.28 | 15.09 | 16.81 | 18.48 | 20.09 |
"""


@dataclass(frozen=True)
class Draft:
    """One problem. In all its text, ``@name`` stands for that entry of ``values``.

    ``given`` names the values that are the problem's data. ``figure(ax)`` is called only when the
    figure is shown, and ``alt`` gives what the eye reads from it, in words and an order that do not
    depend on the answer. ``reference`` is a statistical table.
    """

    values: Mapping[str, Any]
    given: str
    statement: str
    questions: Sequence[Question]
    solution: str = ""
    figure: Callable[[Any], object] | None = None
    alt: str = ""
    reference: str = ""

    def __post_init__(self) -> None:
        for question in self.questions:
            if not question.steps or not all(
                step >= 1 and step % 1 == 0 for step in question.steps
            ):
                raise ValueError(f"The marks of {question.name!r} must be whole numbers from 1 up.")


class _UnsuitableError(Exception):
    pass


def require(condition: Any) -> None:
    """Draw the problem's numbers again unless the condition holds."""
    if not condition:
        raise _UnsuitableError


def generator(*words: object) -> np.random.RandomState:
    """The same numbers for the same words, in every release of NumPy."""
    return seeded("\n".join(map(str, words)))


@dataclass(frozen=True)
class Kind:
    """A kind of problem: a function from a random generator, and perhaps a case, to a `Draft`."""

    write: Callable[..., Draft]
    title: str
    cases: Sequence[Any]
    needs_python: bool
    main: bool
    file: Path | None = None

    @property
    def name(self) -> str:
        return self.write.__name__.replace("_", "-")

    def draft(self, seed: int) -> Draft:
        """The problem of this seed: the first draw in which no slip lies near an answer."""
        rng = generator(self.name, seed)
        # The case is chosen once, so that the cases which are hard to draw come up as often.
        case = [self.cases[rng.randint(len(self.cases))]] if self.cases else []
        with inside(self.file and self.file.parent):
            for _ in range(_DRAWS):
                try:
                    draft = self.write(rng, *case)
                except _UnsuitableError:
                    continue
                if all(question.is_clear() for question in draft.questions):
                    return draft
        raise ValueError(
            f"No suitable problem {self.name!r} came of {_DRAWS} draws. Look for a `require` that "
            "cannot be met, a slip that always gives the answer, or an answer that is no option."
        )


def kind(
    title: str, *, cases: Sequence[Any] = (), needs_python: bool = False, main: bool = False
) -> Callable[[Callable[..., Draft]], Kind]:
    """Declare a function as a kind of problem.

    One that ``needs_python`` stays out of exams. A ``main`` one tests its lesson's main goal, and
    is in every exam on that lesson.
    """
    return lambda write: Kind(write, title, cases, needs_python, main)
