"""Choose an exam's questions, and draw each paper's own numbers."""

import math
from collections.abc import Sequence
from pathlib import Path

from likelab.practice.authoring import Kind, generator
from likelab.practice.catalogue import EXAM_SOURCE, kinds_in
from likelab.practice.problem import Problem
from likelab.practice.questions import Number

Setting = tuple[str, Kind]  # a lesson and one of its kinds
_TRIES = 50


def choose(folders: Sequence[Path], seed: int, names: Sequence[str] = ()) -> list[Setting]:
    """The kinds named. By default, a calculation from each lesson and a figure from a third."""
    offered = [
        (folder.name, kind)
        for folder in folders
        for kind in (kinds_in(folder) | kinds_in(folder, EXAM_SOURCE)).values()
        if not kind.needs_python
    ]
    if names:
        by_name = {setting[1].name: setting for setting in offered}
        if unknown := [name for name in names if name not in by_name]:
            raise ValueError(
                f"These lessons have no kind {unknown[0]!r} that can be done on paper. "
                f"They have: {', '.join(by_name)}."
            )
        return [by_name[name] for name in names]
    rng = generator("questions", seed)
    calculations, figures = {}, {}
    for index in rng.permutation(len(offered)):
        lesson, kind = offered[index]
        example = Problem(lesson, kind, seed=0)
        if example.has_figure:
            figures[lesson] = index
        elif any(isinstance(each, Number) for each in example.questions.values()):
            calculations[lesson] = index
    with_figure = rng.permutation(sorted(figures))[: math.ceil(len(folders) / 3)]
    chosen = [*calculations.values(), *(figures[lesson] for lesson in with_figure)]
    if not chosen:
        raise ValueError("These lessons have no calculation or figure that can be done on paper.")
    return [offered[index] for index in sorted(chosen)]


def draw(settings: Sequence[Setting], versions: int, seed: int) -> list[list[Problem]]:
    """Papers that share no problem. Asking for more versions leaves the first ones as they were."""
    rng = generator("numbers", seed)
    used: set[str] = set()

    def fresh(lesson: str, kind: Kind) -> Problem:
        for _ in range(_TRIES):
            problem = Problem(lesson, kind, int(rng.randint(10**9)))
            if (text := problem.statement + problem.working) not in used:
                used.add(text)
                return problem
        raise ValueError(
            f"The kind {kind.name!r} has too few variants for {versions} different papers. "
            "Ask for fewer versions, or name other kinds with --kinds."
        )

    return [[fresh(*setting) for setting in settings] for _ in range(versions)]
