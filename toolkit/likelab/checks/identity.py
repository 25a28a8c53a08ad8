"""A random sample of one's own, drawn from a student's id."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from likelab.checks.cases import seeded

_imposed_ids: list[str] = []


def normal_id(student_id: object) -> str:
    """An id without regard to letter case, spacing or the way in which accents are encoded."""
    text = "" if student_id is None or student_id is ... else str(student_id)
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def student_rng(student_id: str | int, label: str) -> np.random.RandomState:
    """The random number generator behind one student's sample for one exercise.

    It is a ``RandomState`` seeded with the SHA-256 digest of the label and the id, so student and
    grader draw the same sample. A blank id gives the practice sample.

    Examples
    --------
    >>> from likelab.checks import student_rng
    >>> student_rng("student-017", "pumps").exponential(100, size=3).round(1)
    array([...])
    """
    owner = normal_id(_imposed_ids[-1] if _imposed_ids else student_id)
    return seeded(f"{label}\n{owner}")


@contextmanager
def drawing_for(student_id: str) -> Iterator[None]:
    """Make `student_rng` draw this student's samples, whatever id it is given."""
    _imposed_ids.append(student_id)
    try:
        yield
    finally:
        _imposed_ids.pop()
